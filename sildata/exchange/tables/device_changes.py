from sildata.exchange.tables.timed_events import TimedEvents
from sildata.operations.models import DeviceChange


class DeviceChanges(TimedEvents):
    name = "device_changes"
    title = "Replacements and removals"
    about = "Devices that were replaced, overhauled to as good as new, or taken out of service."
    model = DeviceChange
    key = ("plant", "tag", "date", "kind")
    telling = ("returned",)
    also_called = ("replacements", "removals")
    spellings = {"kind": {"replaced": ("replacement", "overhauled", "overhaul"), "removed": ("removal",)}}


TABLES = [DeviceChanges()]
