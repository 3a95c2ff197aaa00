"""One good channel must not hide the common cause of the others."""

import itertools
import json
import math
import random
from pathlib import Path

import numpy as np
import pytest

from calculations.engine import METHODS, MethodNotApplicable, calculate, fault_tree, parse_sif
from calculations.engine.as_operated import Service, follow
from calculations.engine.methods.time_dependent.samples import Sampler
from tests.calculations.engine.documents import YEAR, close, element, group, series, sif, warned

CASES = json.loads((Path(__file__).parent / "cases/voting.json").read_text())
# So small that independent failures vanish beside the common cause.
TINY = 1e-13
VOTES = [(2, 3), (2, 3), (2, 4), (3, 4), (3, 5)]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["sif"]["name"])
def test_the_voting_cases(case):
    result = calculate(case["sif"], case["method"]).as_dict()
    assert {key: result[key] for key in case["expected"]} == close(case["expected"], case["tolerance"])


def random_data(rng, fixed):
    extras = [
        {"test_coverage": 0.8},
        {"lambda_dd": 10 ** rng.uniform(-7, -5)},
        {"partial_interval_h": 2190, "partial_coverage": 0.5},
        {"first_test_h": rng.uniform(100, 700)},
        {"life_h": 3 * YEAR},
        *([{"pfd_fixed": 1e-4}, {"pfd_fixed": 10 ** rng.uniform(-5, -3), "lambda_du": 0}] if fixed else ()),
    ]
    data = {"lambda_du": 10 ** rng.uniform(-9, -5.5), "test_interval_h": rng.choice([730, YEAR, 2 * YEAR])}
    return data | {"mttr_h": 8} | {k: v for extra in extras if rng.random() < 0.25 for k, v in extra.items()}


def random_channels(rng, count, *, like=False, fixed=False):
    shared, length = [random_data(rng, fixed) for _ in range(2)], rng.choice([1, 1, 2])
    return [
        series(
            *(element(f"{n}-{i}", **shared[i] if like else random_data(rng, fixed)) for i in range(length))
        )
        for n in range(count)
    ]


@pytest.mark.parametrize("method", METHODS)
def test_a_group_is_never_better_than_the_1ook_of_any_k_of_its_channels(method):
    rng, compared = random.Random(method), 0
    for trial in range(30):
        (m, n), beta = rng.choice(VOTES), rng.choice([0, 0.02, 0.1])
        channels, k = random_channels(rng, n, like=trial % 3 == 0, fixed=trial % 3 == 1), n - m + 1
        try:
            whole = calculate(sif(group(f"{m}oo{n}", *channels, beta=beta)), method).pfd_avg
        except MethodNotApplicable:
            continue
        for some in itertools.combinations(channels, k):
            assert whole >= calculate(sif(group(f"1oo{k}", *some, beta=beta)), method).pfd_avg * (1 - 1e-6)
        compared += 1
    assert compared >= 5


@pytest.mark.parametrize("seed", range(20))
def test_a_2oo3_tends_to_the_1oo2_of_the_other_two_as_one_channel_improves(seed):
    rng = random.Random(seed)
    two, beta = random_channels(rng, 2), rng.choice([0, 0.02, 0.1])
    limit = calculate(sif(group("1oo2", *two, beta=beta)))
    steps = [
        calculate(sif(group("2oo3", *two, element("C", rate), beta=beta)))
        for rate in (1e-5, 1e-7, 1e-9, 1e-24)
    ]
    assert all(worse.pfd_avg >= better.pfd_avg for worse, better in itertools.pairwise(steps))
    assert (steps[-1].pfd_avg, steps[-1].pfh) == close((limit.pfd_avg, limit.pfh), 1e-5)


def test_split_coverage_tends_to_its_own_formula_for_a_diverse_pair():
    document = sif(group("2oo3", element("A", 1e-6), element("B", 4e-6), element("C", 1e-24), beta=0.1))
    expected = 0.9**2 * 4e-12 * YEAR**2 / 3 + 0.1 * 2e-6 * YEAR / 2
    assert calculate(document, "split_coverage").pfd_avg == close(expected)


@pytest.mark.parametrize("seed", range(10))
def test_the_samples_the_picture_and_the_calendar_use_the_same_model(seed):
    rng = random.Random(seed)
    m, n = rng.choice(VOTES)
    model = parse_sif(sif(group(f"{m}oo{n}", *random_channels(rng, n, fixed=True), beta=0.1)))
    expected, end_h = calculate(model).pfd_avg, model.mission_time_h
    rates = {e.tag: np.array([e.lambda_du]) for e in model.elements}
    services = {e.tag: Service.as_designed(e, 0, end_h) for e in model.elements}
    assert Sampler(model, {}, pfh=False).measures(rates)[0] == close(expected, 1e-6)
    assert fault_tree(model)["probability"] == close(expected, 1e-6)
    assert follow(model, services, 0, end_h).measures().pfd_avg == close(expected, 1e-6)


@pytest.mark.parametrize("m", range(1, 8))
def test_the_common_cause_is_the_geometric_mean_of_the_k_largest_rates(m):
    """Of the rates 2⁰ to 2⁷, that is 2 to the mean of the exponents from m − 1 to 7."""
    channels = (element(f"E{power}", 1e-18 * 2**power) for power in (3, 7, 0, 5, 1, 6, 2, 4))
    expected = 0.1 * 1e-18 * 2 ** ((m + 6) / 2) * YEAR / 2
    assert calculate(sif(group(f"{m}oo8", *channels, beta=0.1))).pfd_avg == close(expected)


