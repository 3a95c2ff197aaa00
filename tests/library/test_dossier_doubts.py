from reports.standing import overtaken
from tests.builders import make_record, make_source
from tests.library.helpers import enter, mode
from tests.reports.making import draft, pages


def test_a_dossier_gives_the_70_percent_bound_and_says_what_is_unknown(db):
    enter("FIELD", samples=[{"installation": "A", "failures": 0, "hours": 1e6}])
    enter("MODES", modes=[mode("Stuck", 2, sd=1), mode("Slow", 1)])
    make_record("CLAIM", source=make_source("MAKER", kind="vendor"))
    report = draft(kind="dossier")
    text = " ".join(pages(report))
    assert "λDU, 70% upper bound 1.204E-06 /h" in text
    assert "is given for Slow" in text and "could not be compared with anything" in text
    # As release 0.1.0 froze it.
    for row in report.basis["records"]:
        del row["uncompared"]
    assert not overtaken([report])
