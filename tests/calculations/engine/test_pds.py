"""Expected values are derived by hand from the formulas on the method's page."""

import pytest

from calculations.engine import MethodNotApplicable, calculate
from tests.calculations.engine.documents import YEAR, close, element, group, sif, single, voted, warned

X = 1e-6 * YEAR
# (λDU + λDD)·MTTR
REPAIR = 1e-5 * 10


def figures(*subsystems, **keys):
    result = calculate(sif(*subsystems, **keys), "pds").as_dict()
    return result | {detail["key"]: detail["value"] for detail in result["method_details"]}


@pytest.mark.parametrize(
    ("vote", "pfd", "pfh", "p_tif", "trips"),
    [
        ("1oo1", X / 2, 1e-6, 1e-3, 2e-6),
        ("2oo2", X, 2e-6, 2e-3, 0.05 * 2e-6),
        ("3oo3", 1.5 * X, 3e-6, 3e-3, 0.025 * 2e-6),
        ("1oo2", 0.05 * X / 2 + X**2 / 3, 5e-8 + X**2 / YEAR, 5e-5, 4e-6),
        ("2oo3", 0.1 * X / 2 + X**2, 1e-7 + 3 * X**2 / YEAR, 1e-4, 0.1 * 2e-6),
        ("1oo3", 0.025 * X / 2 + X**3 / 4, 2.5e-8 + X**3 / YEAR, 2.5e-5, 6e-6),
        ("2oo4", 0.055 * X / 2 + X**3, 5.5e-8 + 4 * X**3 / YEAR, 5.5e-5, 0.14 * 2e-6),
    ],
)
@pytest.mark.parametrize("scaling", ["none", "iec61508", "pds"])
def test_each_vote_takes_its_own_factor_once(scaling, vote, pfd, pfh, p_tif, trips):
    result = figures(voted(vote, 0.05, p_tif=1e-3, lambda_su=2e-6), beta_scaling=scaling)
    keys = ("pfd_avg", "pfd", "pfh", "p_tif", "csu", "spurious_trip_rate")
    assert [result[key] for key in keys] == close([pfd, pfd, pfh, p_tif, pfd + p_tif, trips])


def test_an_imperfect_test_lengthens_the_interval():
    assert figures(voted("1oo2", 0.05, test_coverage=0.9))["pfd"] == close(
        0.025 * 1.9 * X + (1.9 * X) ** 2 / 3
    )


@pytest.mark.parametrize(
    ("vote", "philosophy", "expected"),
    [
        ("1oo1", "continue", REPAIR),
        ("1oo1", "degraded", 0),
        ("1oo2", "shutdown", 0),
        ("1oo2", "degraded", 2 * REPAIR * X / 2),
        ("1oo2", "continue", 2 * REPAIR * X / 2 + 0.05 * REPAIR + REPAIR**2),
        ("2oo3", "degraded", 3 * REPAIR * X),
        ("1oo3", "degraded", 3 * REPAIR * (0.05 * X / 2 + X**2 / 3)),
    ],
)
def test_downtime_for_repair_follows_the_philosophy(vote, philosophy, expected):
    result = figures(voted(vote, 0.05, lambda_dd=9e-6, mttr_h=10, p_tif=1e-4), repair_philosophy=philosophy)
    assert result["dtu_r"] == close(expected)
    assert result["csu_total"] == close(result["csu"] + expected)


@pytest.mark.parametrize(
    ("first_test_h", "expected"), [(YEAR, 4 / YEAR), (YEAR - 4, 4e-6), (YEAR - 1, 8 / YEAR)]
)
def test_downtime_for_testing_depends_on_whether_channels_are_bypassed_together(first_test_h, expected):
    channels = element("A", test_bypass_h=4), element("B", test_bypass_h=4, first_test_h=first_test_h)
    result = figures(group("1oo2", *channels, beta=0.05))
    assert result["dtu_t"] == close(expected)
    assert any("total CSU" in warning for warning in result["warnings"])


def test_only_the_systematic_share_is_scaled_to_the_application():
    document = single(random_share=0.4, systematic_factor=3)
    result = figures(*document["subsystems"])
    assert (result["lambda_du_random:E0"], result["lambda_du_systematic:E0"]) == close((4e-7, 1.8e-6))
    assert (result["pfd"], result["pfh"]) == close((2.2 * X / 2, 2.2e-6))
    assert warned(calculate(document), "systematic factor given for E0")


@pytest.mark.parametrize("keys", [{"p_tif": 1e-3}, {"random_share": 0.5, "systematic_factor": 2}])
def test_channels_that_differ_only_in_data_for_pds_are_not_alike(keys):
    with pytest.raises(MethodNotApplicable, match="like channels"):
        figures(group("1oo2", element("A"), element("B", **keys), beta=0.05))


def test_a_company_table_supplies_factors_beyond_six_channels():
    with pytest.raises(MethodNotApplicable, match="C_1oo7"):
        figures(voted("1oo7", 0.05))
    result = figures(voted("1oo7", 0.05), beta_scaling="custom", beta_table={"1oo7": 0.1})
    assert (result["c_1oo7"], result["pfd"]) == close((0.1, 0.005 * X / 2 + X**7 / 8))


def test_a_trip_rate_far_below_that_of_the_other_methods_is_warned_of():
    assert warned(calculate(sif(voted("2oo2", lambda_su=1e-5, mttr_h=8)), "pds"), "PDS spurious trip rate")
    assert not warned(calculate(sif(voted("2oo3", 0.05, lambda_su=1e-5, mttr_h=8)), "pds"), "PDS")


def test_detected_failures_that_trip_count_as_trips():
    assert figures(voted("1oo2", 0.05, lambda_dd=3e-6, dd_trips=True))["spurious_trip_rate"] == close(6e-6)
