import math

from calculations.engine import assumptions, calculate, parse_sif
from tests.calculations.engine.documents import YEAR, close, element, group, series, sif, single, voted

TINY = 1e-13


def detailed(document, method="time_dependent"):
    return calculate(document, method, detail=True).as_dict()


def shares(document):
    return {(part["kind"], part["name"]): part["share"] for part in detailed(document)["contributions"]}


def test_the_peak_and_the_time_in_each_band_follow_the_exponential():
    result = detailed(single(lambda_du=2e-6))
    until = [-math.log1p(-limit) / 2e-6 / YEAR for limit in (1e-2, 1e-3, 1e-4)]
    expected = {"0": 0, "1": 1 - until[0], "2": until[0] - until[1], "3": until[1] - until[2], "4": until[2]}
    assert result["pfd_max"] == close(-math.expm1(-2e-6 * YEAR))
    assert result["time_in_band"] == close(expected, 1e-4)


def test_the_curve_drops_straight_down_at_each_test():
    curve = detailed(single(mttr_h=8))["curve"]
    points = list(zip(curve["time_h"], curve["pfd"], strict=True))
    assert curve["time_h"] == sorted(curve["time_h"])
    assert (points[0][0], points[-1][0]) == (0, 10 * YEAR)
    assert [value for time_h, value in points if time_h == 3 * YEAR] == [8.730e-3, 8.000e-6]


def test_a_thinned_curve_keeps_a_lone_peak_and_its_troughs():
    rare = element("B", 0, test_interval_h=7 * YEAR, test_bypass_h=1)
    curve = detailed(sif(series(element("A", test_interval_h=24, mttr_h=1), rare)))["curve"]
    assert 700 < len(curve["pfd"]) <= 800
    assert (min(curve["pfd"]), max(curve["pfd"])) == (1e-6, 1)
    assert curve["pfd"].count(2.5e-5) > 350


def test_a_cut_set_is_split_equally_among_its_events():
    pair = voted("1oo2", 0.1, lambda_du=0, pfd_fixed=1e-5) | {"name": "Valves", "beta": 2e-5}
    document = sif(pair, series(element("PLC", 0, pfd_fixed=7e-10)))
    expected = {
        ("tag", "PLC"): 0.7,
        ("common_cause", "Valves"): 0.2,
        ("tag", "E0"): 0.05,
        ("tag", "E1"): 0.05,
    }
    assert shares(document) == close(expected)
    assert list(shares(document)) == list(expected)


def test_a_bypass_of_two_devices_at_once_is_shared_between_them():
    chain = series(element("A", 0, test_bypass_h=4), element("B", 0, test_bypass_h=4))
    document = sif(chain, series(element("C", 0, pfd_fixed=4 / YEAR)))
    assert shares(document) == close({("tag", "A"): 0.25, ("tag", "B"): 0.25, ("tag", "C"): 0.5}, 1e-3)


def test_in_high_demand_mode_contributions_are_those_of_pfh():
    chain = series(element("A", TINY, test_interval_h=9 * YEAR), element("B", 3 * TINY))
    assert shares(sif(chain, mode="high_demand")) == close({("tag", "A"): 0.25, ("tag", "B"): 0.75})


def test_a_sif_that_cannot_fail_has_no_contributions_and_no_margin():
    result = detailed(single(lambda_du=0) | {"target": {"sil": 1}})
    assert (result["contributions"], result["margin"], result["time_in_band"]["4"]) == ([], None, 1)


def test_a_formula_method_takes_its_detail_from_the_fault_tree_where_it_can():
    assert detailed(single(), "iec61508")["pfd_max"] == close(-math.expm1(-1e-6 * YEAR))
    result = detailed(sif(voted("1oo2D", 0.1, "CPU"), voted("16oo32", 0.1, test_interval_h=0.5)), "iec61508")
    assert [result[key] for key in ("pfd_max", "time_in_band", "contributions", "curve")] == [None] * 4
    assert any("K = 0.98" in sentence for sentence in result["assumptions"])


def test_only_the_assumptions_that_apply_are_stated():
    plain = " ".join(assumptions(parse_sif(single()), "time_dependent"))
    valve = element("XV {1}", lambda_dd=1e-6, partial_interval_h=730, partial_coverage=0.5, life_h=5 * YEAR)
    rich = " ".join(assumptions(parse_sif(sif(group("1oo2", valve, element(), beta=0.1))), "time_dependent"))
    for words in ("partial-test coverage of XV {1}", "overhaul", "common-cause", "safe state"):
        assert words in rich
        assert words not in plain
