"""Sampling, against the closed forms of the lognormal and exponential distributions."""

import json
import math
import subprocess
import sys
import tracemalloc
from statistics import NormalDist

import numpy as np
import pytest

from calculations.engine import MAX_SAMPLES, DocumentError, calculate
from tests.calculations.engine.documents import (
    YEAR,
    close,
    element,
    group,
    series,
    sif,
    single,
    voted,
    warned,
)

# So small that PFDavg is λ·T/2 for one channel, and (λ·T)²/3 for a pair.
TINY = 1e-12
X = TINY * YEAR
EXPONENTIAL = {"uncertainty": {"gamma_shape": 1}}
PERCENTILES = {"p05": 0.05, "p50": 0.5, "p70": 0.7, "p95": 0.95}


def spread(document, method="time_dependent", samples=1024):
    return json.loads(json.dumps(calculate(document, method, samples=samples).as_dict(), allow_nan=False))[
        "uncertainty"
    ]


def lognormal(probability, error_factor=3):
    """The quantile, for a mean of 1."""
    sigma = math.log(error_factor) / NormalDist().inv_cdf(0.95)
    return math.exp(NormalDist(-(sigma**2) / 2, sigma).inv_cdf(probability))


def exponential(probability):
    return -math.log1p(-probability)


@pytest.mark.parametrize(
    ("keys", "quantile"),
    [
        ({}, lognormal),
        ({"uncertainty": {"error_factor": 10}}, lambda p: lognormal(p, 10)),
        (EXPONENTIAL, exponential),
    ],
)
def test_one_device_has_the_percentiles_of_its_rate(keys, quantile):
    found = spread(single(lambda_du=TINY, **keys))
    assert [found[key] for key in PERCENTILES] == close(
        [X / 2 * quantile(p) for p in PERCENTILES.values()], 2e-4
    )
    assert found["quantiles"] == close([X / 2 * quantile(p / 100) for p in range(1, 100)], 2e-3)
    assert found["at_70"] == close(X / 2 * quantile(0.7), 1e-6)


@pytest.mark.parametrize(
    "uncertainty",
    [{"error_factor": f} for f in (1, 3, 100, 1e6)] + [{"gamma_shape": a} for a in (1e-3, 0.5, 1e9)],
)
def test_the_stated_rate_is_the_mean_however_long_the_tail(uncertainty):
    assert spread(single(lambda_du=TINY, uncertainty=uncertainty))["mean"] == close(X / 2, 1e-5)


def test_tags_on_one_record_share_one_draw():
    # An exponential has E[λ²] = 2·mean², where independent draws give mean².
    shared = spread(sif(voted("1oo2", lambda_du=TINY, record="R", **EXPONENTIAL)))
    assert shared["mean"] == close(2 * X**2 / 3, 1e-3)
    assert shared["p95"] == close((X * exponential(0.95)) ** 2 / 3, 1e-3)
    assert [(each["record"], each["tags"]) for each in shared["inputs"]] == [("R", ["E0", "E1"])]
    apart = spread(sif(voted("1oo2", lambda_du=TINY, **EXPONENTIAL)), samples=40_000)
    # Three standard errors of 1/√40,000.
    assert apart["mean"] == close(X**2 / 3, 0.015)


def test_a_record_named_like_another_tag_does_not_share_its_draw():
    pair = series(element("A", TINY, **EXPONENTIAL), element("B", TINY, record="A", **EXPONENTIAL))
    # The sum of two independent exponentials: χ²(0.95, 4)/2 = 4.744, where one draw would give 5.991.
    assert spread(sif(pair), samples=40_000)["p95"] == close(4.744 * X / 2, 0.015)


def test_a_whole_sif_agrees_with_plain_sampling_of_its_point_value():
    def document(sensor, valve):
        valves = voted("1oo2", 0.1, "XV", lambda_du=valve, test_coverage=0.7, record="V", **EXPONENTIAL)
        valves["members"][0] |= {"first_test_h": 4000, "partial_interval_h": 2190, "partial_coverage": 0.5}
        return sif(voted("2oo3", 0.05, "PT", lambda_du=sensor, lambda_dd=2e-6, mttr_h=8, record="S"), valves)

    # Gauss–Hermite over the lognormal and Gauss–Laguerre over the exponential.
    sigma = math.log(3) / 1.644854
    mean = sum(
        u * v * calculate(document(5e-7 * math.exp(sigma * z - sigma**2 / 2), 2e-6 * x)).pfd_avg
        for z, u in zip(*np.polynomial.hermite_e.hermegauss(7), strict=True)
        for x, v in zip(*np.polynomial.laguerre.laggauss(9), strict=True)
    ) / math.sqrt(2 * math.pi)
    found = spread(document(5e-7, 2e-6))
    assert found["mean"] == close(mean, 1e-3)
    assert found["at_70"] == close(
        calculate(document(5e-7 * lognormal(0.7), 2e-6 * exponential(0.7))).pfd_avg, 1e-5
    )


