"""A program that was written against a release still finds all that it used."""

import json
import re

import pytest

from tests.releases import surface
from tests.releases.released import RELEASES, name_of, read


@pytest.fixture(scope="module")
def now():
    return json.loads(json.dumps(surface.describe()))


@pytest.fixture(scope="module", params=RELEASES, ids=name_of)
def then(request):
    return read(request.param, "surface.json.gz")


def broken_calls(before, after):
    positional = [each["name"] for each in before if each["kind"].startswith("POSITIONAL")]
    if [each["name"] for each in after if each["kind"].startswith("POSITIONAL")][
        : len(positional)
    ] != positional:
        yield "its positional arguments changed"
    old, new = ({each["name"]: each for each in arguments} for arguments in (before, after))
    yield from (f"{name} is gone" for name in old.keys() - new.keys())
    for name, each in new.items():
        if each["required"] and not old.get(name, {}).get("required"):
            yield f"{name} is now required"


def broken_requests(before, after):
    for path, old in before.items():
        if path not in after:
            yield f"{path} is gone"
            continue
        for key in ("types", "choices"):
            # An empty list allows anything.
            if (allowed := after[path].get(key)) and set(old.get(key, ())) - set(allowed):
                yield f"{path} takes fewer {key}"
    for path, new in after.items():
        parent = path.rpartition(".")[0]
        if new.get("required") and not before.get(path, {}).get("required") and parent in {"", *before}:
            yield f"{path} is now required"


def broken_answers(before, after):
    for path, old in before.items():
        if path not in after:
            yield f"{path} is gone"
        elif old.get("types") and set(after[path].get("types", ())) - set(old["types"]):
            yield f"{path} has another type"


def test_python_names_and_arguments(then, now):
    for name, old in then["python"].items():
        new = now["python"][name]
        for key in ("members", "bases"):
            assert set(old.get(key, ())) <= set(new.get(key, ())), name
        assert list(broken_calls(old.get("arguments", []), new.get("arguments", []))) == [], name


def test_commands_and_flags(then, now):
    for command, flags in then["commands"].items():
        today = now["commands"][command]
        for flag, old in flags.items():
            assert today[flag]["values"] == old["values"], (command, flag)
            if choices := today[flag]["choices"]:
                assert old["choices"] and set(old["choices"]) <= set(choices), (command, flag)
        for flag, new in today.items():
            assert not new["required"] or flags[flag]["required"], (command, flag)


def test_routes_and_fields(then, now):
    broken = []
    for route, old in then["routes"].items():
        new = now["routes"][route]
        found = [each for part in ("query", "request") for each in broken_requests(old[part], new[part])]
        for status, fields in old["answers"].items():
            found += broken_answers(fields, new["answers"][status])
        broken += [f"{route}: {each}" for each in found]
    assert broken == []


def test_import_tables_and_columns(then, now):
    for table, columns in then["tables"].items():
        assert set(columns) <= set(now["tables"][table]), table


def test_page_addresses_and_task_names(then, now):
    def shapes(pages):
        return {re.sub(r":\w+>", ">", page) for page in pages}

    assert shapes(then["pages"]) <= shapes(now["pages"])
    assert set(then["tasks"]) <= set(now["tasks"])


def test_the_comparison_notices_a_break():
    a, b = ({"name": name, "kind": "POSITIONAL_OR_KEYWORD", "required": True} for name in "ab")
    assert list(broken_calls([a], [a, b | {"required": False}])) == []
    assert list(broken_calls([a], [a, b])) == ["b is now required"]
    assert list(broken_calls([a, b], [b, a])) == ["its positional arguments changed"]
    number = {"": {}, ".x": {"types": ["number"]}}
    empty = {"": {}, ".x": {"types": ["number", "null"]}}
    assert list(broken_requests(number, empty)) == list(broken_answers(empty, number)) == []
    assert list(broken_requests(empty, number)) == [".x takes fewer types"]
    assert list(broken_answers(number, empty)) == [".x has another type"]
    assert list(broken_requests(number, number | {".y": {"required": [True]}})) == [".y is now required"]
