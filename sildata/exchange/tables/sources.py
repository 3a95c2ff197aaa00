from typing import Any

from django.db.models import QuerySet

from sildata.exchange.tables.base import Table
from sildata.exchange.tables.library import records_of, shown_revisions
from sildata.library.models import Source
from sildata.plant.models import Plant


class Sources(Table):
    name = "sources"
    title = "Sources"
    about = "The documents and databases that failure rates are taken from."
    model = Source
    key = ("source",)
    renamed = {"code": "source"}
    synonyms = {
        "source": ("source id", "source code", "data source"),
        "title": ("document", "document title"),
        "kind": ("type", "source type"),
        "url": ("link",),
    }
    spellings = {"kind": {"vendor": ("manufacturer", "maker", "supplier")}}

    def of_plant(self, plant: Plant) -> QuerySet[Any]:
        return Source.objects.filter(pk__in=shown_revisions(records_of(plant)).values("source"))


TABLES = [Sources()]
