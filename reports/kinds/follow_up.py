"""The follow-up report of a plant, for a period that is over."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import lru_cache
from itertools import chain

from django.core.exceptions import ValidationError

from calculations.corrections import listed_corrections
from calculations.documents import Json
from calculations.engine import update_rate
from calculations.engine.wording import listed
from calculations.figures.follow_up import prior_and_posterior, yearly_trend
from calculations.models import SifState
from calculations.presentation.differences import Difference
from calculations.services import recalculate_here
from reports.changes import fact_changes
from reports.kinds.base import Content, Kind, Section
from reports.kinds.on_runs import plant_facts
from reports.models import Report
from reports.pdf.pictures import picture
from reports.sections.design import design_findings
from reports.sections.period import BASIS_VERSION, DIGESTS, INDICATORS, Period
from reports.sections.period_edits import edits_since
from reports.sections.period_tables import open_warnings, sifs_as_operated, tables
from sildata.operations.experience import ADVICE
from sildata.operations.findings import Year
from sildata.operations.times import FIRST_YEAR
from sildata.plant.models import Plant

GROUP_FACTS = {
    "du_failures": "DU failures",
    "unclassified": "Failures not classified",
    "hours": "Hours in service",
    "advice": "Advice",
}
GROUP_RATES = {
    "lambda_design": "Design λDU",
    "lambda_updated": "Updated λDU",
    "lambda_proposed": "Proposed λDU",
}
# Tables that can be long are laid out in parts of this many rows.
ROWS_PER_PART = 400
TABLES = {
    "sifs": "The SIFs as operated",
    "late_tests": "Tests past their date",
    "failures": "Failures",
    "bypasses": "Bypasses",
    "demands": "Demands and spurious trips",
}


class FollowUpReport(Kind):
    title = "Follow-up report"
    required = ("plant", "since", "until")

    def refusals(self, scope: Json, today: date) -> dict[str, str]:
        since, until = (date.fromisoformat(scope[name]) for name in ("since", "until"))
        if until >= today:
            return {"until": "Choose a day before today: a report is for a period that is over."}
        if since.year < FIRST_YEAR:
            return {"since": f"This lies before {FIRST_YEAR}. Check the year."}
        return {"since": "Cannot be after the end of the period."} if since > until else {}

    def bring_up_to_date(self, report: Report) -> None:
        recalculate_here(
            SifState.objects.stale().filter(sif__plant=report.plant).values_list("pk", flat=True)
        )

    def freeze(self, reports: Sequence[Report]) -> list[Json]:
        keys = [(report.plant_id, str(report.scope), _version(report.basis)) for report in reports]
        frozen = {
            key: {"plant": plant_facts(key[0], None), **_period(report).basis(key[2])}
            for key, report in dict(zip(keys, reports, strict=True)).items()
        }
        return [frozen[key] for key in keys]

    def notes(self, report: Report, basis: Json) -> Json:
        period = _period(report)
        if not period.scope.histories:
            raise ValidationError(f"Plant {report.plant} has no tags to follow up.")
        notes, design = tables(period), design_findings(period.plant.pk)
        sifs = [sif | {"design": design["short"].get(sif["name"], "")} for sif in notes["sifs"]]
        return notes | {"sifs": sifs, "record_warnings": design["warnings"]}

    def number(self, report: Report, basis: Json) -> str:
        days = (basis[name].replace("-", "") for name in ("since", "until"))
        return "-".join([basis["plant"]["code"], "FUR", *days])

    def changes(self, before: Json, after: Json) -> Iterator[Difference]:
        yield from fact_changes("Plant", before["plant"], after["plant"], {"code": "Code", "name": "Name"})
        yield from fact_changes("Indicators", before["indicators"], after["indicators"], INDICATORS)
        yield from fact_changes("Plant", before, after, {"time_zone": "Time zone, if not the site's"})
        old, new = (
            {each["equipment_group"]: _shown(each) for each in basis["groups"]} for basis in (before, after)
        )
        for name in old | new:
            yield from fact_changes(name, old.get(name, {}), new.get(name, {}), GROUP_FACTS | GROUP_RATES)
        if _version(before) != _version(after):
            # Digests of two versions differ even where nothing has changed.
            yield Difference("Single events and designs", "", "", "not compared: an earlier release made it")
            return
        for key, subject in DIGESTS.items():
            if before.get(key) != after.get(key):
                yield Difference(subject, "", "", "changed")

    def changes_since(self, report: Report, now: Json) -> Iterator[Difference]:
        """The log says which event or tag it was, where a digest can only say that one has changed."""
        found = list(self.changes(report.basis, now))
        digests = [each for each in found if each.subject in DIGESTS.values() and not each.label]
        yield from (each for each in found if each not in digests)
        if digests:
            edits = chain(_corrections_since(report), edits_since(_period(report), report.prepared_at))
            yield from [first] if (first := next(edits, None)) else digests
            yield from edits
        elif not found:
            yield from self.judged_otherwise(report)

    def judged_otherwise(self, report: Report) -> list[Difference]:
        """The first release took some SIFs for sound as operated, on the same events and designs."""
        basis = report.basis
        if not basis or _version(basis) != 1:
            return []
        period = _period(report)
        now = _labels_unless_held(period.plant, period.since, period.until, basis["history"], basis["design"])
        return [
            Difference(sif["name"], "As operated, corrected by an upgrade", sif["label"], now[sif["name"]])
            for sif in report.notes["sifs"]
            if sif["standing"] == "holds" and sif["name"] in now
        ]

    def content(self, report: Report, basis: Json) -> Content:
        notes = report.notes
        lost = [sif["name"] for sif in notes["sifs"] if sif["standing"] in ("defeated", "misses")]
        halve = [group["equipment_group"] for group in basis["groups"] if group["advice"] == "halve"]
        shared = {
            "basis": basis,
            "counts": basis["indicators"],
            "lost": lost,
            "halve": halve,
            "short_by_design": listed(sif["name"] for sif in notes["sifs"] if sif.get("design")),
            "judged": len(lost) + sum(sif["standing"] == "holds" for sif in notes["sifs"]),
            "total": len(notes["sifs"]),
        }
        long = sum(max(len(notes[name]) - 1, 0) // ROWS_PER_PART for name in TABLES)
        zone = f", {basis['time_zone']} time" if "time_zone" in basis else ""
        return Content(
            subject=basis["plant"]["code"],
            description=f"Operation from {basis['since']} to {basis['until']}{zone}",
            findings=Section("Findings", "follow_up/findings.html", shared),
            warnings=open_warnings(basis, notes) + notes.get("record_warnings", []),
            parts=_parts(basis, notes),
            part_count=1 + long,
        )


@lru_cache(maxsize=256)
def _labels_unless_held(plant: Plant, since: date, until: date, *digests: str) -> dict[str, str]:
    """Slow for a large plant, and the same for as long as the digests are."""
    rows = sifs_as_operated(Period(plant, since, until))
    return {row["name"]: row["label"] for row in rows if row["standing"] != "holds"}


def _corrections_since(report: Report) -> Iterator[Difference]:
    """An upgrade is no edit, so the log does not have them."""
    of_plant = listed_corrections().filter(run__sif__plant=report.plant_id)
    for correction in of_plant.filter(run__created_at__gt=report.prepared_at):
        name = correction.run.sif.name
        for each in correction.figures:
            yield Difference(f"{name}: design, corrected by an upgrade", each.label, *each.shown)


def _shown(group: Json) -> Json:
    rates = {key: f"{group[key]:.3E} per hour" for key in GROUP_RATES if group[key] is not None}
    return group | rates | {"hours": f"{group['hours']:,.0f} h", "advice": ADVICE[group["advice"]]}


def _version(basis: Json | None) -> int:
    """A report that has been made is compared in the form that it was made in."""
    return basis.get("version", 1) if basis else BASIS_VERSION


def _period(report: Report) -> Period:
    assert report.plant
    return Period(report.plant, *(date.fromisoformat(report.scope[name]) for name in ("since", "until")))


def _parts(basis: Json, notes: Json) -> Iterator[list[Section]]:
    indicators = [(label, basis["indicators"][key]) for key, label in INDICATORS.items()]
    part = [
        Section("Indicators", "follow_up/indicators.html", {"rows": indicators}),
        Section("Updated rates and interval advice", "follow_up/groups.html", {"basis": basis}),
        *(_group(group, notes) for group in basis["groups"] if group["noteworthy"]),
    ]
    for name, title in TABLES.items():
        for first in range(0, max(len(notes[name]), 1), ROWS_PER_PART):
            if first:
                yield part
                part = []
            rows = notes[name][first : first + ROWS_PER_PART]
            context = {"rows": rows, "basis": basis}
            part.append(
                Section("Continued" if first else title, f"follow_up/{name}.html", context, 2 if first else 1)
            )
    yield [*part, Section("Method", "follow_up/method.html", {}, appendix=True)]


def _group(group: Json, notes: Json) -> Section:
    more = notes["groups"][group["equipment_group"]]
    update = update_rate(group["lambda_prior"], group["du_failures"], group["hours"], more["conservative"])
    context = {
        "group": group,
        "repeaters": more["repeaters"],
        "rate": picture(prior_and_posterior(update, group["lambda_design"], outlined=False)),
        "trend": picture(yearly_trend([Year(*year) for year in more["years"]], outlined=False)),
    }
    return Section(group["equipment_group"], "follow_up/group.html", context, level=2)
