"""What the database adds up from the tallies must equal what follows from reading every event."""

from datetime import timedelta

import pytest
from django.utils import timezone

from sildata.core.commands import started
from sildata.operations import findings
from sildata.operations.due import STATES, next_tests
from sildata.operations.models import Deferral, NextTest, PlantSettings, Tally
from sildata.operations.scope import Scope
from tests import builders
from tests.operations.events import ago, change, failure, proof_test, record, valves

pytestmark = pytest.mark.django_db


def assert_both_ways_agree():
    scope = Scope(None)
    added, read = ([findings.as_dict(group) for group in way()] for way in (scope.group_totals, scope.groups))
    assert added == read
    assert [(g.since, g.tested_hours) for g in scope.group_totals()] == [
        (g.since, g.tested_hours) for g in scope.groups()
    ]
    dues = next_tests(scope.histories.values())
    assert (scope.due_tests()[:], scope.due_tests()[2:7]) == (dues, dues[2:7])
    assert scope.due_tests().counts["asked"] == sum(due.deferral_waits for due in dues)
    for state in STATES:
        assert scope.due_tests(state)[:] == [due for due in dues if due.state == state]
    return {due.state for due in dues}


def defer(tag, until, **values):
    return builders.save(Deferral(), tag=tag, date=ago(1), until=until, justification="Shutdown", **values)


def test_the_tallies_follow_every_kind_of_edit_and_hold_on_later_days(monkeypatch):
    a, b, c, d, e, f, g, h = valves(8, in_service=ago(900))
    valves(1, "P2", prefix="OTHER", record=builders.make_record("OTHER", lambda_du=3000))
    test, found = proof_test(a, ago(500)), failure(b, ago(400))
    for edit in (
        lambda: record(test, tag=c, date=ago(370)),
        lambda: record(found, failure_class=""),
        lambda: proof_test(a, ago(350)),
        lambda: proof_test(b, ago(20), "fail"),
        lambda: change(d, ago(300), "removed", returned=ago(200)),
        lambda: change(e, ago(100), "removed"),
        lambda: change(b, ago(10), "replaced"),
        lambda: builders.save(f, retired=True),
        lambda: builders.save(g, in_service=None, record=None),
        lambda: builders.save(h, in_service=ago(-5), partial_interval_h=240.0, partial_coverage=0.5),
        lambda: builders.save(PlantSettings(), plant=a.plant, grace=0.1, records_from=ago(600)),
        lambda: defer(d, ago(-5), approved_by="Approver"),
        lambda: defer(c, ago(-15)),
        lambda: builders.make_record(lambda_du=2000),
        lambda: failure(d, ago(150)),
        lambda: record(found, void=True),
    ):
        edit()
        states = assert_both_ways_agree()
    assert states == set(STATES)
    now = timezone.now()
    for days in (5, 6, 15, 16, 31, 32, 400):
        monkeypatch.setattr(timezone, "now", lambda days=days: now + timedelta(days))
        assert_both_ways_agree()


def test_tallies_that_are_missing_or_of_another_version_are_made_at_the_start():
    first, _ = valves(2)
    Tally.objects.update(version=0, du_failures=9)
    Tally.objects.filter(tag=first).delete(), NextTest.objects.all().delete()
    started.send(None)
    assert assert_both_ways_agree() == {"overdue"}
