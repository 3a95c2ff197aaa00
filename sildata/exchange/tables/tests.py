from sildata.exchange.tables.events import TagEvents
from sildata.operations.models import Test


class Tests(TagEvents):
    name = "tests"
    title = "Tests"
    about = "Proof tests and partial tests that were carried out, and shutdowns that count as a test."
    model = Test
    key = ("plant", "tag", "date", "kind")
    also_called = ("proof tests", "test log")
    synonyms = {"date": ("test date", "tested"), "kind": ("type", "test type"), "result": ("test result",)}
    spellings = {
        "kind": {"proof": ("full", "full test"), "partial": ("pst", "pvst", "partial stroke")},
        "result": {"pass": ("ok",), "fail": ("not ok", "nok")},
    }


TABLES = [Tests()]
