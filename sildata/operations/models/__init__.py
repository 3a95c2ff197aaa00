"""What happened in the plant, and how it is followed up. Each is saved by `Editor.save` or `Editor.stage`."""

from sildata.operations.models.base import DatedEvent, Event, TagEvent
from sildata.operations.models.demands import Demand
from sildata.operations.models.events import Bypass, Deferral, DeviceChange, Test
from sildata.operations.models.failures import Failure
from sildata.operations.models.follow_up import Evidence, GroupSettings, PlantSettings
from sildata.operations.models.tallies import NextTest, Tally

__all__ = [
    "Bypass",
    "DatedEvent",
    "Deferral",
    "Demand",
    "DeviceChange",
    "Event",
    "Evidence",
    "Failure",
    "GroupSettings",
    "NextTest",
    "PlantSettings",
    "TagEvent",
    "Tally",
    "Test",
]
