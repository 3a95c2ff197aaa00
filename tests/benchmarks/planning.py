"""The planner beside exhaustive search, and on 2,000 SIFs: python -m tests.benchmarks.planning [PART…]

The parts are `small`, `command` and `unlike`. Exits with 1 if a target is missed.
"""

import json
import random
import resource
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from tqdm import tqdm

from calculations.engine import calculate
from calculations.engine.planning import ALLOWED_H, Rules, plan_tests
from tests.benchmarks.reports import PLANT, write_plant
from tests.calculations.planning import small_plants as plants
from tests.calculations.planning.small_plants import effort, element, sif, vote
from tests.live.site import ROOT, Site

SIFS, SMALL_PLANTS = 2000, 200
# The search was tuned on the seeds below this.
FIRST_SEED = 1000
MOST_SECONDS, WIDEST_GAP = 300, 0.02


@contextmanager
def stopwatch(what):
    def now():
        own, others = (resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
        return time.perf_counter(), sum(usage.ru_utime + usage.ru_stime for usage in (own, others))

    start, taken = now(), []
    yield taken
    taken += [end - begin for begin, end in zip(start, now(), strict=True)]
    print(f"{what}: {taken[0]:.0f} s wall, {taken[1]:.0f} s processor", flush=True)


def small():
    gaps, impossible, missed = [], 0, 0
    for seed in tqdm(range(FIRST_SEED, FIRST_SEED + SMALL_PLANTS), "Small plants", leave=False, disable=None):
        cases, tags = plants.random_plant(seed, 7, 5)
        best, plan = plants.least_effort(cases, tags, ALLOWED_H), plan_tests(cases, tags, Rules())
        saved = all(each.status == "meets" for each in plan.sifs)
        impossible += best is None
        missed += saved != (best is not None)
        if saved and best:
            gaps.append(effort(tags, plan.intervals_h) / best - 1)
    print(
        f"{len(gaps)} small plants: {sum(gap < 1e-5 for gap in gaps)} at the least effort, the worst "
        f"{max(gaps):.1%} above it. {impossible} more have no plan that saves all; {missed} were misjudged."
    )
    return max(gaps) <= WIDEST_GAP and not missed


def command():
    """The demo's SIFs under new names, through the database and the command."""
    with tempfile.TemporaryDirectory() as name:
        (tables := Path(name) / "tables").mkdir()
        write_plant(tables, SIFS)
        site = Site(Path(name))
        site.run("import", str(ROOT / "fixtures" / "library"), str(tables), "--approve")
        with stopwatch(f"sildata plan-tests, {SIFS:,} SIFs of the demo's designs") as taken:
            plan = json.loads(site.run("plan-tests", "--plant", PLANT, "--json").stdout)
        site.close()
    print(f"  {len(plan['tags']):,} tags, {len(plan['unreachable'])} SIFs unreachable")
    return taken[0] < MOST_SECONDS


def unlike_plant(count):
    """No two SIFs have the same rates, each PLC serves 50, and every fourth shares its neighbour's valves."""
    rng, cases = random.Random(1), []

    def channels(number, count, **rates):
        drawn = {prefix: rate * rng.lognormvariate(0, 0.5) for prefix, rate in rates.items()}
        months = rng.choice([12, 24])
        return [
            vote(
                "series",
                *(element(f"{p}-{number}{c}", r, months, test_coverage=0.95) for p, r in drawn.items()),
                beta=0,
            )
            for c in "ABC"[:count]
        ]

    for number in range(count):
        if number % 4 != 1:
            valves = vote("1oo2", *channels(number, 2, XY=6e-7, XV=1.5e-6), beta=0.1)
        sensors = vote("2oo3", *channels(number, 3, PT=3e-7, IS=5e-8))
        case = sif(f"S{number}", sensors, element(f"PLC-{number // 50}", 2e-8), valves)
        case.document["target"] = {
            "sil": 2,
            "pfd": min(calculate(case.document).pfd_avg * rng.uniform(0.7, 1.6), 0.009),
        }
        cases.append(case)
    return cases, plants.tags_of(cases)


def unlike():
    cases, tags = unlike_plant(SIFS)
    with stopwatch("Baseline: calculating each of them once"):
        for case in cases:
            calculate(case.document)
    with (
        stopwatch(f"The engine, {SIFS:,} SIFs that all differ") as taken,
        tqdm(total=1, leave=False, disable=None) as bar,
    ):
        plan = plan_tests(cases, tags, Rules(), progress=lambda share: bar.update(share - bar.n))
    met = [sum(getattr(each, side).meets_target for each in plan.sifs) for side in ("before", "after")]
    before = effort(tags, {tag.name: tag.interval_h for tag in tags})
    print(
        f"  {len(tags):,} tags, {before:,.0f} → {effort(tags, plan.intervals_h):,.0f} tests a year, "
        f"{met[0]} → {met[1]} meet"
    )
    cases, tags = unlike_plant(20)
    coarse, fine = (effort(tags, plan_tests(cases, tags, Rules(), tries=n).intervals_h) for n in (50, 2000))
    print(f"  On 20 of them, the coarsest search needs {coarse / fine - 1:.1%} more effort than the finest")
    return taken[0] < MOST_SECONDS


if __name__ == "__main__":
    parts = {part.__name__: part for part in (small, command, unlike)}
    sys.exit(not all([parts[name]() for name in sys.argv[1:] or parts]))  # noqa: C419 - run them all
