"""Deferrals, the settings of follow-up, and where company records came from."""

from collections.abc import Collection
from typing import Any

from django.db.models import QuerySet

from sildata.exchange.batch import Batch
from sildata.exchange.tables.base import Table
from sildata.exchange.tables.events import TagEvents
from sildata.exchange.tables.library import records_of
from sildata.operations.models import Deferral, Evidence, GroupSettings, PlantSettings
from sildata.operations.services import account_for_failed_tests
from sildata.plant.models import Plant


class Deferrals(TagEvents):
    name = "deferrals"
    title = "Deferrals"
    about = "Tests that are put off. Only an approver can import one that is approved."
    model = Deferral
    key = ("plant", "tag", "date", "kind")

    def is_shown_by(self, columns: Collection[str]) -> bool:
        return "until" in columns and super().is_shown_by(columns)

    def finish(self, batch: Batch) -> None:
        """This is the last table of events, so every failure that the import brings is in by now."""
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


class EquipmentGroups(Table):
    name = "equipment_groups"
    title = "Equipment groups"
    about = (
        "The conservative rate for a group's prior. Optional: a group is created when a tag first names it."
    )
    model = GroupSettings
    key = ("equipment_group",)
    renamed = {"conservative_rate_per_h": "conservative_rate"}

    def of_plant(self, plant: Plant) -> QuerySet[Any]:
        return GroupSettings.objects.filter(equipment_group__in=plant.tags.values("equipment_group"))


class RecordOrigins(Table):
    name = "record_origins"
    title = "Record origins"
    about = "For records made by follow-up: the rate before any experience, so that no failure counts twice."
    model = Evidence
    key = ("record",)
    renamed = {"prior_rate_per_h": "prior_rate"}

    def is_shown_by(self, columns: Collection[str]) -> bool:
        return {"record", "based_on", "prior_rate"} <= set(columns)

    def of_plant(self, plant: Plant) -> QuerySet[Any]:
        return Evidence.objects.filter(record__in=records_of(plant))


TABLES = [Deferrals(), FollowUpSettings(), EquipmentGroups(), RecordOrigins()]
