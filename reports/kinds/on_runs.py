"""What the reports on SIFs' runs share."""

from collections.abc import Iterator
from datetime import date, tzinfo

from django.core.exceptions import ValidationError
from django.db.models import QuerySet

from calculations.documents import Json
from calculations.models import Run, SifState
from calculations.presentation.differences import Difference
from calculations.services import recalculate_here
from reports.attachments import Calculation
from reports.changes import plant_changes
from reports.history import as_it_stood
from reports.kinds.base import Kind
from reports.models import Report
from sildata.plant.models import Plant, Sif


class RunsKind(Kind):
    optional = ("as_of",)

    def sifs(self, report: Report) -> QuerySet[Sif]:
        raise NotImplementedError

    def bring_up_to_date(self, report: Report) -> None:
        if not report.as_of:
            stale = SifState.objects.stale().filter(sif__in=self.sifs(report))
            recalculate_here(stale.values_list("pk", flat=True))

    def changes(self, before: Json, after: Json) -> Iterator[Difference]:
        return plant_changes(before, after)

    def gaps(self, basis: Json) -> list[str]:
        return [
            " ".join([f"{entry['name']} has no current result.", *entry["problems"]])
            for entry in basis["sifs"]
            if not entry["run"]
        ]


def zone_of(report: Report) -> tzinfo | None:
    """In which its as-of day ends. A report of the present needs none."""
    return report.plant.zone if report.as_of and report.plant else None


def plant_facts(plant_id: int | None, day: date | None, zone: tzinfo | None = None) -> Json:
    for plant in as_it_stood(Plant.objects.filter(pk=plant_id or 0), day, zone):
        return {"code": plant.code, "name": plant.name or ""}
    raise ValidationError({"as_of": f"The plant had not been entered yet on {day}."})


def calculation(run: Run) -> Calculation:
    return Calculation(run.number, run.method, run.engine_version, run.document, run.result)
