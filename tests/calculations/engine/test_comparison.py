"""The methods side by side, and what must hold under all of them."""

import copy
import json
import random
import subprocess
import sys
import tracemalloc

import pytest

from calculations.engine import METHODS, MethodNotApplicable, calculate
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
from tests.calculations.engine.test_properties import random_sifs, shuffle

every_method = pytest.mark.parametrize("method", METHODS)


def test_detail_lists_every_method_with_its_figures_or_its_reason():
    document = sif(group("1oo2", element("A"), element("B", 2e-6), beta=0.1))
    methods = calculate(document, detail=True).as_dict()["methods"]
    assert {entry["method"]: entry["label"] for entry in methods} == METHODS
    for entry in methods:
        if entry["method"] in ("time_dependent", "split_coverage"):
            assert (entry["pfd_avg"], entry["sil"], entry["reason"]) == (
                calculate(document, entry["method"]).pfd_avg,
                3,
                None,
            )
        else:
            assert (entry["pfd_avg"], entry["pfh"], entry["sil"]) == (None, None, None)
            assert "like channels" in entry["reason"]
    assert "methods" not in calculate(document).as_dict()


def test_the_band_is_that_of_the_measure_of_the_mode():
    result = calculate(sif(voted("1oo1", lambda_du=5e-8, lambda_dd=2e-6), mode="continuous"), detail=True)
    bands = {entry.method: entry.sil for entry in result.methods}
    assert (bands["time_dependent"], bands["smith"], bands["isa_tr84"]) == (3, 1, None)
    assert warned(result, "SIL 3 by this one, but SIL 1 by Smith formulas.")


@every_method
def test_a_sound_sif_draws_no_warning(method):
    keys = {"lambda_su": 1e-6, "lambda_dd": 1e-6, "mttr_h": 8, "systematic_capability": 3}
    document = sif(
        voted("2oo3", 0.05, "PT", **keys), voted("1oo1", lambda_du=6e-7, **keys), target={"sil": 2}
    )
    assert calculate(document, method, detail=True).warnings == ()


def test_a_target_that_only_the_chosen_formula_meets_is_warned_of_without_detail():
    document = single(lambda_dd=1e-4, mttr_h=72, systematic_capability=2) | {"target": {"sil": 2}}
    result = calculate(document, "isa_tr84")
    assert result.verdict == "meets"
    assert "misses it by the more exact time-dependent method, at 1.2E-02" in result.warnings[0]


@pytest.mark.parametrize("method", ["iec61508", "isa_tr84", "smith", "split_coverage", "pds"])
def test_every_formula_warns_outside_its_range(method):
    assert warned(calculate(single(lambda_du=2.5e-5), method), "above 0.2 for E0")


@pytest.mark.parametrize("method", [method for method in METHODS if method != "isa_tr84"])
def test_every_pfh_says_that_it_leaves_a_bypass_out(method):
    result = calculate(single(test_bypass_h=4) | {"mode": "high_demand"}, method)
    assert warned(result, "PFH does not count demands")


@pytest.mark.parametrize("method", [method for method in METHODS if method != "pds"])
def test_a_company_table_scales_beta_and_beta_d(method):
    keys = {"lambda_dd": 1e-5, "mttr_h": 8}
    scaled = sif(voted("2oo7", 0.04, **keys), beta_scaling="custom", beta_table={"2oo7": 2.5})
    assert calculate(scaled, method).pfd_avg == close(
        calculate(sif(voted("2oo7", 0.1, **keys)), method).pfd_avg
    )


def like_sif(rng):
    subsystems = []
    for number in range(2):
        count, coverage = rng.randint(1, 4), rng.uniform(0.6, 1)
        vote = rng.choice([f"{rng.randint(1, count)}oo{count}"] * 5 + ["1oo2D"])
        keys = {"lambda_du": 10 ** rng.uniform(-9, -3), "lambda_dd": 10 ** rng.uniform(-8, -4), "mttr_h": 24}
        subsystems.append(
            voted(vote, rng.choice([0, 0.05, 0.3]), f"S{number}", test_coverage=coverage, **keys)
        )
    return sif(*subsystems)


def pfd_by_method(document):
    result = json.loads(json.dumps(calculate(document, detail=True).as_dict(), allow_nan=False))
    return {entry["method"]: entry["pfd_avg"] for entry in result["methods"] if entry["reason"] is None}


@pytest.mark.parametrize(("key", "factor"), [("lambda_du", 1.7), ("test_coverage", 0.7)])
def test_under_every_method_a_higher_rate_or_a_lower_coverage_never_lowers_pfd(key, factor):
    rng = random.Random(key)
    for _ in range(25):
        document = like_sif(rng)
        before = pfd_by_method(document)
        for member in document["subsystems"][0]["members"]:
            member[key] *= factor
        for method, after in pfd_by_method(document).items():
            assert 0 <= before[method] * (1 - 1e-6) <= after <= 1, method


def test_under_every_method_the_order_of_members_does_not_matter():
    for rng, document in random_sifs(20):
        shuffled = copy.deepcopy(document)
        shuffle(rng, shuffled["subsystems"])
        assert pfd_by_method(shuffled) == close(pfd_by_method(document))


@pytest.mark.parametrize("vote", ["1oo32", "16oo32", "32oo32"])
@pytest.mark.parametrize("rate", [0, 1e-300, 1])
def test_extreme_inputs_give_probabilities_or_a_reason(vote, rate):
    keys = {"lambda_du": rate, "lambda_dd": rate, "mttr_h": 1e9, "test_interval_h": 1e9}
    figures = pfd_by_method(sif(voted(vote, 1.0, **keys), voted("1oo2", 0, "P", **keys), mission_time_h=1e9))
    assert "iec61508" in figures
    assert all(0 <= pfd <= 1 for pfd in figures.values())


def test_hourly_tests_for_fifty_years_need_little_memory_under_every_method():
    keys = {"test_interval_h": 1, "test_coverage": 0.9}
    document = sif(voted("1oo2", 0.1, **keys), mission_time_h=50 * YEAR)
    tracemalloc.start()
    figures = pfd_by_method(document)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6
    assert figures.keys() == METHODS.keys()
    assert figures["markov"] == close(figures["time_dependent"], 1e-4)


def test_the_chain_refuses_work_beyond_its_limit():
    elements = (element(f"E{n}", test_interval_h=100 + n**0.5) for n in range(100))
    with pytest.raises(MethodNotApplicable, match="beyond the limit"):
        calculate(sif(series(*elements)), "markov")


def test_no_method_loads_scipy():
    code = f"import sys, calculations.calc_command as c; c.calculate({single()!r}, detail=True); "
    subprocess.run([sys.executable, "-c", code + "assert 'scipy' not in sys.modules"], check=True)
