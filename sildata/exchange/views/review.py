"""The preview's form: every drop-down is one choice, and only those that the user changes are kept."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from hashlib import sha256
from typing import Any

from sildata.exchange.choices import SKIP
from sildata.exchange.mappings import in_words
from sildata.exchange.models import Upload
from sildata.exchange.reading.code_pages import CODE_PAGES
from sildata.exchange.tables import all_tables

SHOWN_ROWS = 8


@dataclass(frozen=True)
class Select:
    sheet: str
    key: str
    label: str
    options: Mapping[str, str]
    value: str = ""

    @property
    def name(self) -> str:
        return f"choice-{sha256(repr((self.sheet, self.key)).encode()).hexdigest()[:12]}"


def context(upload: Upload) -> dict[str, Any]:
    outcome = upload.outcome
    troubled = {problem["sheet"] for problem in outcome["problems"] if not problem["column"]}
    sheets = [_sheet(sheet) for sheet in outcome["sheets"]]
    for sheet in sheets:
        unmatched = any(not column["column"] for column in sheet["columns"])
        sheet["open"] = upload.status != "imported" and (
            len(sheets) == 1 or unmatched or sheet["name"] in troubled
        )
    totals = {
        name: sum(tally[name] for tally in outcome["tables"]) for name in ("created", "changed", "unchanged")
    }
    totals["skipped"] = sum(sum(tally["skipped"].values()) for tally in outcome["tables"])
    return {
        "upload": upload,
        "outcome": outcome,
        "sheets": sheets,
        "remarks": sum(len(sheet["notes"]) for sheet in sheets),
        "totals": totals,
        "questions": list(_questions(outcome)),
        "encodings": list(_encodings(upload)),
        "problems": _grouped(outcome["problems"]),
        "unlisted": outcome["problem_count"] - len(outcome["problems"]),
        "done": upload.status == Upload.Status.IMPORTED,
        "ready": upload.status == Upload.Status.READY,
    }


def choices_from(posted: Mapping[str, str], upload: Upload) -> dict[str, dict[str, str]]:
    if "reset" in posted:
        return {}
    choices = defaultdict(dict, {sheet: dict(answers) for sheet, answers in upload.choices.items()})
    if upload.busy:
        return dict(choices)
    sheets = [_sheet(sheet) for sheet in upload.outcome["sheets"]]
    columns = [column["select"] for sheet in sheets for column in sheet["columns"]]
    for select in filter(
        None, (*columns, *(s["select"] for s in sheets), *_questions(upload.outcome), *_encodings(upload))
    ):
        answer = posted.get(f"{select.name}-new", "").strip() or posted.get(select.name, "")
        if answer and answer != select.value and "\0" not in answer:
            if select.key == "table":
                # Another table has other columns.
                choices[select.sheet] = {k: v for k, v in choices[select.sheet].items() if ":" not in k}
            choices[select.sheet][select.key] = answer
    return dict(choices)


def _sheet(sheet: dict[str, Any]) -> dict[str, Any]:
    table = all_tables().get(sheet["table"])
    tables = {name: other.title for name, other in all_tables().items()} | {SKIP: "Leave this sheet out"}
    meanings = {SKIP: "Ignore this column"} | {c.name: c.label for c in (table.columns if table else [])}
    columns = [
        column
        | {
            "select": column["key"]
            and Select(sheet["name"], column["key"], column["header"], meanings, column["column"] or SKIP)
        }
        for column in sheet["columns"]
    ]
    select = sheet["table"] and Select(sheet["name"], "table", "This sheet holds", tables, sheet["table"])
    read = sum(bool(column["column"]) for column in columns)
    chosen = {k: v for k, v in sheet["answers"].items() if not k.startswith(("column:", "table", "encoding"))}
    return sheet | {
        "chosen": in_words(chosen),
        "title": tables.get(sheet["table"], ""),
        "columns": columns,
        "select": select,
        "read": read,
    }


def _questions(outcome: dict[str, Any]) -> Iterator[Select]:
    for question in outcome["questions"]:
        yield Select(question["sheet"], question["key"], question["text"], dict(question["options"]))


def _encodings(upload: Upload) -> Iterator[Select]:
    """A code page that was inferred can be overruled."""
    for sheet in upload.outcome["sheets"]:
        if sheet["encoding"] in CODE_PAGES:
            yield Select(sheet["name"], "encoding", "Letters are read as", CODE_PAGES, sheet["encoding"])


def _grouped(problems: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """One line for a mistake that many rows make."""
    rows = defaultdict(list)
    for problem in problems:
        rows[problem["sheet"], problem["column"], problem["message"]].append(problem["row"])
    return [
        {
            "sheet": sheet,
            "column": column,
            "message": message,
            "rows": ", ".join(map(str, filter(None, numbers[:SHOWN_ROWS]))),
            "more": len(numbers[SHOWN_ROWS:]),
        }
        for (sheet, column, message), numbers in rows.items()
    ]
