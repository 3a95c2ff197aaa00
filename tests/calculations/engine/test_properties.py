"""Properties of the time-dependent method over random SIFs."""

import copy
import itertools
import json
import math
import random

import pytest

from calculations.engine import calculate
from tests.calculations.engine.documents import YEAR, close, element, group, series, sif

# Room for the error of the integration, whose points move with the rates.
SLACK = 1 - 1e-6

seeded = pytest.mark.parametrize("seed", range(10))
TRIALS = 15


def random_element(rng, tag):
    coverage = rng.choice([1, rng.uniform(0.5, 1)])
    extras = [
        {"first_test_h": rng.uniform(100, YEAR)},
        {"life_h": rng.uniform(2, 8) * YEAR},
        {"partial_interval_h": 2190, "partial_coverage": coverage * 0.4},
        {"test_bypass_h": 8},
        {"pfd_fixed": 1e-3},
        {"dd_trips": True},
    ]
    keys = {key: value for extra in extras if rng.random() < 0.2 for key, value in extra.items()}
    return element(
        tag,
        10 ** rng.uniform(-9, -3),
        lambda_dd=10 ** rng.uniform(-8, -4),
        lambda_su=10 ** rng.uniform(-8, -4),
        mttr_h=24,
        test_interval_h=rng.choice([0.5, 1, 3]) * YEAR,
        test_coverage=coverage,
        type=rng.choice("AB"),
        **keys,
    )


def random_group(rng, pick, depth, betas):
    count = rng.randint(1, 4)
    members = [
        random_group(rng, pick, depth - 1, betas) if depth and rng.random() < 0.4 else pick()
        for _ in range(count)
    ]
    if rng.random() < 0.2:
        return series(*members)
    return group(f"{rng.randint(1, count)}oo{count}", *members, beta=rng.choice(betas))


def random_sifs(seed):
    """Each with its elements. Some draw from so few tags that most are shared."""
    rng = random.Random(seed)
    for _ in range(TRIALS):
        pool = [random_element(rng, f"E{number}") for number in range(rng.choice([4, 40]))]
        subsystems = [
            random_group(rng, lambda pool=pool: rng.choice(pool), 2, [0, 0.02, 0.3]) for _ in range(2)
        ]
        yield rng, sif(*subsystems, architecture_route="1h")


def leaves(node):
    return [node] if "tag" in node else [leaf for member in node["members"] for leaf in leaves(member)]


@seeded
def test_results_are_probabilities_and_shares_add_up(seed):
    for _, document in random_sifs(seed):
        result = json.loads(json.dumps(calculate(document, detail=True).as_dict(), allow_nan=False))
        assert 0 <= result["pfd_avg"] * SLACK <= result["pfd_max"] <= 1
        assert 0 <= result["pfh"] <= result["pfh_without_safe_state"]
        assert sum(result["time_in_band"].values()) == close(1)
        assert sum(part["share"] for part in result["contributions"]) == close(1)
        assert all(0 < value <= 1 for value in result["curve"]["pfd"])


@seeded
@pytest.mark.parametrize(("key", "factor"), [("lambda_du", 1.7), ("lambda_dd", 3), ("test_coverage", 0.7)])
def test_a_higher_rate_or_a_lower_coverage_never_lowers_pfd(seed, key, factor):
    for rng, document in random_sifs(seed):
        before = calculate(document).pfd_avg
        rng.choice(leaves(rng.choice(document["subsystems"])))[key] *= factor
        assert calculate(document).pfd_avg >= before * SLACK


def shuffle(rng, members):
    rng.shuffle(members)
    for member in members:
        shuffle(rng, member.get("members", []))


@seeded
def test_the_order_of_members_does_not_matter(seed):
    for rng, document in random_sifs(seed):
        shuffled = copy.deepcopy(document)
        shuffle(rng, shuffled["subsystems"])
        one, other = calculate(document), calculate(shuffled)
        assert (other.pfd_avg, other.spurious_trip_rate) == close((one.pfd_avg, one.spurious_trip_rate), 1e-9)
        assert other.pfh == close(one.pfh, 1e-6)
        assert other.sil == one.sil


def occurs(node, tags, trip):
    """Whether these tags defeat the node, or trip it."""
    if "tag" in node:
        return node["tag"] in tags
    count = sum(occurs(member, tags, trip) for member in node["members"])
    if node["vote"] == "series":
        return count > 0
    m, n = map(int, node["vote"].split("oo"))
    return count >= (m if trip else n - m + 1)


@seeded
def test_shared_tags_agree_with_listing_every_state(seed):
    rng = random.Random(seed)
    for _ in range(TRIALS):
        q = {tag: rng.uniform(0.01, 0.5) for tag in "ABCDEF"}
        w = {tag: rng.uniform(1e-5, 1e-4) for tag in q}
        pool = [element(tag, 0, pfd_fixed=q[tag], lambda_su=w[tag], mttr_h=10) for tag in q]
        top = random_group(rng, lambda pool=pool: rng.choice(pool), 2, [0])
        states = [set(tags) for size in range(7) for tags in itertools.combinations(q, size)]
        failed = [state for state in states if occurs(top, state, trip=False)]
        tripped = [state for state in states if occurs(top, state, trip=True)]
        minimal = [state for state in tripped if not any(other < state for other in tripped)]

        result = calculate(sif(top))
        assert result.pfd_avg == close(
            sum(math.prod(q[t] if t in s else 1 - q[t] for t in q) for s in failed)
        )
        assert result.subsystems[0].fault_tolerance == min(map(len, failed)) - 1
        assert result.spurious_trip_rate == close(
            sum(len(s) * math.prod(w[tag] for tag in s) * 10 ** (len(s) - 1) for s in minimal)
        )


@seeded
def test_no_sif_is_better_than_a_device_that_defeats_it_alone(seed):
    rng = random.Random(seed)
    for _ in range(4 * TRIALS):
        pool = [element(tag, 10 ** rng.uniform(-10, -6)) for tag in "ABCD"]
        top = random_group(rng, lambda pool=pool: rng.choice(pool), 2, [0, 0.1, 0.3])
        x = YEAR * max((e["lambda_du"] for e in pool if occurs(top, {e["tag"]}, trip=False)), default=0)
        assert calculate(sif(top)).pfd_avg >= (x / 2 - x**2 / 6) * SLACK
