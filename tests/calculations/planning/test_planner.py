"""The planner alone. With λDU 1E-06 and no repair time, a device's PFDavg is just under λT/2."""

import random

import pytest

from calculations.engine import calculate
from calculations.engine.planning import ALLOWED_H, MONTH_H, PlanError, PlannedTag, Rules, plan_tests, sweeps
from tests.calculations.planning import small_plants as plants
from tests.calculations.planning.small_plants import effort, element, result_with, sif, tags_of, vote

SIL_1, SIL_2, SIL_3 = ({"sil": level} for level in (1, 2, 3))


def plan(*cases, hours=None, **rules):
    return plan_tests(cases, tags_of(cases, hours), Rules(**rules), samples=256)


def months(found):
    return {tag: hours / MONTH_H for tag, hours in found.intervals_h.items()}


def assert_near_least(cases, tags, found, **options):
    best = plants.least_effort(cases, tags, ALLOWED_H, **options)
    assert all(each.status == "meets" for each in found.sifs) == (best is not None)
    if best:
        assert best - 1e-9 <= effort(tags, found.intervals_h) <= 1.02 * best
        assert all(result_with(case, found.intervals_h).meets_target for case in cases)


@pytest.mark.parametrize("seed", range(20))
def test_the_effort_is_within_two_percent_of_exhaustive_search(seed):
    cases, tags = plants.random_plant(seed)
    assert_near_least(cases, tags, plan_tests(cases, tags, Rules()))


@pytest.mark.parametrize("seed", range(20, 30))
def test_even_the_coarse_search_of_a_large_plant_saves_every_sif_that_can_be_saved(seed):
    cases, tags = plants.random_plant(seed)
    found = plan_tests(cases, tags, Rules(), tries=10)
    saved = all(result_with(case, found.intervals_h).meets_target for case in cases)
    assert saved == (plants.least_effort(cases, tags, ALLOWED_H) is not None)


@pytest.mark.parametrize("method", ["time_dependent", "iec61508", "pds", "markov"])
def test_chains_in_redundant_channels_are_planned_by_the_sifs_own_method(method):
    chains = (vote("series", element(f"XY{c}", 1e-6), element(f"XV{c}", 3e-6), beta=0) for c in "AB")
    cases = [sif("S", vote("1oo2", *chains), target={"sil": 2, "pfd": 1.5e-3}, method=method)]
    tags = tags_of(cases, {"XVA": 4, "XVB": 4})
    assert_near_least(cases, tags, plan_tests(cases, tags, Rules()))


def test_a_second_limit_on_hidden_spurious_trips_is_kept():
    sensors = vote(
        "2oo2", *(element(c, 1e-8, lambda_su=5e-6) for c in "AB"), latent_safe_failures=True, beta=0
    )
    # 2λ²·T/2 is 2.2E-07 per hour at 12 months.
    cases = [sif("S", sensors, element("V", 1e-7), target={"sil": 2, "spurious_trip_rate": 2.3e-7 + 1e-7})]
    found = plan(*cases)
    assert months(found) == {"A": 12, "B": 12, "V": 24}
    assert_near_least(cases, tags_of(cases), found)


def test_an_interval_is_never_more_than_doubled():
    assert months(plan(sif("S", element("A", 1e-9, 6), element("B", 1e-9, 20), target=SIL_1))) == {
        "A": 12,
        "B": 36,
    }


def test_a_tag_that_no_allowed_interval_is_open_to_keeps_its_own():
    assert months(plan(sif("S", element("A", months=1), target=SIL_1))) == {"A": 1}


def test_a_shared_tag_gets_the_interval_of_its_strictest_sif():
    shared = element("A", 2e-6)  # 8.8E-03 at 12 months
    assert months(plan(sif("S1", shared, target=SIL_1), sif("S2", shared, target=SIL_2))) == {"A": 12}


def test_the_dearer_test_is_the_one_that_is_put_off():
    case = sif("S", element("A"), element("B"), target={"sil": 1, "pfd": 0.0132})  # 36 months between them
    assert months(plan(case, hours={"A": 10})) == {"A": 24, "B": 12}
    assert months(plan(case)) == {"A": 18, "B": 18}


def test_fixed_intervals_and_sets_are_kept():
    case = sif("S", element("A", 1e-8), element("B", 1e-8), element("C", 2e-6), target=SIL_2)
    found = plan(case, fixed_h={"A": 5 * MONTH_H}, together=[["B", "C"]])
    assert months(found) == {"A": 5, "B": 12, "C": 12}


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"fixed_h": {"A": 36 * MONTH_H}}, "more than twice"),
        ({"fixed_h": {"A": 24 * MONTH_H}}, "S would miss its target"),
        ({"fixed_h": {"A": 730.0, "B": 1460.0}, "together": [["A", "B"]]}, "fixed at different"),
    ],
)
def test_fixed_intervals_that_cannot_be_kept_are_refused(rules, words):
    with pytest.raises(PlanError, match=words):
        plan(sif("S", element("A", 2e-6), element("B", 1e-9), target=SIL_2), **rules)


