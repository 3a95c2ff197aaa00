import math

import pytest

from calculations.engine import DocumentError, calculate, parse_sif, parse_vote
from tests.calculations.engine.documents import YEAR, element, group, series, sif, single, voted


def refusal(document):
    with pytest.raises(DocumentError) as caught:
        parse_sif(document)
    return caught.value


def test_defaults_are_filled_in():
    channels = [{"tag": tag, "lambda_du": 1e-6, "test_interval_h": 100} for tag in "ABC"]
    parsed = parse_sif(sif(group("2oo3", *channels, beta=0.1), format_version=1))
    (subsystem,), first = parsed.subsystems, parsed.elements[0]
    assert (parsed.mode, parsed.beta_scaling, parsed.architecture_route) == ("low_demand", "none", "iec61511")
    assert (subsystem.beta_d, subsystem.beta_spurious, subsystem.trips_on) == (0.05, 0.1, 2)
    assert (first.mttr_h, first.mrt_h, first.test_coverage) == (8, 8, 1)
    assert (first.first_test_h, first.life_h) == (100, 10 * YEAR)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *(("lambda_du", value) for value in (-1e-6, math.nan, math.inf, "1e-6", True, None, 120, 10**5000)),
        ("lambda_sd", -1),
        ("test_interval_h", 0),
        ("test_coverage", 90),
        ("mttr_h", -1),
        ("life_h", 0),
        ("pfd_fixed", 1.1),
        ("test_bypass_h", YEAR),
        ("dd_trips", "false"),
        ("prior_use", 3),
        ("type", "C"),
        ("type", []),
        ("systematic_capability", 2.5),
        ("tag", " "),
        ("tag", 7),
        ("uncertainty", {}),
        ("uncertainty", {"gamma_shape": 1, "error_factor": 3}),
        ("gives_safe_rate", True),
    ],
    ids=lambda value: value if isinstance(value, str) else type(value).__name__,
)
def test_a_bad_element_value_is_refused_with_its_path(key, value):
    document = sif(group("1oo2", element("A"), element("B") | {key: value}, beta=0.1))
    assert refusal(document).path == f"subsystems[0].members[1].{key}"


@pytest.mark.parametrize(
    ("document", "path"),
    [
        ([], ""),
        ({"name": "S", "subsystems": [voted("1oo1")]}, "mission_time_h"),
        (sif(), "subsystems"),
        (sif(element()), "subsystems[0].tag"),
        (single() | {"mode": "low"}, "mode"),
        (single() | {"format_version": 2, "new_key": 1}, "format_version"),
        (single() | {"demand_rate_per_y": -1}, "demand_rate_per_y"),
        (single() | {"target": {"sil": 5}}, "target.sil"),
        (single() | {"target": {"pfd": 0}}, "target.pfd"),
        (single() | {"target": 2}, "target"),
        (sif(voted("3oo2")), "subsystems[0].vote"),
        (sif(voted("1oo2", beta=None)), "subsystems[0].beta"),
        (sif(voted("1oo2", beta=5)), "subsystems[0].beta"),
        (sif(voted("1oo2") | {"vote": "2oo3"}), "subsystems[0].members"),
        (sif(voted("1oo2") | {"trips_on": 3}), "subsystems[0].trips_on"),
        (sif(series("PT-1")), "subsystems[0].members[0]"),
        (sif(voted("1oo6"), beta_scaling="iec61508"), "subsystems[0].vote"),
        (single(partial_coverage=0.5), "subsystems[0].members[0].partial_interval_h"),
        (single(partial_interval_h=730), "subsystems[0].members[0].partial_coverage"),
        (
            single(partial_interval_h=730, partial_coverage=0.9, test_coverage=0.8),
            "subsystems[0].members[0].partial_coverage",
        ),
        (single(uncertainty={"error_factor": 0.5}), "subsystems[0].members[0].uncertainty.error_factor"),
    ],
)
def test_a_bad_document_is_refused_with_its_path(document, path):
    assert refusal(document).path == path


def test_a_misspelt_key_gets_a_suggestion():
    assert "Did you mean test_coverage?" in refusal(single(test_coverge=0.9)).message


def test_one_tag_cannot_have_two_sets_of_data():
    error = refusal(sif(series(element("A")), series(element("A", test_coverage=0.9))))
    assert error.path == "subsystems[1].members[0].test_coverage"
    assert "subsystems[0].members[0]" in error.message


def test_endless_nesting_is_refused():
    loop = series()
    loop["members"].append(loop)
    assert "nested deeper" in refusal(sif(loop)).message


def test_too_many_elements_shared_tags_and_tests_are_refused():
    many = [element(f"E{number}") for number in range(257)]
    assert "256 elements" in refusal(sif(series(*many))).message
    assert "64 shared tags" in refusal(sif(series(*many[:65]), series(*many[:65]))).message
    assert "test events" in refusal(single(test_interval_h=0.01)).message


def test_a_tangle_of_shared_tags_is_refused_rather_than_worked_on_for_ever():
    left, right = ([element(f"{side}{number}") for number in range(32)] for side in "LR")
    pairs = [group("1oo2", *pair, beta=0) for pair in zip(left, right, strict=True)]
    with pytest.raises(DocumentError, match="shared tags"):
        calculate(sif(group("16oo32", *left, beta=0), series(*pairs)))


@pytest.mark.parametrize(
    ("text", "m", "n"), [("2oo3", 2, 3), ("32oo32", 32, 32), ("1oo2D", 1, 2), ("series", None, None)]
)
def test_a_vote_reads_back_as_written(text, m, n):
    vote = parse_vote(text)
    assert (str(vote), vote.m, vote.n) == (text, m, n)


@pytest.mark.parametrize("text", ["2003", "2OO3", "2oo3\n", "0oo1", "01oo2", "3oo2", "1oo33", "2oo3D", ""])
def test_any_other_spelling_of_a_vote_is_refused(text):
    with pytest.raises(ValueError, match=r"not a vote|out of only|limit"):
        parse_vote(text)
