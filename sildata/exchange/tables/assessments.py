from typing import Any

from django.db.models import QuerySet

from sildata.exchange.batch import Batch
from sildata.exchange.tables.base import Table
from sildata.plant.models import Plant
from sildata.plant.risk.effects import AssessmentRetirement, CriterionChange
from sildata.plant.risk.models import Assessment, RiskGraph, RiskMatrix, TypicalEvent

# In `Batch.held`: changes whose effects are told once the assessments are loaded too.
WATCHED = "changes to targets"


class UsedByAssessments(Table):
    def stage(self, instance: Any, values: dict[str, Any], batch: Batch) -> None:
        if instance.pk:
            batch.held.setdefault(WATCHED, []).append(CriterionChange(instance, batch.editor.user))
        super().stage(instance, values, batch)

    def of_plant(self, plant: Plant) -> QuerySet[Any]:
        return self.model.objects.filter(pk__in=self.model.objects.filter(assessments__sif__plant=plant))


class RiskGraphs(UsedByAssessments):
    name = "risk_graphs"
    title = "Risk graphs"
    about = "Your company's own calibrations of the risk graph."
    model = RiskGraph
    key = ("graph",)
    renamed = {"name": "graph"}


class RiskMatrices(UsedByAssessments):
    name = "risk_matrices"
    title = "Risk matrices"
    about = "Your company's risk matrices, each whole in one cell."
    model = RiskMatrix
    key = ("matrix",)
    renamed = {"name": "matrix"}


class TypicalEvents(Table):
    name = "typical_events"
    title = "Typical events"
    about = "Your company's frequencies of initiating events, for LOPA."
    model = TypicalEvent
    key = ("typical_event",)
    renamed = {"name": "typical_event"}

    def of_plant(self, plant: Plant) -> QuerySet[Any]:
        return TypicalEvent.objects.all()


class Assessments(Table):
    name = "assessments"
    title = "Risk assessments"
    about = "Why each SIF needs its target. Fill the columns of the row's kind, and leave the others empty."
    model = Assessment
    key = ("plant", "sif", "assessment")
    renamed = {"name": "assessment", "tolerable_per_y": "tolerable_frequency", "demands_per_y": "demand_rate"}
    synonyms = {"kind": ("method",), "tolerable_frequency": ("tmel", "target frequency")}

    def stage(self, instance: Any, values: dict[str, Any], batch: Batch) -> None:
        if instance.pk and values.get("retired"):
            batch.held.setdefault(WATCHED, []).append(AssessmentRetirement(instance))
        super().stage(instance, values, batch)

    def finish(self, batch: Batch) -> None:
        for change in batch.held.pop(WATCHED, []):
            batch.outcome.notes += change.effects()


TABLES = [RiskGraphs(), RiskMatrices(), TypicalEvents(), Assessments()]
