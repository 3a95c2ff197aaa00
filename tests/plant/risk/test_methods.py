"""The mathematics, against the course's tables and hand derivations."""

import pytest

from calculations.engine import targets
from calculations.engine.targets import UKOOA, Cause, Layer, Lopa, Requirement, lopa_warnings, strictest

ALARM, RELIEF = Layer("Alarm", "alarm", 0.1), Layer("Relief", "relief", 0.01)


def test_causes_add_up_and_only_what_acts_before_the_sif_lowers_its_demand_rate():
    causes = (
        Cause("Loop", 0.1, layers=(ALARM, RELIEF, Layer("Ignition", "ignition", 0.5))),
        Cause("Operator", 0.01, 20, layers=(RELIEF, Layer("Batch running", "enabling", 0.5))),
    )
    lopa = Lopa(1e-6, causes)
    assert (lopa.harm_per_y, lopa.demands_per_y, lopa.risk_reduction) == (5e-5 + 1e-3, 0.11, 1050)
    assert lopa.requirement() == Requirement(3, pfd=9.523e-4)  # 9.5238…, never rounded up


@pytest.mark.parametrize(
    ("tolerable", "required"),
    [
        (1e-2, Requirement()),
        (5e-3, Requirement(pfd=0.5)),
        (1e-3, Requirement(pfd=0.1)),
        (1e-4, Requirement(1, pfd=0.01)),
        (9e-5, Requirement(2, pfd=0.009)),
        (1e-7, Requirement(4, pfd=1e-5)),
        (9e-8, Requirement(4, pfd=9e-6, beyond_one_sis=True)),
    ],
)
def test_the_edges_of_the_bands_are_those_of_the_course_despite_binary_rounding(tolerable, required):
    assert Lopa(tolerable, (Cause("Loop", 0.1, layers=(ALARM,)),)).requirement() == required


def test_in_high_demand_the_tolerable_frequency_limits_pfh():
    lopa = Lopa(8.76e-5, (Cause("Each batch", 50, layers=(Layer("Present", "presence", 0.02),)),))
    assert lopa.requirement(low_demand=False) == Requirement(2, pfh=5e-7)


@pytest.mark.parametrize(
    ("layers", "words"),
    [
        (
            [Layer("Alarm", "alarm", 0.1, "PT-1"), Layer("Trip", "other_before", 0.1, "XV-9, pt 1")],
            "claimed twice",
        ),
        ([Layer("Trip", "other_before", 0.1, "XV-1")], "equipment of the SIF itself"),
        ([Layer("Control", "control_loop", 0.1, "PIC101")], "also the initiator"),
        ([Layer("Rounds", "alarm", 0.5)], "less than 10"),
        ([Layer("Control", "control_loop", 0.05)], "more than 10"),
        ([Layer("One", "control_loop", 0.1), Layer("Two", "control_loop", 0.1)], "more than 10"),
    ],
)
def test_doubtful_credit_is_warned_of(layers, words):
    [warning] = lopa_warnings(
        Lopa(3e-5, (Cause("Loop", 0.1, None, "PIC-101", layers=tuple(layers)),)), {"XV-1"}
    )
    assert words in warning


def test_sound_layers_and_weak_modifiers_give_no_warning():
    layers = (ALARM, RELIEF, Layer("Control", "control_loop", 0.1), Layer("Present", "presence", 0.9))
    assert lopa_warnings(Lopa(2e-6, (Cause("Seal", 0.1, layers=layers),)), {"XV-1"}) == []


def test_every_path_of_the_graph_leads_to_its_row():
    rows = {
        "CA": "a--",
        "CB·FA·PA": "1a-",
        "CB·FA·PB CB·FB·PA CC·FA·PA": "21a",
        "CB·FB·PB CC·FA·PB CC·FB·PA CD·FA·PA": "321",
        "CC·FB·PB CD·FA·PB CD·FB·PA": "432",
        "CD·FB·PB": "b43",
    }
    expected = {tuple(path.split("·")): row for paths, row in rows.items() for path in paths.split()}
    found = {
        path: "".join(targets.graph_level(path, w) for w in ("W3", "W2", "W1")) for path in targets.ROW_OF
    }
    assert found == expected


def test_the_ukooa_classes_have_the_edges_of_the_course():
    assert [*map(UKOOA.consequence, (0, 0.01, 0.1, 0.11, 1, 1.1))] == ["CA", "CB", "CB", "CC", "CC", "CD"]
    assert [*map(UKOOA.exposure, (0.09, 0.1)), *map(UKOOA.avoidance, (0.9, 0.91))] == ["FA", "FB", "PB", "PA"]
    assert [*map(UKOOA.demand, (1 / 31, 1 / 30, 1 / 3.1, 1 / 3, 3.3))] == ["W1", "W2", "W2", "W3", "W3"]
    with pytest.raises(ValueError, match="beyond this graph"):
        UKOOA.demand(1 / 0.3)


def test_performance_levels():
    required = {"".join(path): level for path, level in targets.REQUIRED_PL.items()}
    assert required == {
        **{"S1F1P1": "a", "S1F1P2": "b", "S1F2P1": "b", "S1F2P2": "c"},
        **{"S2F1P1": "c", "S2F1P2": "d", "S2F2P1": "d", "S2F2P2": "e"},
    }
    assert [*map(targets.performance_level, (1e-4, 1e-5, 3e-6, 1e-6, 1e-7, 9e-8))] == [None, *"abcde"]


@pytest.mark.parametrize(
    "text", ["\tRare\tOften\nMinor\t–\tSIL 1", "Rare\tOften\nMinor\t0\t1", "S;Rare;Often\nMinor;-;1"]
)
def test_a_matrix_is_read_as_pasted_or_typed(text):
    assert targets.read_matrix(text) == targets.Matrix(("Minor",), ("Rare", "Often"), (("-", "1"),))


@pytest.mark.parametrize(
    ("read", "text", "words"),
    [
        (targets.read_matrix, "S;Rare\nMinor;5", "“5” is not an outcome"),
        (targets.read_matrix, "S;Rare;Often\nMinor;1;2\nMajor;2;", "“Major” needs 2 outcomes"),
        (targets.read_matrix, "S;Rare;rare\nMinor;1;2", "a name of its own"),
        (targets.read_outcomes, "a - -\n1 a -", "six lines"),
        (targets.read_outcomes, "- - a\n" * 6, "W3 on the left"),
    ],
)
def test_a_malformed_table_is_refused(read, text, words):
    with pytest.raises(ValueError, match=words):
        read(text)


def test_a_low_sil_does_not_loosen_the_architecture_that_a_bare_pfd_implies():
    assert strictest([Requirement(pfd=5e-4), Requirement(1)]) == Requirement(3, pfd=5e-4)


def test_like_names_do_not_make_two_causes_one():
    one = Lopa(1e-3, (Cause("Control fails", 0.1, equipment="PIC-1"), Cause("Pump 1-1", 0.1)))
    two = Lopa(1e-3, (Cause("Control fails", 0.1, equipment="LIC-2"), Cause("Pump 11", 0.1)))
    assert targets.together([one, two]).risk_reduction == 400
    assert targets.together([one, one]).risk_reduction == 200


def test_a_performance_level_asks_for_the_sil_whose_band_holds_it():
    assert [targets.pl_requirement(level).level for level in "abcde"] == [0, 1, 1, 2, 3]
