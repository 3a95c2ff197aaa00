from sildata.core.editing import editing
from sildata.core.models import Via
from sildata.plant.services import set_structures
from tests import builders
from tests.reports.making import draft, pages
from tests.reports.test_history import days_ago, let_a_day_pass


def test_an_earlier_report_has_that_days_k_trip_direction_and_mismatch(db):
    builders.make_record(lambda_dd=10_000, lambda_sd=0, trip_direction="close")
    pair = builders.group("Pair", "1oo2D", "A, B", beta=0.02, comparison_efficiency=0.9)
    sif = builders.make_sif("S", pair, trip_direction="low", valve_action="open")
    builders.settle()
    let_a_day_pass()
    with editing(None, Via.COMMAND) as editor:
        editor.save(sif, {"trip_direction": "high", "valve_action": "close"})
        set_structures(editor, {sif: [pair.changed(comparison_efficiency=0.5)]})
    builders.settle()
    text = " ".join(pages(draft(sif=sif, as_of=days_ago(1))))
    assert "Comparison efficiency K: 90%" in text and "K: 50%" not in text
    assert "Trip direction Low trip" in text and "Valves on trip Open on trip" in text
    assert "hold for close on trip, but the SIF is open on trip" in text