def test_a_margin_divides_the_limit():
    case = sif("S", element("A"), target=SIL_2)
    assert (months(plan(case)), months(plan(case, margin=2))) == ({"A": 24}, {"A": 12})


def test_a_required_confidence_holds_the_upper_bound_under_the_limit():
    # Error factor 3: the 90% bound is 1.88 times the mean, so λT/2 must stay under 5.3E-03.
    case = sif("S", element("A", uncertainty={"error_factor": 3}), target=SIL_2)
    found = plan(case, confidence=0.9)
    assert months(found) == {"A": 12}
    assert found.sifs[0].after.uncertainty.p_meets_target >= 0.9
    assert months(plan(sif("S", element("A"), target=SIL_2, architecture_route="2h"))) == {"A": 12}


def test_a_bypassed_test_is_not_made_more_frequent_than_helps():
    # λT/2 + 48 h/T: 1.2E-02 at 6 months, 9.9E-03 at 12, 1.02E-02 at 18.
    found = plan(sif("S", element("A", months=6, test_bypass_h=48), target=SIL_2))
    assert (months(found), found.sifs[0].before.verdict, found.sifs[0].status) == (
        {"A": 12},
        "misses",
        "meets",
    )


def test_no_proof_test_is_planned_more_often_than_the_partial_test():
    valve = element("A", 5e-6, partial_interval_h=6 * MONTH_H, partial_coverage=0.1)  # needs 3 months
    [outcome] = (found := plan(sif("S", valve, target=SIL_2))).sifs
    assert (months(found), outcome.status) == ({"A": 12}, "unreachable")


@pytest.mark.parametrize("target", [{}, {"spurious_trip_rate": 1e-3}, SIL_3])
def test_a_sif_that_cannot_be_planned_for_gets_no_worse(target):
    shared = element("PLC", 1e-8, months=9)
    found = plan(
        sif("Easy", shared, element("A"), target=SIL_1), sif("Other", shared, element("B"), target=target)
    )
    assert months(found) == {"PLC": 9, "A": 24, "B": 12}
    assert found.sifs[1].after.pfd_avg == found.sifs[1].before.pfd_avg


def test_a_tag_of_a_sif_without_a_result_only_gains_tests():
    case = sif("S", element("A", 1.4e-6, months=24), target=SIL_2)  # 18 months would do
    found = plan_tests([case], [PlannedTag("A", 24 * MONTH_H, unchecked=True)], Rules())
    assert months(found) == {"A": 12}


def test_saving_one_sif_never_costs_another_its_target():
    shared = element("A", test_bypass_h=48)
    # The first meets its target only at 12 months. The second's βλT/2 wants 3, which B cannot give.
    partner = element("B", partial_interval_h=12 * MONTH_H, partial_coverage=0.1)
    unsound = sif("Unsound", vote("1oo2", shared, partner, beta=0.5), target={"sil": 2, "pfd": 1e-3})
    assert plan(unsound).sifs[0].status == "meets"
    found = plan(sif("Sound", shared, target=SIL_2), unsound)
    assert [each.status for each in found.sifs] == ["meets", "unreachable"]
    assert "would harm another SIF" in found.sifs[1].reasons[0]


def test_an_unreachable_sif_is_told_what_would_save_it():
    # Half its failures wait for the 10-year mission to end: 2.2E-02, and 4.4E-03 with a 2-year overhaul.
    [outcome] = plan(sif("S", vote("1oo1", element("V", test_coverage=0.5), name="Valve"), target=SIL_2)).sifs
    assert "against a limit of 1.0E-02" in outcome.reasons[0]
    remedies = {remedy.levers: remedy for remedy in outcome.remedies}
    assert set(remedies) == {("coverage",), ("overhaul",), ("redundancy",)}
    assert remedies["coverage",].text == "Raise the proof-test coverage in Valve to 95%"
    assert remedies["coverage",].value == pytest.approx(1e-6 * (0.95 * 4380 + 0.05 * 43800), rel=0.01)
    assert remedies["overhaul",].text == "Overhaul Valve every 2 years"


def test_a_weak_architecture_is_named_and_only_a_channel_saves_it():
    [outcome] = plan(sif("S", vote("1oo1", element("V", 1e-8), name="Valve"), target=SIL_3)).sifs
    assert outcome.reasons == ("The architecture of Valve does not allow the target SIL.",)
    assert [remedy.levers for remedy in outcome.remedies] == [("redundancy",)]


def test_a_channel_can_be_added_to_a_1oo2d_group_that_gives_its_k():
    pair = vote("1oo2D", element("A", 1e-9), element("B", 1e-9), comparison_efficiency=0.9)
    pair["members"] = [each | {"systematic_capability": 4} for each in pair["members"]]
    [outcome] = plan(sif("S", pair, target={"sil": 4})).sifs
    assert [remedy.levers for remedy in outcome.remedies] == [("redundancy",)]