@pytest.mark.parametrize(
    ("target", "limit"), [({"sil": 2}, 1e-6), ({"sil": 2, "pfh": 3e-7}, 3e-7), ({"pfh": 2e-6}, 2e-6)]
)
def test_high_demand_samples_pfh_against_the_tighter_of_band_and_number(target, limit):
    document = sif(voted("1oo1", lambda_du=5e-7, test_interval_h=100, **EXPONENTIAL), mode="high_demand")
    found = spread(document | {"target": target, "mission_time_h": 1000})
    assert found["measure"] == "pfh"
    assert found["p_meets_target"] == pytest.approx(1 - math.exp(-limit / 5e-7), abs=1 / 1024)


def test_the_probability_of_meeting_a_pfd_target_is_that_of_the_rate_behind_it():
    found = spread(single(lambda_du=TINY) | {"target": {"pfd": X / 2 * lognormal(0.8)}})
    assert found["p_meets_target"] == pytest.approx(0.8, abs=1 / 1024)


@pytest.mark.parametrize("target", [{}, {"spurious_trip_rate": 1e-5}, {"pfh": 1e-6}])
def test_with_no_target_for_the_measure_there_is_no_probability_of_meeting_it(target):
    assert spread(single() | {"target": target})["p_meets_target"] is None


def test_a_pfh_that_leaves_out_a_fixed_pfd_gives_no_probability_of_meeting_the_target():
    document = single(pfd_fixed=0.01) | {"mode": "continuous", "target": {"sil": 1}}
    assert spread(document)["p_meets_target"] is None


def test_inputs_are_sorted_by_swing_and_an_assumed_spread_is_marked():
    narrow = element("A", 2 * TINY, record="Narrow", uncertainty={"gamma_shape": 100})
    first, second = spread(sif(series(narrow, element("B", TINY), element("C", 0))))["inputs"]
    assert first == {
        "record": "B",
        "tags": ["B"],
        "distribution": "lognormal",
        "parameter": 3,
        "assumed": True,
        **{key: close(lognormal(PERCENTILES[key]), 1e-5) for key in ("p05", "p70", "p95")},
        "low": close((2 + lognormal(0.05)) * X / 2, 1e-5),
        "high": close((2 + lognormal(0.95)) * X / 2, 1e-5),
    }
    assert [second[key] for key in ("record", "distribution", "parameter", "assumed")] == [
        "Narrow",
        "gamma",
        100,
        False,
    ]


def test_a_sif_with_no_uncertain_rate_has_no_spread():
    found = spread(single(lambda_du=0, pfd_fixed=0.02))
    assert ([found["p05"], found["p95"], found["at_70"]], found["inputs"]) == (close([0.02] * 3), [])


def test_the_name_and_the_order_of_keys_and_members_do_not_change_the_samples():
    members = [element("A", 1e-6), element("B", 3e-6, record="R"), element("C", 2e-6, **EXPONENTIAL)]
    turned = [dict(reversed(member.items())) for member in reversed(members)]
    one = spread(sif(group("2oo3", *members, beta=0.1)))
    other = spread(sif(group("2oo3", *turned, beta=0.1), name="What if"))
    assert [other[key] for key in ("mean", *PERCENTILES)] == close(
        [one[key] for key in ("mean", *PERCENTILES)], 1e-12
    )


def test_a_what_if_meets_the_same_draws():
    before, after = (spread(sif(voted("3oo3", lambda_du=TINY, test_interval_h=h))) for h in (YEAR, YEAR / 2))
    assert after["p95"] == close(before["p95"] / 2, 1e-6)


def test_a_formula_that_gives_more_raises_the_samples_to_its_own_figures():
    found = spread(single(lambda_du=2e-5, **EXPONENTIAL), "iec61508")
    x = 2e-5 * YEAR
    assert (found["method"], found["scale"]) == (
        "time_dependent",
        close(x / 2 / (1 + math.expm1(-x) / x), 1e-4),
    )
    assert found["at_70"] == close(x / 2 * exponential(0.7))
    assert found["p95"] == close(x / 2 * exponential(0.95), 1e-3)


def test_a_formula_that_gives_less_does_not_lower_the_samples():
    # split_coverage drops the cross term between covered and uncovered failures.
    document = sif(voted("1oo2", lambda_du=1e-7, test_coverage=0.9, record="R"))
    assert calculate(document, "split_coverage").pfd_avg < calculate(document).pfd_avg
    assert spread(document, "split_coverage") == spread(document)


