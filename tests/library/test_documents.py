import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from sildata.library import services
from sildata.library.models import Attachment
from tests.builders import make_record, make_source, make_tag
from tests.library.helpers import step
from tests.pages import text

pytestmark = pytest.mark.django_db


def attach(name="certificate.pdf"):
    file = SimpleUploadedFile(name, b"%PDF-1.7")
    return step(lambda editor, source: services.attach(editor, source, file), make_source())


@pytest.fixture(params=["page", "api"])
def act(request, login, api):
    """Retires or restores the first document as a user with these roles, and says whether it is retired."""

    def as_user(verb, reason, role="", **roles_by_plant):
        first, on_page = Attachment.objects.earliest("pk"), request.param == "page"
        client = (login if on_page else api)(role, **roles_by_plant)
        client.post(
            f"{'/sources' if on_page else '/api/v1'}/attachments/{first.pk}/{verb}/", {"reason": reason}
        )
        return Attachment.objects.get(pk=first.pk).retired

    return as_user


def test_the_document_behind_an_approved_rate_needs_an_approver_and_a_reason_both_ways(act, login):
    attach(), make_tag("XV-1"), make_tag("XV-1", "P2")
    assert not act("retire", "Wrong edition", "engineer")
    assert not act("retire", "Wrong edition", P1="approver")
    assert not act("retire", " ", "approver")
    assert act("retire", "Wrong edition", "approver")
    page = text(login("engineer").get(make_source().get_absolute_url()))
    assert "“Wrong edition”" in page and "Restore" not in page
    assert act("restore", "It was right", "engineer")
    assert not act("restore", "It was right", "approver")


def test_an_engineer_can_retire_and_restore_a_document_that_backs_no_approved_rate(act):
    attach(), make_record(approved=False)
    assert act("retire", "", "engineer")
    assert not act("restore", "", "engineer")


def test_a_document_that_was_attached_again_is_not_restored_beside_its_copy(act):
    attach()
    act("retire", "", "engineer")
    attach("again.pdf")
    assert act("restore", "", "engineer")
