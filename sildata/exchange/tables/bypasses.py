from sildata.exchange.tables.events import TagEvents
from sildata.operations.models import Bypass


class Bypasses(TagEvents):
    name = "bypasses"
    title = "Bypasses"
    about = "Times when a tag was bypassed or overridden."
    model = Bypass
    key = ("plant", "tag", "start")
    also_called = ("overrides", "bypass log")
    synonyms = {"start": ("from", "start time", "start date"), "end": ("to", "until", "end time", "end date")}


TABLES = [Bypasses()]
