import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from sildata.core.editing import editing
from sildata.core.models import Change, Via
from sildata.core.models.base import HistoryError
from sildata.library.models import EquipmentType, Policy, Record, Revision, Source
from sildata.library.services import approve, countersign, save_record, send_back, submit, withdraw
from tests.builders import make_record, make_tag, make_user, save
from tests.library.helpers import enter, propose, step


@pytest.fixture(autouse=True)
def record(db):
    return make_record()


@pytest.fixture
def author():
    return make_user("author", "approver")


@pytest.fixture
def checker():
    return make_user("checker", "approver")


def statuses():
    return list(Revision.objects.order_by("number").values_list("status", flat=True))


def test_a_revision_goes_from_draft_through_review_into_force(author, checker):
    revision = enter("REC", author, lambda_du=2000)
    assert statuses() == ["approved", "draft"]
    with pytest.raises(ValidationError, match="still a draft"):
        step(approve, revision, checker)
    step(submit, revision, author)
    assert statuses() == ["approved", "in_review"]
    step(approve, revision, checker, "Checked against page 4")
    assert statuses() == ["superseded", "approved"]
    assert (revision.approval, revision.approver) == ("checked", "checker")
    assert Change.of(revision).first().change_set.reason == "Checked against page 4"
    assert Record.objects.get().approved == revision


def test_an_author_cannot_approve_and_is_told_how_to_work_alone(author):
    with pytest.raises(PermissionDenied, match="Failure rates → Settings"):
        step(approve, propose(author, lambda_du=2000), author)
    assert statuses() == ["approved", "in_review"]


def test_the_single_user_setting_lets_an_author_approve_and_the_revision_keeps_the_mark(author):
    save(Policy.current(), single_user=True)
    revision = enter("REC", author, lambda_du=2000)
    step(approve, revision, author)
    save(Policy.current(), single_user=False)
    assert Record.objects.get().approved.approval == "self"


def test_only_an_admin_of_all_plants_changes_the_setting():
    for user in (make_user("a", "approver"), make_user("b", P1="admin")):
        with pytest.raises(PermissionDenied), editing(user, Via.PAGE) as editor:
            editor.save(Policy.current(), {"single_user": True})


def test_an_engineer_cannot_approve(author):
    with pytest.raises(PermissionDenied, match="approver"):
        step(approve, propose(author, lambda_du=2000), make_user("e", "engineer"))


def test_approving_and_withdrawing_need_the_role_on_every_plant_that_uses_the_record(record, author):
    make_tag("A", "P1"), make_tag("B", "P2")
    revision = propose(author, lambda_du=2000)
    partly = make_user("partly", P1="approver", P2="engineer")
    for service, target in ((approve, revision), (withdraw, record.approved)):
        with pytest.raises(PermissionDenied, match="every plant"):
            step(service, target, partly)
    step(approve, revision, make_user("wholly", P1="approver", P2="approver"))
    assert statuses() == ["superseded", "approved"]


def test_sending_back_and_withdrawing_need_a_reason(record, author, checker):
    revision = propose(author, lambda_du=2000)
    for service, target in ((send_back, revision), (withdraw, record.approved)):
        with pytest.raises(ValidationError) as refused:
            step(service, target, checker, " ")
        assert "reason" in refused.value.message_dict
    step(send_back, revision, checker, "Wrong table")
    assert (revision.status, revision.status_reason) == ("draft", "Wrong table")


def test_an_engineer_cannot_discard_a_colleagues_draft(author):
    with pytest.raises(PermissionDenied):
        step(withdraw, propose(author, lambda_du=2000), make_user("e", "engineer"))


def test_a_discarded_draft_leaves_no_trace_in_the_next(author):
    step(withdraw, enter("REC", author, lambda_du=2000), author)
    assert enter("REC", author, maker="Maker").lambda_du == 1000


def test_a_revision_changed_during_review_can_no_longer_be_approved(author, checker):
    seen = propose(author, lambda_du=2000)
    enter("REC", author, lambda_du=2)
    with pytest.raises(ValidationError, match="is superseded"):
        step(approve, seen, checker)


