"""Describes what programs may rely on, as plain data. Run as a script, it prints that as JSON."""

import argparse
import dataclasses
import inspect
import json
import os
from unittest import mock


def describe():
    return {
        "python": _python(),
        "commands": _commands(),
        "routes": _routes(),
        "pages": _pages(),
        "tables": _tables(),
        "tasks": _tasks(),
    }


def _python():
    from calculations import engine

    def arguments(function):
        return [
            {"name": each.name, "kind": each.kind.name, "required": each.default is each.empty}
            for each in inspect.signature(function).parameters.values()
        ]

    found = {}
    for name in engine.__all__:
        value = getattr(engine, name)
        if inspect.isclass(value):
            own = {key for base in value.__mro__ if "calculations" in base.__module__ for key in vars(base)}
            own |= {f.name for f in dataclasses.fields(value)} if dataclasses.is_dataclass(value) else set()
            members = sorted(key for key in own if not key.startswith("_"))
            found[name] = {"members": members, "bases": [base.__name__ for base in value.__mro__]}
            if "__init__" in own or "__new__" in own:
                found[name]["arguments"] = arguments(value)
            for key in members:
                if inspect.isfunction(method := getattr(value, key, None)):
                    found[f"{name}.{key}"] = {"arguments": arguments(method)}
        elif callable(value):
            found[name] = {"arguments": arguments(value)}
        else:
            found[name] = {"members": list(value)} if isinstance(value, dict | tuple) else {}
    return found


class _Parsed(Exception):
    pass


def _commands():
    from sildata.site import cli
    from sildata.site.overview import commands

    def stop(parser, *_):
        raise _Parsed(parser)

    found = {}
    for name in commands():
        with (
            mock.patch.object(argparse.ArgumentParser, "parse_args", stop),
            mock.patch("django.core.management.base.CommandParser.parse_args", stop),
            mock.patch("sys.argv", ["sildata", name]),
            mock.patch.dict(os.environ),
            mock.patch("django.setup"),
        ):
            try:
                cli.main()
            except _Parsed as parsed:
                actions = parsed.args[0]._actions
        positional = [action for action in actions if not action.option_strings]
        found[name] = {
            spelling: {
                "required": action.required,
                "values": str(1 if action.nargs is None else action.nargs),
                "choices": action.choices and [str(choice) for choice in action.choices],
            }
            for action in actions
            for spelling in action.option_strings or [f"argument {positional.index(action) + 1}"]
        }
    return found


def _routes():
    from drf_spectacular.generators import SchemaGenerator

    schema = SchemaGenerator().get_schema(public=True)

    def fields(node, path="", seen=()):
        """Yields each field's path, with its type, its choices and whether it must be given."""
        if name := node.get("$ref", "").rpartition("/")[2]:
            if name not in seen:
                yield from fields(schema["components"]["schemas"][name], path, (*seen, name))
            return
        for part in (*node.get("allOf", ()), *node.get("oneOf", ())):
            yield from fields(part, path, seen)
        yield path, {"types": [node["type"]] if "type" in node else [], "choices": node.get("enum", [])}
        if node.get("nullable"):
            yield path, {"types": ["null"]}
        if "items" in node:
            yield from fields(node["items"], f"{path}[]", seen)
        for key, child in node.get("properties", {}).items():
            yield f"{path}.{key}", {"required": [True] * (key in node.get("required", ()))}
            yield from fields(child, f"{path}.{key}", seen)

    def merged(pairs):
        found = {}
        for path, facts in pairs:
            for key, values in facts.items():
                if values:
                    found.setdefault(path, {}).setdefault(key, []).extend(values)
            found.setdefault(path, {})
        return found

    def body(message):
        contents = message.get("content", {}).items()
        return merged(pair for media, each in contents for pair in fields(each.get("schema", {}), media))

    def query(parameters):
        for each in (each for each in parameters if each["in"] != "path"):
            yield each["name"], {"required": [True] * each.get("required", False)}
            yield from fields(each["schema"], each["name"])

    return {
        f"{method.upper()} {path}": {
            "query": merged(query(operation.get("parameters", ()))),
            "request": body(operation.get("requestBody", {})),
            "answers": {code: body(each) for code, each in operation["responses"].items() if code < "300"},
        }
        for path, operations in schema["paths"].items()
        for method, operation in operations.items()
    }


def _pages():
    """The addresses that people keep in bookmarks and documents."""
    from django.urls import get_resolver

    def walk(patterns, prefix):
        for each in patterns:
            if hasattr(each, "url_patterns"):
                yield from walk(each.url_patterns, prefix + str(each.pattern))
            else:
                yield prefix + str(each.pattern)

    return sorted({path for path in walk(get_resolver().url_patterns, "/") if not path.startswith("/api/")})


def _tables():
    from sildata.exchange.tables import all_tables

    return {name: [column.name for column in table.columns] for name, table in all_tables().items()}


def _tasks():
    """Messages that wait in the broker during an upgrade name these."""
    from sildata.site.celery import app

    app.loader.import_default_modules()
    return sorted(name for name in app.tasks if not name.startswith("celery."))


if __name__ == "__main__":
    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "sildata.site.settings"
    django.setup()
    print(json.dumps(describe()))
