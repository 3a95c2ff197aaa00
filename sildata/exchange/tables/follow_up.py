"""Deferrals, the settings of follow-up, and where company records came from."""

from collections.abc import Collection
from typing import TYPE_CHECKING, Any

from django.db.models import QuerySet

from sildata.exchange.batch import Batch
from sildata.exchange.tables.base import Table
from sildata.exchange.tables.library import records_of
from sildata.exchange.tables.timed_events import TimedEvents
from sildata.operations.models import Deferral, Evidence, GroupSettings, PlantSettings
from sildata.operations.services import account_for_failed_tests
from sildata.operations.services.corrected_tests import follow_correction
from sildata.plant.models import Plant

if TYPE_CHECKING:
    from sildata.exchange.rows import Row


class Deferrals(TimedEvents):
    name = "deferrals"
    title = "Deferrals"
    about = "Tests that are put off. Only an approver can import one that is approved."
    model = Deferral
    key = ("plant", "tag", "date", "kind")
    telling = ("until",)

    def is_shown_by(self, columns: Collection[str]) -> bool:
        return "until" in columns and super().is_shown_by(columns)

    def finish(self, batch: Batch) -> None:
        """This is the last table of events, so every failure that the import brings is in by now."""
        for correction in batch.held.get("corrected tests", ()) if batch.outcome.sound else ():
            batch.outcome.notes += follow_correction(batch.editor, *correction)
        if batch.outcome.sound and (raised := account_for_failed_tests(batch.editor)):
            batch.outcome.notes.append(
                f"Failed tests with no failure record: {raised}. Each gets one, which waits to be classified."
            )


class FollowUpSettings(Table):
    name = "follow_up_settings"
    title = "Follow-up settings"
    about = "A plant's grace period for tests, and the day since which its records are complete. Optional."
    model = PlantSettings
    key = ("plant",)

    def is_shown_by(self, columns: Collection[str]) -> bool:
        return bool({"grace", "records_from"} & set(columns))


def _require_sight(instance: Any, batch: Batch) -> None:
    """Even "unchanged" would tell this user what another plant holds."""
    user = batch.editor.user
    if instance and user and not user.visible(type(instance).objects.filter(pk=instance.pk)).exists():
        raise ValueError("No tag of your plants belongs to this equipment group.")


class EquipmentGroups(Table):
    name = "equipment_groups"
    title = "Equipment groups"
    about = (
        "The conservative rate for a group's prior. Optional: a group is created when a tag first names it."
    )
    model = GroupSettings
    key = ("equipment_group",)
    renamed = {"conservative_rate_per_h": "conservative_rate"}

    def write(self, row: "Row", instance: Any, batch: Batch) -> None:
        _require_sight(instance, batch)
        super().write(row, instance, batch)

    def of_plant(self, plant: Plant) -> QuerySet[Any]:
        return GroupSettings.objects.filter(equipment_group__in=plant.tags.values("equipment_group"))


class RecordOrigins(Table):
    name = "record_origins"
    title = "Record origins"
    about = "For records made by follow-up: the rate before any experience, so that no failure counts twice."
    model = Evidence
    key = ("record",)
    renamed = {"prior_rate_per_h": "prior_rate"}

    def write(self, row: "Row", instance: Any, batch: Batch) -> None:
        _require_sight(instance, batch)
        super().write(row, instance, batch)

    def is_shown_by(self, columns: Collection[str]) -> bool:
        return {"record", "based_on", "prior_rate"} <= set(columns)

    def of_plant(self, plant: Plant) -> QuerySet[Any]:
        return Evidence.objects.filter(record__in=records_of(plant))


TABLES = [Deferrals(), FollowUpSettings(), EquipmentGroups(), RecordOrigins()]
