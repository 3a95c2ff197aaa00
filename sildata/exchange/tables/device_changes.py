from collections.abc import Collection

from sildata.exchange.tables.base import Table
from sildata.operations.models import DeviceChange


class DeviceChanges(Table):
    name = "device_changes"
    title = "Replacements and removals"
    about = "Devices that were replaced, overhauled to as good as new, or taken out of service."
    model = DeviceChange
    key = ("plant", "tag", "date", "kind")
    also_called = ("replacements", "removals")
    spellings = {"kind": {"replaced": ("replacement", "overhauled", "overhaul"), "removed": ("removal",)}}

    def is_shown_by(self, columns: Collection[str]) -> bool:
        """Its key is also that of the tests, which are far more common."""
        return "returned" in columns and super().is_shown_by(columns)


TABLES = [DeviceChanges()]
