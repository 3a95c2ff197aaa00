"""Seeded plants small enough to search exhaustively, and that search. All rates are illustrative."""

import random
from functools import cache
from itertools import product

from calculations.engine import MethodNotApplicable, calculate
from calculations.engine.planning import MONTH_H, Case, PlannedTag

MISSION_H = 120 * MONTH_H


def element(tag, lambda_du=1e-6, months=12, **more):
    sound = {"type": "A", "systematic_capability": 3, "mttr_h": 0, "lambda_su": 1e-7}
    return {"tag": tag, "lambda_du": lambda_du, "test_interval_h": months * MONTH_H, **sound, **more}


def vote(voting, *members, **more):
    return {"vote": voting, "members": list(members), **({"beta": 0.05} if len(members) > 1 else {}), **more}


def sif(name, *subsystems, method="time_dependent", **more):
    groups = [part if "vote" in part else vote("1oo1", part) for part in subsystems]
    return Case({"name": name, "mission_time_h": MISSION_H, "subsystems": groups, **more}, method)


def elements(node):
    if "tag" in node:
        return [node]
    return [each for member in node.get("members") or node["subsystems"] for each in elements(member)]


def tags_of(cases, hours=None):
    found = {each["tag"]: each for case in cases for each in elements(case.document)}
    return [
        PlannedTag(
            name,
            each["test_interval_h"],
            (hours or {}).get(name, 1.0),
            each.get("partial_interval_h", 0),
            each.get("test_bypass_h", 0),
            "first_test_h" in each,
        )
        for name, each in found.items()
    ]


def retimed(node, intervals):
    if "tag" in node:
        return node | {"test_interval_h": intervals[node["tag"]]}
    key = "members" if "members" in node else "subsystems"
    return node | {key: [retimed(member, intervals) for member in node[key]]}


def result_with(case, intervals, samples=0):
    return calculate(retimed(case.document, intervals), case.method, samples=samples)


def effort(tags, intervals):
    return sum(tag.hours_per_test * 8760 / intervals[tag.name] for tag in tags)


def random_plant(seed, tag_count=6, most_per_sif=4):
    """Three SIFs that share tags, each with a target that some intervals meet and others miss."""
    rng, pool = random.Random(seed), []
    for number in range(tag_count):
        extra = rng.choice([{}, {}, {}, {"test_bypass_h": 8}, {"first_test_h": 2 * MONTH_H}])
        extra = rng.choice([extra] * 5 + [{"partial_interval_h": 6 * MONTH_H, "partial_coverage": 0.5}])
        rate, months, coverage = (
            10 ** rng.uniform(-7, -5.5),
            rng.choice([6, 12, 12, 24]),
            rng.choice([0.9, 1, 1]),
        )
        pool.append(element(f"T{number}", rate, months, test_coverage=coverage, **extra))
    cases = []
    for number in range(3):
        used = rng.sample(pool, rng.randint(2, most_per_sif))
        redundant = rng.randint(0, min(len(used), 3))
        parts = (
            [vote(f"{redundant - 1}oo{redundant}", *used[:redundant]), *used[redundant:]]
            if redundant > 1
            else used
        )
        case = sif(f"S{number}", *parts, architecture_route="1h")
        pfd = calculate(case.document).pfd_avg * rng.uniform(0.8, 1.8)
        # With a SIL stated, the PFD's band asks nothing more of the architecture.
        case.document["target"] = {"sil": 1, "pfd": min(pfd, 0.09)}
        cases.append(case)
    return cases, tags_of(cases, {each["tag"]: rng.choice([1, 2, 4, 8]) for each in pool})


def least_effort(cases, tags, allowed_h, accepts=lambda result: result.meets_target, samples=0):
    """Tries every plan from the cheapest, with nothing but `calculate`. None if no plan saves every SIF."""
    options = [[h for h in allowed_h if tag.partial_interval_h <= h <= 2 * tag.interval_h] for tag in tags]
    names = [tag.name for tag in tags]
    own = [[each["tag"] for each in elements(case.document)] for case in cases]

    @cache
    def meets(index, hours):
        try:
            return accepts(result_with(cases[index], dict(zip(own[index], hours, strict=True)), samples))
        except MethodNotApplicable:
            return False

    plans = sorted(
        (dict(zip(names, each, strict=True)) for each in product(*options)), key=lambda p: effort(tags, p)
    )
    for plan in plans:
        if all(meets(index, tuple(plan[tag] for tag in used)) for index, used in enumerate(own)):
            return effort(tags, plan)
    return None
