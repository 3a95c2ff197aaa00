from datetime import date

import pytest

from calculations.data_warnings import data_warnings
from calculations.snapshots import take_snapshots
from sildata.library.models import Policy
from sildata.library.services import approve, countersign
from tests.builders import (
    group,
    make_record,
    make_sif,
    make_source,
    make_tag,
    make_user,
    save,
    settle,
    state_of,
)
from tests.library.helpers import propose, step

pytestmark = pytest.mark.django_db
PARTIAL_TEST = {"partial_interval_h": 730.0, "partial_coverage": 0.6}
FIVE_YEARS = 43800.0


def warnings(record=None, tags=None, vote="1oo2", beta=0.1):
    """Of a pair of tags on a record that a second person has checked."""
    step(countersign, make_record(**record or {}).approved, make_user("checker", "approver"))
    make_tag("A", **tags or {}), make_tag("B", **tags or {})
    sif = make_sif("S", group("Pair", vote, "A, B", beta=beta))
    return data_warnings(take_snapshots([sif.pk])[sif.pk])


@pytest.mark.parametrize(
    "case",
    [
        {},
        {"record": {"test_coverage": 0.9}, "tags": {"test_coverage": 0.9}},
        {"record": {"useful_life_h": 87600.0}},
        {"record": {"useful_life_h": FIVE_YEARS}, "tags": {"life_h": FIVE_YEARS}},
        {"record": {"beta": 0.1}},
        {"record": {"beta": 0.2}, "vote": "2oo2"},
        {"record": {"certificate_expiry": date(2999, 1, 1)}},
    ],
)
def test_inputs_within_what_the_record_gives_raise_no_warning(case):
    assert warnings(**case) == []


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ({"tags": {"test_coverage": None}}, "No proof-test coverage is stated for A, B"),
        (
            {"record": {"test_coverage": 0.7}, "tags": {"test_coverage": None}},
            "A, B is the 70% of record REC",
        ),
        ({"record": {"test_coverage": 0.7}}, "100% claimed for A, B is more than the 70%"),
        ({"record": {"useful_life_h": FIVE_YEARS}}, "A, B, 10 years, is past the useful life of 5 years"),
        ({"record": {"useful_life_h": FIVE_YEARS}, "tags": {"life_h": 52560.0}}, "6 years, is past"),
        ({"record": {"beta": 0.15}}, "β of Pair is 10%, less than the 15% that record REC gives"),
        ({"beta": 0.0005}, "β of Pair is 0.05%, which is unusually low"),
        ({"record": {"includes_partial_test": True}}, "No partial test is stated for A, B"),
        (
            {"record": {"includes_partial_test": True}, "tags": {**PARTIAL_TEST, "mttr_h": 400.0}},
            "A, B gets no second credit",
        ),
        ({"record": {"printed_sff": 0.9}}, "REC: The source prints an SFF of 90%, but its rates give 33.3%"),
        (
            {"record": {"certificate": "C {} 1", "certificate_expiry": date(2020, 1, 31)}},
            "REC: Certificate C {} 1 expired on 2020-01-31.",
        ),
    ],
)
def test_each_doubt_is_said_once_with_the_tags_that_it_concerns(case, words):
    (warning,) = warnings(**case)
    assert words in warning


def test_a_partial_test_booked_as_dd_must_be_waited_for():
    assert "waits 365 hours on average" in warnings({"includes_partial_test": True}, PARTIAL_TEST)[1]


def test_an_illustrative_source_and_its_caveat_are_named():
    assert warnings({"source": make_source(kind="illustrative", caveat="Check {it}.")}) == [
        "Illustrative rates, not for use in a real verification: REC.",
        "REC: Check {it}.",
    ]


def test_an_optimistic_vendor_rate_is_flagged_in_the_run():
    (warning,) = warnings(
        {"source": make_source(kind="vendor"), "equipment": "ball valve", "lambda_du": 17.6}
    )
    assert warning.startswith("REC: The vendor's λDU of 17.6 FIT is far below experience: 175 FIT")


def test_a_run_discloses_an_approval_without_a_second_person():
    sif, author = make_sif("S", group("G", "1oo1", "A")), make_user("author", "admin")
    settle()
    assert "no named person checked them" in state_of(sif).run.result["warnings"][-1]
    save(Policy.current(), single_user=True)
    step(approve, propose(author, lambda_du=2000), author)
    save(Policy.current(), single_user=False)
    settle()
    run = state_of(sif).run
    assert run.provenance["records"]["REC"]["approval"] == "self"
    assert "approved by their author, under the single-user setting" in run.result["warnings"][-1]