def test_each_sample_takes_its_own_worst_channels():
    model = parse_sif(sif(group("2oo3", *(element(tag, TINY) for tag in "ABC"), beta=0.1)))
    rates = dict(zip("ABC", TINY * np.array([[1, 9], [4, 1], [16, 4]]), strict=True))
    expected = [0.1 * TINY * factor * YEAR / 2 for factor in (8, 6)]
    assert Sampler(model, {}, pfh=False).measures(rates).tolist() == close(expected, 1e-5)


def fixed(tag, pfd, **keys):
    return element(tag, 0, pfd_fixed=pfd, **keys)


def test_a_fixed_pfd_beside_a_rate_enters_the_common_cause_as_a_rate():
    pair = group("1oo2", element("A", TINY), fixed("B", 4 * TINY * YEAR / 2), beta=0.1, name="Valves")
    result = calculate(sif(pair), detail=True)
    assert result.pfd_avg == close(0.1 * 2 * TINY * YEAR / 2, 1e-5)
    assert result.detail.contributions[0].kind == "common_cause"
    assert any("of Valves, a fixed PFD counts as the rate 2·PFD/T" in text for text in result.assumptions)
    assert not warned(result, "no undetected common-cause failure")


def test_staggered_tests_do_not_shrink_the_common_cause_of_two_fixed_pfds():
    channels = fixed("A", 1e-9), fixed("B", 1e-9, first_test_h=YEAR / 2), element("C", 1e-20)
    assert calculate(sif(group("2oo3", *channels, beta=0.1))).pfd_avg == close(1e-10, 1e-5)


def test_like_channels_keep_a_fixed_pfd_that_no_test_changes():
    channels = (element(tag, TINY, pfd_fixed=1e-9, test_coverage=0) for tag in "AB")
    expected = 0.1 * (1e-9 + TINY * 10 * YEAR / 2)
    assert calculate(sif(group("1oo2", *channels, beta=0.1))).pfd_avg == close(expected, 1e-5)


@pytest.mark.parametrize(("vote", "expected"), [("1oo3", True), ("2oo3", False)])
def test_a_channel_that_cannot_fail_is_flagged_only_where_it_removes_the_common_cause(vote, expected):
    document = sif(group(vote, element("A"), element("B"), element("C", 0), beta=0.1))
    assert warned(calculate(document), "no undetected common-cause failure") is expected


def trips(tag, rate):
    return element(tag, lambda_su=rate)


@pytest.mark.parametrize(("method", "factor"), [("time_dependent", 1), ("iec61508", 1), ("pds", 2)])
def test_the_common_cause_of_trips_comes_from_the_channels_that_trip_most(method, factor):
    document = sif(group("2oo3", trips("A", 1e-6), trips("B", 4e-6), trips("C", 0), beta=0.1))
    assert calculate(document, method).spurious_trip_rate == close(factor * 0.1 * 2e-6)


@pytest.mark.parametrize("method", ["time_dependent", "pds"])
@pytest.mark.parametrize(("vote", "rate"), [("2oo2", 2e-6), ("series", 5e-6)])
def test_a_nested_group_brings_the_rate_of_its_channels_and_not_of_its_vote(method, vote, rate):
    inner = group(vote, trips("A", 1e-6), trips("B", 4e-6))
    result = calculate(sif(group("2oo2", inner, trips("C", 1e-6), beta=0.1)), method)
    assert result.spurious_trip_rate == close(0.1 * math.sqrt(rate * 1e-6))


@pytest.mark.parametrize(("years", "expected"), [(1, False), (2, True)])
def test_a_fixed_pfd_that_gains_from_a_longer_interval_is_flagged(years, expected):
    pair = group("1oo2", element("A"), fixed("B", 4e-3, test_interval_h=years * YEAR), beta=0.1)
    assert warned(calculate(sif(pair)), "fixed PFD of B enters the common cause") is expected


def test_the_effective_age_understates_a_shock_to_channels_of_unlike_coverage():
    """A known limit, which docs/validation.md quotes. The shock model keeps each kind of failure apart."""
    regimes = [(1, 4 * YEAR), (1, 4 * YEAR), (0.7, 2190), (0.7, 2190)]
    channels = (
        element(f"E{n}", TINY, test_coverage=c, test_interval_h=t) for n, (c, t) in enumerate(regimes)
    )
    # Over ten years: a covered shock lasts as long as the four-year tests, and any other for the mission.
    shock = 0.1 * TINY * YEAR * (0.7 * 1.8 + 0.3 * 5)
    assert calculate(sif(group("3oo4", *channels, beta=0.1))).pfd_avg / shock == close(0.82, 0.01)


@pytest.mark.parametrize(
    ("method", "rates", "words"),
    [("isa_tr84", [1e-6] * 4, "as 1oo2 or 1oo3"), ("split_coverage", [1e-6, 1e-6, 1e-8], "beyond SILcet")],
)
def test_a_formula_that_may_come_from_fewer_channels_says_so(method, rates, words):
    channels = [element(f"E{n}", rate) for n, rate in enumerate(rates)]
    for m, expected in ((len(rates) - 1, True), (len(rates), False)):
        result = calculate(sif(group(f"{m}oo{len(rates)}", *channels, beta=0.1)), method, detail=True)
        assert any(words in text for text in result.assumptions) is expected