def test_approving_by_command_does_not_take_in_a_pending_draft(author):
    propose(author, lambda_du=2)
    assert make_record(maker="Maker").approved.lambda_du == 1000


def test_importing_the_approved_figures_again_leaves_a_draft_alone(author):
    propose(author, lambda_du=2000)
    make_record(lambda_du=1000)
    assert statuses() == ["approved", "in_review"]


def test_withdrawn_figures_come_back_only_when_a_person_proposes_them(record, author):
    step(withdraw, record.approved)
    assert make_record(lambda_du=1000).approved is None
    assert enter("REC", author, lambda_du=1000).status == "draft"


def test_saving_the_same_values_logs_nothing(record, author):
    with editing(author, Via.PAGE) as editor:
        save_record(editor, record, {"lambda_du": 1000.0, "note": None, "modes": []})
    assert not editor.touched


def test_a_named_approver_can_countersign_what_the_command_line_approved(record, checker):
    assert (record.approved.approval, record.approved.approved_by) == ("unchecked", None)
    signed = step(countersign, record.approved, checker)
    assert (signed.number, signed.approval, signed.content()) == (2, "checked", record.approved.content())


def test_an_author_cannot_countersign_their_own_approval(author):
    save(Policy.current(), single_user=True)
    step(approve, revision := propose(author, lambda_du=2000), author)
    with pytest.raises(PermissionDenied):
        step(countersign, revision, author)


def test_the_figures_of_a_revision_are_never_rewritten(record):
    with pytest.raises(HistoryError):
        save(record.approved, lambda_du=1)


@pytest.mark.parametrize(
    ("model", "key", "values"),
    [
        (Source, {}, {"kind": "generic"}),
        (Source, {}, {"title": "A better-known handbook"}),
        (Source, {}, {"caveat": ""}),
        (Record, {}, {"code": "SEVERE-SERVICE"}),
        (EquipmentType, {"name": "Trunnion"}, {"parent": None}),
        (EquipmentType, {"name": "Valve"}, {"name": "Thing"}),
    ],
)
def test_what_approved_rates_refer_to_is_changed_only_by_their_approvers(checker, model, key, values):
    revision = make_record(equipment="Trunnion").approved
    save(revision.equipment, parent=save(EquipmentType(), name="Valve"))
    save(revision.source, caveat="Clean service only")
    make_tag("A", "P2")
    for user in (make_user("e", "engineer"), make_user("partly", P1="approver", P2="engineer")):
        with pytest.raises(PermissionDenied, match="approver role"), editing(user, Via.PAGE) as editor:
            editor.save(model.objects.get(**key), values)
    with editing(checker, Via.PAGE) as editor:
        editor.save(model.objects.get(**key), values)
    assert model.objects.filter(**key | values).exists()


def test_a_colleagues_touch_does_not_let_an_author_approve_their_own_figures(author, checker):
    propose(author, lambda_du=2)
    touched = propose(make_user("colleague", "engineer"), note="Typo")
    with pytest.raises(PermissionDenied, match="built on"):
        step(approve, touched, author)
    step(approve, touched, checker)
    step(approve, propose(checker, lambda_du=3), author)
    assert Record.objects.get().approved.approval == "checked"


def test_a_colleagues_touch_does_not_clear_the_mark_of_self_approval(author):
    save(Policy.current(), single_user=True)
    step(approve, propose(author, lambda_du=2), author)
    colleague = make_user("colleague", "engineer")
    step(withdraw, enter("REC", colleague, maker="Discarded"), colleague)
    step(approve, propose(colleague, note="Typo"), author)
    assert Record.objects.get().approved.approval == "self"


def test_the_author_of_a_discarded_draft_may_approve_the_next(author, checker):
    enter("REC", author, lambda_du=2)
    step(withdraw, enter("REC", checker, lambda_du=3), checker)
    step(approve, propose(checker, lambda_du=4), author)
    assert Record.objects.get().approved.approval == "checked"
