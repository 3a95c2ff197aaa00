"""Release 0.1.0 stored a reason of any length."""

import csv
import io
from zipfile import ZipFile

from django.db import connection

from sildata.core.models import Change, ChangeSet, Via
from tests import builders

REASON = "x" * 1_999_997 + "end"


def test_a_huge_stored_reason_is_cut_in_lists_with_a_word_of_it_and_can_be_read_whole(login, api):
    builders.make_plant()
    tag, *_ = builders.make_tags([f"PT-{number}" for number in range(20)])
    entry = Change.of(tag).get()
    with connection.cursor() as cursor:
        cursor.execute("UPDATE core_changeset SET reason = %s WHERE id = %s", [REASON, entry.change_set_id])
    client, note = login("viewer"), "the first 10,000 of 2,000,000 characters"
    lists = ("/changes/", "/changes/?q=xxend", "/api/v1/changes/", "/export/list.csv?list=/changes/")
    for url in (*lists, tag.get_absolute_url(), tag.plant.get_absolute_url()):
        content = client.get(url).getvalue().decode()
        assert note in content and len(content) < 400_000, url
    # Python's reader takes 131,072 characters in a cell, and Excel 32,767.
    rows = csv.reader(io.StringIO(client.get("/export/list.csv?list=/changes/").getvalue().decode()))
    assert sum(note in row[-1] for row in rows) == 20
    workbook = ZipFile(io.BytesIO(client.get("/export/list.xlsx?list=/changes/").getvalue()))
    assert note in workbook.read("xl/worksheets/sheet1.xml").decode()
    assert f'href="/changes/{entry.pk}/"' in client.get("/changes/").content.decode()
    assert REASON in client.get(f"/changes/{entry.pk}/").content.decode()
    assert api("viewer").get(f"/api/v1/changes/{entry.pk}/").json()["change_set"]["reason"] == REASON


def test_a_huge_value_is_cut_likewise(login):
    """A withdrawal's reason, for one, is also a value of its revision."""
    change_set, values = ChangeSet.objects.create(via=Via.API), {"description": ["Short", REASON]}
    entry = change_set.changes.create(kind="plant.tag", object_id=1, created=False, values=values)
    client = login("viewer")
    assert len(listed := client.get("/changes/").content.decode()) < 20_000
    assert f'href="/changes/{entry.pk}/"' in listed
    assert client.get("/export/list.xlsx?list=/changes/").getvalue().startswith(b"PK")
    assert REASON in client.get(f"/changes/{entry.pk}/").content.decode()
