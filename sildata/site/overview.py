"""What `sildata --help` prints."""

import ast
import textwrap
from pathlib import Path

TOP = Path(__file__).parents[2]
APPS = ("sildata/*", "calculations", "reports")
# The commands that a newcomer needs come first; the others follow by name.
LEADING = ("serve", "import", "export", "results", "report", "calc")


def commands() -> dict[str, str]:
    """Each of the product's commands with its summary.

    Read from the source and not imported, so that help is quick and needs no home folder or database.
    """
    found = {"calc": "Calculate the SIF documents in a JSON file, with no database."}
    found["verify-report"] = "Calculate a report again from the data inside the PDF, with no database."
    for app in APPS:
        for path in TOP.glob(f"{app}/management/commands/[!_]*.py"):
            found[path.stem.replace("_", "-")] = _summary(path)
    return {name: found[name] for name in (*LEADING, *sorted(found)) if name in found}


def overview() -> str:
    summaries = commands()
    width = max(map(len, summaries)) + 4
    lines = [
        textwrap.fill(summary, 110, initial_indent=f"  {name}".ljust(width), subsequent_indent=" " * width)
        for name, summary in summaries.items()
    ]
    return "\n".join(
        [
            "usage: sildata COMMAND [options]\n",
            *lines,
            "\n`sildata COMMAND --help` explains one. To look around, start with `sildata serve --demo`.",
        ]
    )


def _summary(path: Path) -> str:
    for node in ast.walk(ast.parse(path.read_bytes())):
        match node:
            case ast.Assign(targets=[ast.Name(id="help")], value=ast.Constant(value=str(text))):
                return text.split(". ")[0].rstrip(".") + "."
    return "See its --help."
