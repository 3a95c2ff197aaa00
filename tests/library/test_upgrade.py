"""What the migration makes of records as release 0.1.0 left them."""

from importlib import import_module

import pytest
from django.db.migrations.loader import MigrationLoader
from django.db.models import QuerySet

from sildata.library import services
from sildata.library.models import Record, Revision
from tests.builders import make_record, make_user
from tests.library.helpers import propose, step

pytestmark = pytest.mark.django_db
migration = import_module("sildata.library.migrations.0003_records_stand_on_what_was_in_force")


@pytest.fixture(scope="module")
def apps():
    """A migration's own models, which lack the guards on history."""
    return MigrationLoader(None).project_state().apps


def test_a_discarded_draft_gives_way_to_the_withdrawn_revision(apps):
    first, draft = make_record().approved, make_record(lambda_du=6, approved=False).draft
    never_approved = make_record("NEW", approved=False).draft
    for revision in (draft, first, never_approved):
        step(services.withdraw, revision)
    Record.objects.filter(code="REC").update(latest=draft)
    migration.point_past_discarded_drafts(apps, None)
    assert [record.shown for record in Record.objects.all()] == [never_approved, first]


def test_countersignatures_are_told_from_ordinary_approvals(apps):
    checker = make_user("checker", "approver")
    step(services.countersign, make_record().approved, checker)
    step(services.approve, propose(make_user("author", "engineer"), lambda_du=900), checker)
    QuerySet(Revision).update(countersigns=None)
    migration.mark_countersignatures(apps, None)
    assert dict(Revision.objects.values_list("number", "countersigns")) == {1: None, 2: 1, 3: None}
