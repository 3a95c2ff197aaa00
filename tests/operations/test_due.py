import pytest

from sildata.operations.due import next_tests
from sildata.operations.models import Deferral, Failure, PlantSettings
from sildata.operations.scope import Scope
from tests import builders
from tests.operations.events import ago, change, day, proof_test, record, valves
from tests.pages import submit, text

pytestmark = pytest.mark.django_db


def states(as_of=None):
    return {due.kind: due.state for due in next_tests(Scope(None, None, as_of).histories.values())}


def test_a_test_goes_from_not_due_through_grace_to_overdue():
    [tag] = valves(1)
    builders.save(PlantSettings(), plant=tag.plant, grace=0.2)
    proof_test(tag, day(100))
    seen = [states(day(100 + days))["proof"] for days in (334, 335, 365, 366, 438, 439)]
    assert seen == ["later", "soon", "soon", "grace", "grace", "overdue"]


def test_a_partial_test_does_not_stand_in_for_a_proof_test_but_a_replacement_does():
    [tag] = valves(1, partial_interval_h=2190.0, partial_coverage=0.5)
    proof_test(tag, day(390), kind="partial")
    assert states(day(400)) == {"proof": "overdue", "partial": "later"}
    change(tag, day(399), "replaced")
    assert states(day(400)) == {"proof": "later", "partial": "later"}


def test_a_failed_test_counts_only_from_its_repair():
    [tag] = valves(1)
    proof_test(tag, day(365), "fail")
    assert states(day(400)) == {"proof": "overdue"}
    record(Failure.objects.get(), restored=day(390))
    assert (states(day(389)), states(day(390))) == ({"proof": "overdue"}, {"proof": "later"})


def test_a_tag_with_no_date_is_never_shown_as_in_time():
    valves(1, in_service=None)
    assert states() == {"proof": "unknown"}


def test_a_deferral_needs_another_persons_approval_and_a_new_one_after_a_correction(login):
    valves(1)
    engineer, author, approver = login("engineer"), login("approver"), login(P1="approver")
    submit(
        author, "/follow-up/deferrals/new/?tag=XV-1", until=ago(-30), justification="No shutdown until then"
    )
    url = Deferral.objects.get().get_absolute_url()
    assert engineer.post(f"{url}approve/", {"version": 1}).status_code == 403
    assert "another approver" in text(author.post(f"{url}approve/", {"version": 1}, follow=True))
    assert states() == {"proof": "overdue"}
    approver.post(f"{url}approve/", {"version": 1})
    assert states() == {"proof": "deferred"}
    submit(author, f"{url}edit/", until=ago(-300))
    assert states() == {"proof": "overdue"}


def test_a_deferral_lapses_on_its_date_and_with_its_test():
    [tag] = valves(1, test_interval_h=730.0)
    builders.save(
        Deferral(), tag=tag, date=day(20), until=day(200), justification="Why", approved_by="someone"
    )
    assert (states(day(200)), states(day(201))) == ({"proof": "deferred"}, {"proof": "overdue"})
    proof_test(tag, day(50))
    assert states(day(100)) == {"proof": "overdue"}


def test_a_staggered_first_test_is_due_when_the_design_has_it():
    [tag] = valves(1, first_test_h=2400.0)
    assert (states(day(100)), states(day(101))) == ({"proof": "soon"}, {"proof": "overdue"})
    proof_test(tag, day(100))
    assert states(day(400)) == {"proof": "later"}
