"""What changed between two bases of a report: since it was made, or since the revision before."""

from collections.abc import Iterator
from os.path import commonprefix
from typing import Any

from calculations.documents import Json
from calculations.models import Run, Status
from calculations.presentation.differences import Difference, differences
from calculations.presentation.verdict import summarise
from reports.models import SifText, Text
from sildata.core.display import MISSING, number
from sildata.core.fields import label_of

# A longer text is shown as an excerpt, with this much of what did not change on each side.
LONGEST_WHOLE, CONTEXT = 160, 40


def comparable(basis: Any) -> Any:
    """Without the runs' ids: an edit that was undone gives a new run of the same input.

    Nor whether a rate could be compared with others, which changes no figure and no doubt.
    """
    if isinstance(basis, dict):
        return {key: comparable(value) for key, value in basis.items() if key not in ("run", "uncompared")}
    return [comparable(each) for each in basis] if isinstance(basis, list) else basis


def fact_changes(subject: str, before: Json, after: Json, labels: dict[str, str]) -> Iterator[Difference]:
    for key, label in labels.items():
        if before.get(key) != after.get(key):
            yield Difference(subject, label, *_excerpts(_text(before.get(key)), _text(after.get(key))))


def text_changes(subject: str, model: type[Text], before: Json, after: Json) -> Iterator[Difference]:
    labels = {field.name: label_of(field) for field in model.written_fields()}
    return fact_changes(subject, before["text"], after["text"], labels)


def plant_changes(before: Json, after: Json) -> Iterator[Difference]:
    yield from fact_changes("Plant", before["plant"], after["plant"], {"code": "Code", "name": "Name"})
    old, new = ({entry["id"]: entry for entry in basis["sifs"]} for basis in (before, after))
    for pk, entry in (old | new).items():
        if pk in old and pk in new:
            yield from _sif_changes(old[pk], new[pk])
        else:
            yield Difference(entry["name"], "", "", "added" if pk in new else "retired")


def _sif_changes(before: Json, after: Json) -> Iterator[Difference]:
    name = after["name"]
    yield from fact_changes(name, before, after, {"description": "Description", "retired": "Retired"})
    yield from text_changes(name, SifText, before, after)
    if not (before["run"] and after["run"]):
        if any(before[key] != after[key] for key in ("name", "status", "problems")):
            yield Difference(name, "Result", _standing(before), _standing(after))
    elif before["input_hash"] != after["input_hash"]:
        earlier, later = (Run.objects.get(pk=entry["run"]) for entry in (before, after))
        yield Difference(name, "Result", _outcome(earlier), _outcome(later))
        for each in differences(earlier, later):
            yield Difference(f"{name}: {each.subject}", each.label, each.before, each.after)


def _standing(entry: Json) -> str:
    return " ".join([f"{Status(entry['status']).label}.", *entry["problems"]])


def _outcome(run: Run) -> str:
    summary = summarise(run.document, run.result)
    return f"{run.get_verdict_display()}, {summary.measure_label} {summary.measure} (run {run.number})"


def _excerpts(*texts: str) -> list[str]:
    """From just before the first difference to just after the last, so that no change is left out."""
    if max(map(len, texts)) <= LONGEST_WHOLE:
        return list(texts)
    same_start = len(commonprefix(texts))  # noqa: RUF071
    same_end = len(commonprefix([text[same_start:][::-1] for text in texts]))  # noqa: RUF071
    start, end = max(same_start - CONTEXT, 0), max(same_end - CONTEXT, 0)
    return ["…" * bool(start) + text[start : len(text) - end] + "…" * bool(end) for text in texts]


def _text(value: Any) -> str:
    if isinstance(value, list):
        value = " ".join(flag["text"] for flag in value)
    if isinstance(value, float):
        return number(value)
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return MISSING if value in (None, "") else str(value)