def test_like_channels_with_unlike_spreads_are_raised_by_the_factor_at_the_stated_rates():
    document = sif(group("1oo2", element("A", 1e-5), element("B", 1e-5, **EXPONENTIAL), beta=0.1))
    scale = calculate(document, "iec61508").pfd_avg / calculate(document).pfd_avg
    assert scale > 1
    assert spread(document, "iec61508")["p95"] == close(scale * spread(document)["p95"], 1e-4)


def test_a_failure_that_only_the_chosen_method_counts_is_in_the_samples():
    document = sif(voted("1oo1", lambda_du=0) | {"lambda_systematic": 1e-6})
    assert spread(document, "isa_tr84")["p05"] == close(1e-6 * YEAR / 2)


def test_the_assumptions_name_the_default_spread_and_the_method_that_was_sampled():
    stated = " ".join(calculate(single(record="R"), "iec61508", detail=True, samples=128).assumptions)
    assert "No uncertainty is stated for R, so a lognormal distribution with an error factor of 3" in stated
    assert "The samples are those of the time-dependent method" in stated


@pytest.mark.parametrize(("mode", "measure"), [("low_demand", "pfd_avg"), ("high_demand", "pfh")])
def test_a_1oo2d_group_is_never_better_than_its_markov_chain(mode, measure):
    def document(rate):
        return sif(voted("1oo2D", 0.02, lambda_du=rate, lambda_dd=4e-6, mttr_h=8, record="R"), mode=mode)

    chain = getattr(calculate(document(5e-7 * lognormal(0.95))), measure)
    assert chain * (1 - 1e-4) <= spread(document(5e-7))["p95"] <= chain * 1.01


def test_a_70_percent_bound_below_the_mean_draws_a_warning():
    assert warned(calculate(single(uncertainty={"error_factor": 10}), samples=128), "lies below the mean")
    assert not warned(calculate(single(), samples=128), "lies below the mean")


def route_2h(chance):
    """Its target is met with this probability."""
    device = {"lambda_du": 1e-7, "type": "A", "systematic_capability": 3, "test_interval_h": 100}
    target = {"sil": 2, "pfd": 5e-6 * exponential(chance)}
    return single(**device, **EXPONENTIAL) | {
        "architecture_route": "2h",
        "target": target,
        "mission_time_h": 100,
    }


@pytest.mark.parametrize(("chance", "verdict"), [(0.91, "meets"), (0.89, "misses")])
def test_route_2h_needs_90_percent_confidence(chance, verdict):
    result = calculate(route_2h(chance), samples=1024)
    (check,) = (check for check in result.checks if check.criterion == "confidence")
    assert (result.verdict, check.required, check.met) == (verdict, 0.9, verdict == "meets")
    assert check.achieved == pytest.approx(chance, abs=1 / 1024)
    assert not warned(result, "90% confidence")


@pytest.mark.parametrize("samples", [0, 1, 99])
def test_route_2h_is_not_assessed_without_enough_samples(samples):
    assert calculate(route_2h(0.99), samples=samples).verdict == "not_assessed"


def test_other_routes_do_not_ask_for_confidence():
    assert calculate(route_2h(0.7) | {"architecture_route": "iec61511"}, samples=1024).verdict == "meets"


@pytest.mark.parametrize("samples", [-1, 1.5, True, "many", MAX_SAMPLES + 1])
def test_a_bad_number_of_samples_is_refused(samples):
    with pytest.raises(DocumentError, match="samples: Must be a whole number from 0 to 100000"):
        calculate(single(), samples=samples)


def test_a_large_sif_gets_fewer_samples_in_bounded_memory(monkeypatch):
    monkeypatch.setattr("calculations.engine.uncertainty.propagation.MAX_SAMPLING_WORK", 1e8)
    document = sif(voted("2oo3", 0.1, test_interval_h=24))
    calculate(single(), samples=1)
    tracemalloc.start()
    result = calculate(document, samples=MAX_SAMPLES)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert 100 <= result.uncertainty.samples < 1000 and peak < 50e6
    assert warned(result, "too large for 100,000 samples")
    assert calculate(document, samples=result.uncertainty.samples).uncertainty == result.uncertainty


def test_a_sif_too_large_to_sample_keeps_its_point_result():
    result = calculate(sif(voted("2oo3", 0.1, test_interval_h=1), mission_time_h=50 * YEAR), samples=1024)
    assert result.pfd_avg == close(0.1 * 1e-6 / 2, 1e-4)
    assert "uncertainty" not in result.as_dict()
    assert warned(result, "The uncertainty is not calculated")


def test_only_sampling_imports_scipy_and_nothing_imports_its_statistics():
    script = f"""
import sys
from calculations.engine import calculate
calculate({single()}, detail=True)
print("scipy" in sys.modules)
calculate({single()}, samples=100)
print("scipy" in sys.modules, "scipy.stats" in sys.modules, "pandas" in sys.modules)
"""
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert output.split() == ["False", "True", "False", "False"]
