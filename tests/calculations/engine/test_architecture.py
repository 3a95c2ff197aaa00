import pytest

from calculations.engine import calculate
from tests.calculations.engine.documents import element, group, series, sif, voted, warned


def allowed(subsystem, route, **keys):
    return calculate(sif(subsystem, architecture_route=route, **keys)).sil.architecture


def device(kind, sff):
    return {"type": kind, "lambda_du": (100 - sff) * 1e-8, "lambda_dd": sff * 1e-8}


# The Route 1H tables of IEC 61508-2, for a fault tolerance of 0, 1 and 2.
@pytest.mark.parametrize(
    ("kind", "sff", "sils"),
    [
        ("A", 59, [1, 2, 3]),
        ("A", 60, [2, 3, 4]),
        ("A", 90, [3, 4, 4]),
        ("A", 99, [3, 4, 4]),
        ("B", 59, [0, 1, 2]),
        ("B", 60, [1, 2, 3]),
        ("B", 90, [2, 3, 4]),
        ("B", 99, [3, 4, 4]),
    ],
)
def test_route_1h_follows_the_table(kind, sff, sils):
    assert [allowed(voted(vote, **device(kind, sff)), "1h") for vote in ("2oo2", "2oo3", "1oo3")] == sils


def test_route_1h_takes_the_lowest_of_a_chain_and_the_m_th_best_of_a_vote():
    members = [element(f"E{sff}", **device("B", sff)) for sff in (50, 90, 60)]
    assert allowed(series(*members), "1h") == 0
    assert allowed(group("2oo3", *members, beta=0.1), "1h") == 2
    assert allowed(group("1oo2", *members[:2], beta=0.1), "1h") == 3


@pytest.mark.parametrize(
    ("route", "sff", "sil"), [("1h", 60, 1), ("1h", 99, 2), ("iec61511", 60, 2), ("iec61511_2003", 60, 1)]
)
def test_a_shared_tag_adds_no_tolerance(route, sff, sil):
    shared = element("XY", **device("B", sff))
    channels = [series(shared, element(tag, **device("B", 60))) for tag in "AB"]
    assert allowed(group("1oo2", *channels, beta=0.1), route) == sil


@pytest.mark.parametrize("route", ["iec61511", "2h"])
@pytest.mark.parametrize(
    ("mode", "sils"),
    [("low_demand", [2, 3, 4, 4]), ("high_demand", [1, 3, 4, 4]), ("continuous", [1, 3, 4, 4])],
)
def test_fault_tolerance_alone_sets_the_limit_of_the_other_routes(route, mode, sils):
    assert [allowed(voted(f"1oo{n}", type="A"), route, mode=mode) for n in (1, 2, 3, 4)] == sils


def test_route_2h_rules_out_a_type_b_device_with_little_diagnostics():
    assert allowed(voted("1oo2", **device("B", 60)), "2h") == 3
    result = calculate(sif(voted("1oo2", **device("B", 59)), architecture_route="2h", target={"sil": 1}))
    assert (result.sil.architecture, result.verdict) == (0, "misses")
    assert warned(result, "rules out E0 and E1")


def test_route_2h_does_not_pass_without_its_confidence():
    result = calculate(
        sif(voted("1oo2", type="A", systematic_capability=3), architecture_route="2h", target={"sil": 1})
    )
    assert result.verdict == "not_assessed"
    assert warned(result, "90% confidence")


@pytest.mark.parametrize(
    ("sff", "prior_use", "sils"),
    [(70, False, [1, 2, 3]), (70, True, [2, 3, 3]), (20, False, [0, 1, 2]), (20, True, [1, 2, 3])],
)
def test_the_2003_table_credits_prior_use_and_debits_mostly_hidden_failures(sff, prior_use, sils):
    keys = device(None, sff) | {"prior_use": prior_use}
    assert [allowed(voted(f"1oo{n}", **keys), "iec61511_2003") for n in (1, 2, 3)] == sils


@pytest.mark.parametrize(("kind", "sff", "sil"), [("B", 55, 0), ("B", 90, 1), ("B", 95, 2), (None, 95, None)])
def test_in_2003_a_programmable_logic_solver_goes_by_its_safe_failure_fraction(kind, sff, sil):
    assert (
        allowed(voted("1oo1", prior_use=True, **device(kind, sff)) | {"role": "logic"}, "iec61511_2003")
        == sil
    )


@pytest.mark.parametrize(
    ("route", "keys"),
    [
        ("1h", {}),
        ("2h", {}),
        ("1h", {"type": "A", "lambda_du": 0, "lambda_su": 1e-6, "pfd_fixed": 0.01}),
        ("1h", {"type": "A", "lambda_du": 1e-8, "lambda_su": 1e-6, "pfd_fixed": 0.01}),
    ],
)
def test_missing_data_leave_the_architecture_not_assessed(route, keys):
    result = calculate(sif(voted("1oo1", **keys), architecture_route=route))
    assert result.sil.architecture is None
    assert warned(result, "The architecture is not assessed")
