"""The safety analysis report of one SIF."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date
from functools import cache

from django.core.exceptions import ValidationError
from django.db.models import QuerySet

from calculations.corrections import correction_warnings
from calculations.documents import Json
from calculations.models import Run
from reports import sections
from reports.history import sif_entries
from reports.kinds.base import Content, Section
from reports.kinds.on_runs import RunsKind, calculation, plant_facts, zone_of
from reports.models import Report
from reports.sections import workings
from reports.sections.experience import experience_warnings, recorded_experience
from reports.sections.operation import alarm
from reports.sections.records import source_addresses, with_addresses
from sildata.core.database import batches
from sildata.plant.models import Sif

# Title; template under reports/pdf/sif/; what it needs besides `sections.overview`, the words and the notes.
Outline = list[tuple[str, str, Callable[[Run], Json] | None]]
CHAPTERS: Outline = [
    ("Conclusion", "conclusion", None),
    ("Function and safe state", "function", sections.requirements),
    ("Target and its derivation", "target", None),
    ("Block diagram", "diagram", sections.structure),
    ("Operation and detected faults", "operation", sections.hardware),
    ("Method and assumptions", "assumptions", None),
    ("Failure rates", "rates", sections.rates),
    ("Common cause", "common_cause", sections.common_cause),
    ("Diagnostic coverage and safe failure fraction", "diagnostics", sections.hardware),
    ("Proof testing and repair", "testing", None),
    ("Architectural constraints", "architecture", None),
    ("Systematic capability and software", "systematic", sections.hardware),
    ("Results", "results", sections.results),
    ("The methods side by side", "methods", None),
    ("Uncertainty", "uncertainty", sections.uncertainty),
    ("Operating experience", "experience", None),
]
APPENDICES: Outline = [
    ("Equations with the numbers put in", "equations", workings.equations),
    ("Fault tree", "fault_tree", workings.trees),
    ("Checking this report", "checking", None),
]


class SifReport(RunsKind):
    title = "Safety analysis report"
    required = ("plant", "sif")

    def sifs(self, report: Report) -> QuerySet[Sif]:
        return Sif.objects.filter(pk=report.sif_id or 0)

    def freeze(self, reports: Sequence[Report]) -> list[Json]:
        entries: dict[tuple[date | None, int | None], list[Json]] = {}
        plant = cache(plant_facts)
        by_day = defaultdict(set)
        for report in reports:
            by_day[report.as_of, zone_of(report)].add(report.sif_id or 0)
        for (day, zone), sifs in by_day.items():
            for batch in batches(sifs):
                found = sif_entries(Sif.objects.filter(pk__in=batch), day, zone)
                entries |= {(day, entry["id"]): [entry] for entry in found}
        return [
            {
                "plant": plant(report.plant_id, report.as_of, zone_of(report)),
                "sifs": entries.get((report.as_of, report.sif_id), []),
            }
            for report in reports
        ]

    def notes(self, report: Report, basis: Json) -> Json:
        if not basis["sifs"]:
            raise ValidationError(f"{report.sif} had not been entered yet on {report.as_of}.")
        if gaps := self.gaps(basis):
            raise ValidationError(gaps)
        return {
            "experience": recorded_experience(_run(basis), report.as_of),
            "addresses": source_addresses(report.as_of),
        }

    def number(self, report: Report, basis: Json) -> str:
        [entry] = basis["sifs"]
        return entry["text"].get("document_number") or f"{basis['plant']['code']}-SAR-{entry['name']}"

    def content(self, report: Report, basis: Json) -> Content:
        [entry], run = basis["sifs"], _run(basis)
        shared = {**report.notes, **sections.overview(run), "sif": entry, "text": entry["text"]}
        experience = report.notes["experience"]
        shared["as_operated"] = alarm(experience["operated"]["standing"], experience["until"])
        cited = (record["source"] for record in run.provenance["records"].values())
        shared["sources"] = with_addresses(cited, report.notes)
        body = [
            Section(
                title,
                f"sif/{name}.html",
                shared | (fill(run) if fill else {}),
                appendix=outline is APPENDICES,
            )
            for outline in (CHAPTERS, APPENDICES)
            for title, name, fill in outline
        ]
        return Content(
            subject=entry["name"],
            description=entry["description"],
            findings=Section("Verdict", "verdict.html", shared),
            warnings=["This SIF is retired."] * entry["retired"]
            + correction_warnings(run)
            + experience_warnings(experience)
            + run.result["warnings"],
            parts=[body],
            calculations=[calculation(run)],
        )


def _run(basis: Json) -> Run:
    return Run.objects.get(pk=basis["sifs"][0]["run"])
