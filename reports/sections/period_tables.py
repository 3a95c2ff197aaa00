"""The follow-up report's long tables, and the warnings for its first page."""

from calculations.documents import Json
from calculations.operated.models import STANDINGS
from calculations.operated.results import Inputs
from reports.sections.period import Period
from sildata.core.database import batches
from sildata.library.models import Record, Source
from sildata.operations import findings
from sildata.operations.experience import Experience

MOST_NAMED = 10


def tables(period: Period) -> Json:
    late = (due for due in period.dues if due.state not in ("soon", "later"))
    records = Record.objects.filter(tags__plant=period.plant, approved__source__kind=Source.Kind.ILLUSTRATIVE)
    return {
        "illustrative": list(records.values_list("code", flat=True).distinct()),
        "groups": {group.name: _detail(group) for group in period.groups if group.update},
        "sifs": sifs_as_operated(period),
        "late_tests": [
            [
                d.tag.name,
                d.kind,
                str(d.last or ""),
                str(d.due or ""),
                d.days_late,
                d.label,
                str(d.deferred_until or ""),
            ]
            for d in late
        ],
        "failures": [
            [
                f.when_text,
                f.tag.name,
                f.reference,
                f.failure_mode,
                f.failure_class,
                f.get_cause_display(),
                f.description,
            ]
            for f in period.failures().select_related("tag")
        ],
        "bypasses": period.bypasses,
        "demands": [
            [d.when_text, d.sif.name, d.get_kind_display(), d.get_outcome_display(), d.description]
            for d in period.demands.filter(date__gte=period.since).select_related("sif")
        ],
    }


def sifs_as_operated(period: Period) -> list[Json]:
    rows = []
    for batch in batches(period.plant.sifs.filter(retired=False).values_list("pk", "name")):
        inputs = Inputs([pk for pk, _ in batch], period.until)
        rows += [{"name": name, **inputs.result(pk, period.since)} for pk, name in batch]
    order = list(STANDINGS)
    rows.sort(key=lambda row: (order.index(row["standing"]), row["name"]))
    return [row | {"label": STANDINGS[row["standing"]][0].replace(" now", " at the end")} for row in rows]


def _detail(group: Experience) -> Json:
    return {
        "conservative": group.conservative,
        "years": [list(year) for year in findings.trend(group)],
        "repeaters": [[each.tag.name, each.failures] for each in findings.repeaters(group)],
    }


def open_warnings(basis: Json, notes: Json) -> list[str]:
    sifs, groups = notes["sifs"], basis["groups"]
    found = {
        "These records are illustrative, and unfit for a real plant": notes["illustrative"],
        "Cannot be followed as operated": [sif["name"] for sif in sifs if sif["standing"] == "unknown"],
        "Failed on a real demand": [sif["name"] for sif in sifs if sif.get("demands", {}).get("failed")],
        "Demanded too often for low-demand mode": [
            s["name"] for s in sifs if s.get("demands", {}).get("too_often")
        ],
        "Bypassed at the end of the period": [each["tag"] for each in notes["bypasses"] if not each["end"]],
        "Groups with failures that are not classified": [
            g["equipment_group"] for g in groups if g["unclassified"]
        ],
        "Groups with a caution under the table of rates": [
            g["equipment_group"] for g in groups if len(g["warnings"]) > bool(g["unclassified"])
        ],
    }
    return [f"{words}: {_some(names)}." for words, names in found.items() if names]


def _some(names: list[str]) -> str:
    more = len(names) - MOST_NAMED
    return ", ".join(names[:MOST_NAMED]) + f" and {more} more" * (more > 0)
