"""The verification report of a plant."""

from collections.abc import Iterator, Sequence
from itertools import chain
from math import ceil

from django.core.exceptions import ValidationError
from django.db.models import QuerySet

from calculations.corrections import correction_warnings
from calculations.documents import Json
from calculations.presentation.differences import Difference
from reports import sections
from reports.changes import text_changes
from reports.history import as_it_stood, sif_entries
from reports.kinds.base import Content, Section
from reports.kinds.on_runs import RunsKind, calculation, plant_facts, zone_of
from reports.models import PlantText, Report
from reports.register import Register, with_runs
from reports.sections.operation import alarm, named_by_standing, operated_today
from reports.sections.records import source_addresses, with_addresses
from sildata.core.database import batches
from sildata.plant.models import Sif

SIFS_PER_PART = 25
# Laying out a table takes about 0.1 MB for each row.
ROWS_PER_PART = 400


class PlantReport(RunsKind):
    title = "Plant verification report"
    required = ("plant",)

    def sifs(self, report: Report) -> QuerySet[Sif]:
        return Sif.objects.filter(plant=report.plant_id or 0)

    def freeze(self, reports: Sequence[Report]) -> list[Json]:
        bases = {(report.plant_id, report.as_of): report for report in reports}
        frozen = {key: self._freeze(report) for key, report in bases.items()}
        return [frozen[report.plant_id, report.as_of] for report in reports]

    def _freeze(self, report: Report) -> Json:
        day, zone = report.as_of, zone_of(report)
        texts = as_it_stood(PlantText.objects.filter(plant=report.plant_id or 0), day, zone)
        entries = sif_entries(self.sifs(report), day, zone)
        return {
            "plant": plant_facts(report.plant_id, day, zone),
            "text": texts[0].words() if texts else {},
            # The SIFs' own words are in their own reports, so they cannot overtake this one.
            "sifs": [entry | {"text": {}} for entry in entries if not entry["retired"]],
        }

    def notes(self, report: Report, basis: Json) -> Json:
        if not basis["sifs"]:
            raise ValidationError(f"Plant {report.plant} has no SIFs to report on.")
        notes: Json = {"addresses": source_addresses(report.as_of)}
        if not report.as_of:
            notes["operated"] = operated_today(report.plant_id or 0)
        return notes

    def number(self, report: Report, basis: Json) -> str:
        return basis["text"].get("document_number") or f"{basis['plant']['code']}-PVR"

    def changes(self, before: Json, after: Json) -> Iterator[Difference]:
        yield from text_changes("Plant", PlantText, before, after)
        yield from super().changes(before, after)

    def content(self, report: Report, basis: Json) -> Content:
        register = Register(basis["sifs"])
        shared = {"register": register, "text": basis["text"], "operated": report.notes.get("operated", {})}
        shared["worse_as_operated"] = named_by_standing(basis["sifs"], shared["operated"])
        shared["sources"] = with_addresses(
            (row.citation["source"] for row in register.records()), report.notes
        )
        opening = _opening(register, shared)
        return Content(
            subject=basis["plant"]["code"],
            description=basis["plant"]["name"],
            findings=Section("Findings", "plant/findings.html", shared),
            warnings=register.warnings(),
            parts=chain(opening, _parts(basis["sifs"], shared)),
            part_count=len(opening) + 1 + ceil(len(basis["sifs"]) / SIFS_PER_PART),
            calculations=(calculation(run) for _, run in with_runs(basis["sifs"]) if run),
            without_result=[entry["name"] for entry in basis["sifs"] if not entry["run"]],
        )


def _opening(register: Register, shared: Json) -> list[list[Section]]:
    def table(title: str, template: str, rows: Sequence[object], new_page: bool = False) -> Iterator[Section]:
        for start in range(0, len(rows) or bool(title), ROWS_PER_PART):
            context = shared | {"rows": rows[start : start + ROWS_PER_PART]}
            yield Section("" if start else title, template, context, new_page=new_page)

    parts: list[list[Section]] = [[]]
    for section in (
        *table("Deviations", "plant/deviations.html", register.deviations()),
        *table("", "plant/warnings.html", register.own_warnings),
        Section("Scope and conclusion", "plant/scope.html", shared),
        *table("SIF register", "plant/register.html", register.rows, new_page=True),
    ):
        if sum(len(each.context.get("rows", ())) for each in (*parts[-1], section)) > ROWS_PER_PART:
            parts.append([])
        parts[-1].append(section)
    return parts


def _parts(entries: list[Json], shared: Json) -> Iterator[list[Section]]:
    heading = [Section("The SIFs one by one", "plant/sifs.html", {})]
    standings, day = shared["operated"].get("sifs", {}), shared["operated"].get("day", "")
    for batch in batches(entries, SIFS_PER_PART):
        yield heading + [
            Section(
                entry["name"],
                "plant/sif.html",
                {
                    "sif": entry,
                    "as_operated": alarm(standings.get(str(entry["id"])), day),
                    "corrections": correction_warnings(run) if run else [],
                    **(sections.overview(run) | sections.structure(run) if run else {}),
                },
                level=2,
                new_page=index > 0,
            )
            for index, (entry, run) in enumerate(with_runs(batch))
        ]
        heading = []
    if any(entry["run"] for entry in entries):
        yield [
            Section("Data used", "sif/rates.html", shared | {"records": shared["register"].records()}),
            Section("Methods and assumptions", "plant/assumptions.html", shared),
            Section("Checking this report", "sif/checking.html", {}, appendix=True),
        ]
