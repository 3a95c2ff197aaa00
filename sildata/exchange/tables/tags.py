from sildata.exchange.tables.base import Table
from sildata.plant.models import Tag


class Tags(Table):
    name = "tags"
    title = "Tags"
    about = "The devices in a plant, each with its failure-rate record and test regime."
    model = Tag
    key = ("plant", "tag")
    also_called = ("tag list", "instruments", "instrument index", "devices")
    creates_plants = True
    renamed = {"name": "tag"}
    synonyms = {
        "in_service": ("in service date", "installed", "installation date", "commissioned"),
        "test_interval": ("pti", "ti", "t1", "τ", "interval", "proof interval"),
        "test_coverage": ("ptc", "cpt", "coverage"),
        "partial_interval": ("pst interval", "pvst interval", "partial stroke interval"),
        "partial_coverage": ("pst coverage", "pvst coverage", "partial stroke coverage"),
        "mttr": ("mean time to restore", "mean time to repair"),
        "life": ("overhaul",),
    }


TABLES = [Tags()]