def test_a_channel_added_to_a_1oo1d_group_still_trips_on_detection():
    # Two tripping channels give 2E-05 spurious trips an hour, which is over the limit; one gives 1E-05.
    single = vote("1oo1D", element("V", 1e-8, lambda_dd=1e-5))
    for limit, remedies in ((1.5e-5, 0), (3e-5, 1)):
        [outcome] = plan(sif("S", single, target=SIL_3 | {"spurious_trip_rate": limit})).sifs
        assert len(outcome.remedies) == remedies


def test_progress_rises_to_the_whole():
    cases, tags = plants.random_plant(1)
    shares = []
    plan_tests(cases, tags, Rules(), progress=shares.append)
    assert shares == sorted(shares)
    assert shares[-1] == pytest.approx(1)


def test_the_longest_interval_of_one_sif_is_where_its_curve_meets_the_limit():
    # λ·T/2 reaches 1E-02 at 27.4 months in all; beside B's 12 months, A may have 42.8.
    case = sif("S", vote("1oo1", element("A", 5e-7), name="Sensor"), element("B", 5e-7), target=SIL_2)
    case.document["mission_time_h"] = 1000 * 8760
    whole, sensor, _ = sweeps(case)
    assert (whole.longest_months, sensor.subsystem, sensor.longest_months) == (27, "Sensor", 43)
    assert whole.values[12] == pytest.approx(4.38e-3, rel=0.01)


def test_the_sweep_names_shorter_intervals_that_miss():
    [whole] = sweeps(sif("S", element("A", test_bypass_h=24), target=SIL_2))
    assert whole.longest_months > 24
    # λT/2 + 24 h/T is 1.2E-02 at 3 months and 1.01E-02 at 24. At 25, the mission holds one test less.
    assert whole.gaps == (1, 2, 3, 24)


@pytest.mark.parametrize("seed", range(30))
def test_whatever_the_mix_each_sif_meets_its_target_or_is_no_worse(seed):
    rng, (cases, tags) = random.Random(seed), plants.random_plant(seed, 8, 5)
    for case in cases:
        pfh = calculate(case.document).pfh
        case.document.update(
            rng.choice(
                [
                    {},
                    {"target": {}},
                    {"target": {"sil": 1, "pfd": case.document["target"]["pfd"] / 4}},
                    {"target": {"sil": 1, "pfh": pfh * rng.uniform(0.9, 1.2)}, "mode": "high_demand"},
                ]
            )
        )
    rules = Rules(
        allowed_h=rng.choice([ALLOWED_H, (5 * MONTH_H, 9 * MONTH_H, 30 * MONTH_H)]),
        together=[[tag.name for tag in rng.sample(tags, 2)]] * rng.randint(0, 1),
        margin=rng.choice([1, 1.3]),
    )
    found = plan_tests(cases, tags, rules, tries=rng.choice([10, 200]))
    assert all(found.intervals_h[tag.name] <= 2 * tag.interval_h for tag in tags)
    for case, outcome in zip(cases, found.sifs, strict=True):
        before, after = calculate(case.document), result_with(case, found.intervals_h)
        measure = "pfh" if "mode" in case.document else "pfd_avg"
        if outcome.status == "meets":
            assert after.meets_target and after.margin >= rules.margin
        else:
            assert getattr(after, measure) <= getattr(before, measure) * (1 + 1e-9)
            assert bool(outcome.reasons) == bool(case.document["target"])


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"target": SIL_1, "response_time_s": 9, "process_safety_time_s": 8}, "process safety time"),
        ({"target": {"pfh": 1e-7}}, "no limit for PFDavg"),
    ],
)
def test_a_sif_that_misses_on_something_other_than_its_measure_is_named_and_held(more, words):
    found = plan(sif("S", element("A"), **more))
    assert (found.sifs[0].status, months(found)) == ("unreachable", {"A": 12})
    assert words in " ".join(found.sifs[0].reasons)


@pytest.mark.parametrize("lambda_du", [0, 1e-8])
def test_a_plan_does_not_buy_its_target_by_testing_a_fixed_pfd_less_often(lambda_du):
    """With B at 24 months the common cause β·√(λ·2·PFD/T)·T/2 would fall from 4.4E-04 to 3.1E-04."""
    pair = vote("1oo2", element("A"), element("B", lambda_du, pfd_fixed=4.38e-3), beta=0.1)
    found = plan(sif("S", pair, target={"pfd": 4e-4}), allowed_h=(6 * MONTH_H, 12 * MONTH_H, 24 * MONTH_H))
    assert found.sifs[0].status == "meets" and found.unpriced == ("B",)
    assert months(found)["B"] <= 12


def test_only_a_tag_with_no_rate_is_held_outside_a_common_cause():
    case = sif("S", element("A", 1e-8, pfd_fixed=1e-4), element("B", 0, pfd_fixed=1e-4), target=SIL_1)
    assert months(plan(case)) == {"A": 24, "B": 12}
    assert months(plan(case, fixed_h={"B": 24 * MONTH_H})) == {"A": 24, "B": 24}
