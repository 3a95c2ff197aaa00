from sildata.exchange.models import Upload
from sildata.library.models import Record
from sildata.site import starter
from tests import builders
from tests.pages import text


def test_the_guide_points_to_the_next_step_until_there_is_a_sif(login):
    client = login("admin")
    builders.make_plant()
    assert "Add a source The manual" in text(client.get("/", follow=True))
    record = builders.make_record()
    assert "Next: Add the tags" in text(client.get(record.get_absolute_url()))
    tag = builders.make_tag("XV-1")
    assert "Next: Build a SIF" in text(client.get(tag.get_absolute_url()))
    assert "Next:" not in text(login("viewer").get(tag.get_absolute_url()))
    builders.make_sif("SIF-1", builders.group("Valve", "1oo1", "XV-1"))
    assert "Next:" not in text(client.get(tag.get_absolute_url()))


def test_the_starter_library_waits_for_approval_and_leaves_own_records_alone(login):
    own, client = builders.make_record("EX-ESV", lambda_du=123), login("engineer")
    assert "Preview the starter library" in text(client.get("/import/"))
    preview = client.post("/import/starter-library/").url
    assert Record.objects.count() == 1
    client.post(preview, {"confirm": Upload.objects.get().outcome["digest"]})

    lines = (starter.FIXTURES / "library" / "rates.csv").read_text().splitlines()
    assert Record.objects.count() == len(lines) - 1
    assert list(Record.objects.filter(approved__isnull=False)) == [own]
    assert own.revisions.count() == 1
    assert "Preview the starter library" not in text(client.get("/import/"))
    assert "already" in text(client.post("/import/starter-library/", follow=True))
