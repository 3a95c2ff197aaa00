"""A Monte Carlo simulation of failures, tests and repairs, sharing no code or formula with the engine."""

import math
import random
import statistics

import pytest

from calculations.engine import calculate
from tests.calculations.engine.documents import YEAR, element, group, sif, voted

MISSION_H = 6 * YEAR
HISTORIES = 12_000


def arrivals(rng, rate):
    time_h = 0.0
    while rate and (time_h := time_h + rng.expovariate(rate)) < MISSION_H:
        yield time_h


def next_time(time_h, period_h, first_h=0):
    return first_h + ((time_h - first_h) // period_h + 1) * period_h


def found(kind, time_h, device):
    """The first test or overhaul that can reveal an undetected failure of this kind."""
    times_h = [next_time(time_h, device.get("life_h", MISSION_H))]
    if kind < device.get("test_coverage", 1):
        times_h.append(next_time(time_h, device["test_interval_h"], device.get("first_test_h", 0)))
    if kind < device.get("partial_coverage", 0):
        times_h.append(next_time(time_h, device["partial_interval_h"]))
    return min(times_h)


def outages(rng, subsystem):
    """(start, end, the channels that are out, whether it counts as a dangerous failure)"""
    device, everyone = subsystem["members"][0], range(len(subsystem["members"]))
    diagnostic = subsystem["vote"] == "1oo2D"

    def restored(time_h):
        return time_h + rng.expovariate(1 / device["mttr_h"])

    def struck(beta):
        return [(everyone, beta), *(([channel], 1 - beta) for channel in everyone)]

    for channels, share in struck(subsystem["beta"]):
        for time_h in arrivals(rng, share * device["lambda_du"]):
            kind = rng.random()
            for channel in channels:
                yield time_h, found(kind, time_h, subsystem["members"][channel]), [channel], True
    for channels, share in struck(subsystem["beta"] / 2):
        for time_h in arrivals(rng, share * device.get("lambda_dd", 0)):
            stuck = diagnostic and len(channels) == 1 and rng.random() < 0.02
            yield time_h, restored(time_h), everyone if stuck else channels, stuck
    for channel in everyone:
        for time_h in arrivals(rng, device["lambda_sd"] if diagnostic else 0):
            yield time_h, restored(time_h), [channel], False


def history(rng, subsystems):
    """The share of the mission spent failed, and the dangerous failures per hour."""
    changes = []
    for number, subsystem in enumerate(subsystems):
        for start_h, end_h, channels, dangerous in outages(rng, subsystem):
            changes += [
                (start_h, 1, number, channels, dangerous),
                (min(end_h, MISSION_H), -1, number, channels, False),
            ]
    faults = [[0] * len(subsystem["members"]) for subsystem in subsystems]
    needed = [int(subsystem["vote"][0]) for subsystem in subsystems]
    failed, last_h, down_h, failures = False, 0.0, 0.0, 0
    for time_h, step, number, channels, dangerous in sorted(changes, key=lambda change: change[0]):
        down_h += failed * (time_h - last_h)
        for channel in channels:
            faults[number][channel] += step
        now = any(counts.count(0) < least for counts, least in zip(faults, needed, strict=True))
        failures += dangerous and now and not failed
        failed, last_h = now, time_h
    return down_h / MISSION_H, failures / MISSION_H


REPAIRED = {"mttr_h": 24, "mrt_h": 0}
STROKED = {"test_coverage": 0.85, "partial_interval_h": 2000, "partial_coverage": 0.4, "life_h": 3.5 * YEAR}


@pytest.mark.parametrize(
    "subsystems",
    [
        [voted("2oo3", 0.1, lambda_du=3e-5, lambda_dd=2e-5, test_coverage=0.8, **REPAIRED)],
        [voted("1oo2", 0.2, lambda_du=4e-5, **STROKED), voted("1oo1", 0, "P", lambda_du=4e-6)],
        [voted("1oo2D", 0.05, lambda_du=3e-5, lambda_dd=8e-5, lambda_sd=4e-5, **REPAIRED)],
    ],
    ids=["2oo3", "partial stroke and overhaul", "1oo2D"],
)
def test_a_seeded_simulation_agrees_with_the_fault_tree_and_the_chain(subsystems):
    rng = random.Random(61508)
    histories = [history(rng, subsystems) for _ in range(HISTORIES)]
    document = sif(*subsystems, mission_time_h=MISSION_H)
    for key, values in zip(("pfd_avg", "pfh"), zip(*histories, strict=True), strict=True):
        mean, error = statistics.fmean(values), statistics.stdev(values) / math.sqrt(HISTORIES)
        assert error < 0.02 * mean
        for method in ("time_dependent", "markov"):
            assert abs(getattr(calculate(document, method), key) - mean) < 3 * error, (method, key)


def test_it_agrees_on_a_shock_to_channels_that_are_each_repaired_at_their_own_test():
    dates = ({}, {"first_test_h": 6000}, {"test_interval_h": 730})
    sensors = group("2oo3", *(element(f"E{n}", 2e-5, **keys) for n, keys in enumerate(dates)), beta=0.4)
    rng = random.Random(61508)
    values = [history(rng, [sensors])[0] for _ in range(HISTORIES)]
    mean, error = statistics.fmean(values), statistics.stdev(values) / math.sqrt(HISTORIES)
    assert error < 0.02 * mean
    assert abs(calculate(sif(sensors, mission_time_h=MISSION_H)).pfd_avg - mean) < 3 * error
