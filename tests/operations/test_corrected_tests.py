"""A failed test and its failure stay together through corrections and late notifications."""

import pytest

from sildata.operations.models import Failure, Test
from tests.exchange.sheets import counts, errors
from tests.operations.events import (
    as_operated,
    counting_failures,
    day,
    failure,
    imported,
    proof_test,
    record,
    valves,
)
from tests.pages import inputs, submit, text

pytestmark = pytest.mark.usefixtures("sif")


@pytest.fixture
def failed(valve):
    """A failed test whose failure is classified, and not repaired."""
    test = proof_test(valve, day(50), "fail")
    record(Failure.objects.get(), failure_class="DU")
    return test


def is_defeated(sif):
    return as_operated(sif, day(100))["standing"] == "defeated"


@pytest.mark.parametrize("correction", [{"result": "pass"}, {"void": "on"}])
def test_a_classified_failure_goes_with_its_test_and_the_user_is_told(failed, sif, login, correction):
    client = login("engineer")
    assert is_defeated(sif)
    answer = submit(client, f"{failed.get_absolute_url()}edit/", **correction)
    assert "classified DU, is marked as entered by mistake" in text(client.get(answer.url))
    assert not counting_failures() and not is_defeated(sif)
    record(failed, result="fail", void=False)
    assert [each.failure_class for each in counting_failures()] == ["DU"]


def test_it_moves_with_a_corrected_date_or_tag(failed, sif, api):
    valves(1, prefix="OTHER")
    client, url = api("engineer"), f"/api/v1/tests/{failed.pk}/"
    for correction, tag in (({"date": day(20)}, "XV-1"), ({"tag": "OTHER-1"}, "OTHER-1")):
        assert "has moved with the test" in client.patch(url, correction).json()["warnings"][0]
        moved = Failure.objects.get()
        assert (moved.tag.name, moved.date, moved.failure_class) == (tag, day(20), "DU")
        assert moved.reference == f"Test {day(20)} {tag}"
    assert not is_defeated(sif)


def test_it_stays_for_another_failed_test(failed, valve):
    proof_test(valve, day(52), "fail")
    record(failed, void=True)
    assert [each.failure_class for each in counting_failures()] == ["DU"]


@pytest.mark.parametrize("follows, left", [("yes", 0), ("no", 1)])
def test_the_page_asks_about_a_failure_that_a_person_recorded(valve, login, follows, left):
    failure(valve, day(50), reference="N-7")
    client, url = login("engineer"), f"{proof_test(valve, day(50), 'fail').get_absolute_url()}edit/"
    asked = submit(client, url, result="pass")
    assert "The failure N-7 stands for this test" in text(asked) and Test.objects.get().result == "fail"
    client.post(url, inputs(asked) | {"failure_follows": follows})
    assert (Test.objects.get().result, len(counting_failures())) == ("pass", left)


@pytest.mark.parametrize("given, left", [({}, 1), ({"failure_follows": True}, 0)])
def test_the_api_keeps_such_a_failure_unless_told_and_says_so(valve, api, given, left):
    failure(valve, day(50), reference="N-7")
    url = f"/api/v1/tests/{proof_test(valve, day(50), 'fail').pk}/"
    assert "N-7" in api("engineer").patch(url, {"void": True} | given).json()["warnings"][0]
    assert len(counting_failures()) == left


@pytest.mark.parametrize("answer, left", [("keep", 1), ("void", 0)])
def test_an_import_asks_before_it_takes_a_classified_failure_back(failed, tmp_path, answer, left):
    lines = ("tag,date,kind,result", f"XV-1,{day(50)},proof,pass")
    assert "what becomes of such a failure?" in errors(imported(tmp_path, "tests", *lines))
    assert counts(imported(tmp_path, "tests", *lines, failures=answer))["tests"] == (0, 1, 0)
    assert len(counting_failures()) == left


@pytest.mark.parametrize("repair", ["restored", "retested"])
def test_a_notification_dated_after_the_repair_keeps_the_repair(failed, valve, sif, tmp_path, repair):
    if repair == "restored":
        record(Failure.objects.get(), restored=day(51))
    else:
        proof_test(valve, day(51))
    for _ in range(2):
        assert imported(tmp_path, "failures", "reference,tag,date,restored", f"N-7,XV-1,{day(54)},").sound
        [own] = counting_failures()
        assert (own.reference, own.failure_class, own.restored) == ("N-7", "DU", day(51))
    assert not is_defeated(sif)
    assert as_operated(sif, day(100))["operated"]["defeated_h"] == pytest.approx(24)


def test_a_repair_before_the_failure_is_still_refused_where_no_test_explains_it(api):
    body = {"plant": "P1", "tag": "XV-1", "reference": "N-7", "date": day(54), "restored": day(51)}
    assert list(api("engineer").post("/api/v1/failures/", body).json()) == ["restored"]
