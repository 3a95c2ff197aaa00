from sildata.exchange.tables.events import TagEvents
from sildata.operations.models import Failure


class Failures(TagEvents):
    name = "failures"
    title = "Failures"
    about = "Failures of tags. Leave the class empty until someone has judged it."
    model = Failure
    key = ("plant", "reference")
    also_called = ("failure log",)
    renamed = {"failure_class": "class"}
    synonyms = {
        "reference": ("ref", "ref no"),
        "date": ("failure date",),
        "detection": ("detection method",),
        "class": ("failure class", "classification"),
        "restored": ("repaired", "restored date"),
    }


TABLES = [Failures()]
