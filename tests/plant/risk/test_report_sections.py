import pytest

from tests import builders
from tests.plant.risk.assessing import graph, make_sif
from tests.reports.making import draft, pages

pytestmark = pytest.mark.django_db


def test_the_report_shows_the_path_the_override_and_a_response_that_is_too_slow():
    times = {"response_time_s": 40.0, "process_safety_time_s": 30.0}
    sif = make_sif(hazard="<i>Burst</i>", target_override="A second trip", **times)
    graph(sif, "CC FB PB W2")
    builders.settle()
    text = " ".join(" ".join(pages(draft(sif=sif))).split())
    for words in (
        "<i>Burst</i>",
        "Misses its target of SIL 2 Too slow",
        "A second trip",
        "Overrides",
        "→ SIL 3",
    ):
        assert words in text
