from sildata.exchange.tables.base import Table
from sildata.operations.models import Demand


class Demands(Table):
    name = "demands"
    title = "Demands"
    about = "Real demands on a SIF, and its spurious trips."
    model = Demand
    key = ("plant", "sif", "date")
    also_called = ("trips",)
    synonyms = {"date": ("demand date", "trip date"), "kind": ("type",), "outcome": ("result",)}


TABLES = [Demands()]
