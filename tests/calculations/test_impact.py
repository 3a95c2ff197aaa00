import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from calculations.impact import preview
from calculations.library_pages import changes
from calculations.models import Run
from sildata.core.models import Change
from sildata.library.models import Record
from sildata.plant.models import Tag
from tests.builders import (
    group,
    make_record,
    make_sif,
    make_source,
    make_tag,
    make_user,
    save,
    settle,
    stale_names,
    state_of,
)
from tests.library.helpers import propose
from tests.pages import inputs, text


@pytest.fixture(autouse=True)
def revision(db):
    """Triples a rate that gives a PFDavg of λT/2 = 4.4E-03: past SIL 2, still within SIL 1."""
    make_sif("A-KEEPS", group("G", "1oo1", "XV1"), target_sil=1)
    make_sif("B-LOSES", group("G", "1oo1", "XV2"))
    make_sif("ELSEWHERE", group("G", "1oo1", "XV3"), plant="P2", target_sil=1)
    make_tag("PT", record=make_record("OTHER", lambda_du=500))
    make_sif("APART", group("G", "1oo1", "PT"))
    settle()
    return propose(make_user("author", "engineer"), lambda_du=3000)


def tag_ids(*names):
    return list(Tag.objects.filter(name__in=names).values_list("pk", flat=True))


def users_of(code):
    return set(Tag.objects.filter(record__code=code).values_list("name", flat=True))


def test_the_impact_comes_before_approval_lists_losers_first_and_changes_nothing(api, revision):
    client, counts = api("approver"), (Change.objects.count(), Run.objects.count())
    impact = client.get(f"/api/v1/impact/approval/?revision={revision.pk}").json()
    first = impact["sifs"][0]
    assert [sif["name"] for sif in impact["sifs"]] == ["B-LOSES", "A-KEEPS", "ELSEWHERE"]
    assert (impact["losing"], first["before"]["verdict"], first["after"]["verdict"]) == (1, "meets", "misses")
    assert (first["before"]["pfd_avg"], first["after"]["pfd_avg"]) == pytest.approx(
        (4.38e-3, 1.314e-2), rel=0.01
    )
    assert (Change.objects.count(), Run.objects.count(), stale_names()) == (*counts, set())
    assert Record.objects.get(code="REC").draft.status == "in_review"
    client.post(f"/api/v1/revisions/{revision.pk}/approve/")
    settle()
    assert state_of(first["id"]).run.pfd_avg == pytest.approx(first["after"]["pfd_avg"], rel=1e-12)


def test_other_plants_sifs_are_counted_but_not_named(login, api, revision):
    viewer = login(P1="viewer")
    for url in (f"/records/review/impact/?revision={revision.pk}", revision.record.get_absolute_url()):
        page = viewer.get(url).text
        assert "B-LOSES" in page and "that you cannot see" in page
        assert "ELSEWHERE" not in page and "P2<" not in page and ">Approve<" not in page
    impact = api(P1="viewer").get(f"/api/v1/impact/approval/?revision={revision.pk}").json()
    assert (len(impact["sifs"]), impact["hidden"]) == (2, 1)


def test_enter_in_the_comment_neither_approves_nor_sends_back(login, revision):
    page = login("approver").get(f"/records/review/impact/?revision={revision.pk}").text
    form = next(each for each in page.split("<form") if "Your comment" in each).partition("</form>")[0]
    # Enter presses a form's first button, and does nothing if that is disabled.
    first, approve, send_back = form.split("<button")[1:]
    assert "disabled" in first and ">Approve<" in approve and ">Send back<" in send_back


def test_the_queue_approves_several_revisions_on_their_joint_impact(login, revision):
    other, approver = propose(revision.created_by, "OTHER", lambda_du=600), login("approver")
    assert approver.get("/records/review/").text.count(" checked>") == 2
    url = f"/records/review/impact/?revision={revision.pk}&revision={other.pk}"
    assert len(approver.get(url).context["impact"].moves) == 4
    approver.post(url)
    assert len(stale_names()) == 4


def test_withdrawal_shows_the_sifs_that_would_be_left_without_a_result(login, api, revision):
    pk, approver = revision.record.approved_id, login("approver")
    after = api("viewer").get(f"/api/v1/impact/withdrawal/?revision={pk}").json()["sifs"][0]["after"]
    assert after["pfd_avg"] is None and "no approved revision" in after["problem"]
    url = f"/records/revisions/{pk}/withdraw/"
    assert "3 would no longer meet" in approver.get(url).text
    assert "Say why" in approver.post(url).text and not stale_names()
    approver.post(url, {"reason": "Recalled"})
    assert stale_names() == {"A-KEEPS", "B-LOSES", "ELSEWHERE"}


def test_a_record_is_replaced_on_the_chosen_tags_only_after_its_impact(login, revision):
    client, url = login("engineer"), f"/records/{revision.record_id}/replace/"
    assert len(client.get(f"{url}?plant=P1").context["tags"]) == 2
    chosen = {"by": "OTHER", "tags": tag_ids("XV2")}
    (move,) = client.post(url, chosen).context["impact"].moves
    assert (move.sif.name, move.factor, stale_names()) == ("B-LOSES", pytest.approx(0.5, rel=0.01), set())
    client.post(url, chosen | {"confirm": ""})
    assert (users_of("OTHER"), stale_names()) == ({"PT", "XV2"}, {"B-LOSES"})


def test_the_api_replaces_and_says_where_a_record_is_used(api):
    client, body = api("engineer"), {"record": "REC", "by": "OTHER", "tags": tag_ids("XV1", "XV3")}
    assert len(client.post("/api/v1/impact/replacement/", body).json()["sifs"]) == 2
    assert client.post("/api/v1/replacements/", body).status_code == 204
    assert [sif["name"] for sif in client.get("/api/v1/sifs/?record=REC").json()["results"]] == ["B-LOSES"]


@pytest.mark.parametrize("url", ["/api/v1/replacements/", "/api/v1/impact/replacement/"])
@pytest.mark.parametrize(
    ("roles", "by", "tags", "status"),
    [
        ({"role": "engineer"}, "DRAFT", ["XV1"], 400),
        ({"role": "engineer"}, "REC", ["XV1"], 400),
        ({"role": "engineer"}, "OTHER", ["XV1", "PT"], 400),
        ({"P1": "engineer"}, "OTHER", ["XV1", "XV3"], 400),
        ({"P1": "engineer", "P2": "viewer"}, "OTHER", ["XV1", "XV3"], 403),
    ],
)
def test_a_replacement_is_all_or_nothing(api, url, roles, by, tags, status):
    make_record("DRAFT", approved=False)
    assert api(**roles).post(url, {"record": "REC", "by": by, "tags": tag_ids(*tags)}).status_code == status
    assert users_of("REC") == {"XV1", "XV2", "XV3"}


def previewed(client, url, data=None):
    """The hidden fields of the page that shows the impact."""
    return inputs(client.post(url, data) if data else client.get(url)) | {"reason": "Why", "confirm": ""}


@pytest.mark.parametrize(
    ("meanwhile", "approved"),
    [
        (lambda: save(Tag.objects.get(name="XV1"), test_interval_h=87600.0), False),
        (lambda: make_sif("NEW", group("G", "1oo1", "XV9")), False),
        (lambda: save(make_source(), kind="generic"), False),
        (lambda: save(Tag.objects.get(name="PT"), test_interval_h=87600.0), True),
        (lambda: save(Tag.objects.get(name="XV1"), description="No input"), True),
    ],
)
def test_an_approval_is_held_back_if_its_impact_has_changed(login, revision, meanwhile, approved):
    client, url = login("approver"), f"/records/review/impact/?revision={revision.pk}"
    seen = previewed(client, url)
    meanwhile()
    answer = client.post(url, seen)
    assert (Record.objects.get(code="REC").approved == revision) is approved
    if not approved:
        assert "Look at it again" in answer.text
        assert client.post(url, inputs(answer)).status_code == 302


def test_a_replacement_is_held_back_if_the_new_record_was_revised_since_its_impact(login, revision):
    client, url = login("engineer"), f"/records/{revision.record_id}/replace/"
    seen = previewed(client, url, {"by": "OTHER", "tags": tag_ids("XV2")})
    make_record("OTHER", lambda_du=50000)
    assert "Look at it again" in client.post(url, seen).text and users_of("OTHER") == {"PT"}


def test_a_draft_approved_meanwhile_is_not_withdrawn_unseen(login, revision):
    client, url = login("approver"), f"/records/revisions/{revision.pk}/withdraw/"
    seen = previewed(client, url)
    client.post(f"/records/review/impact/?revision={revision.pk}")
    client.post(url, seen)
    assert Record.objects.get(code="REC").approved == revision


def test_a_first_approval_shows_all_its_claims_and_the_sifs_that_would_miss(login):
    record = make_record("NEW", approved=False, lambda_du=30000, includes_partial_test=True)
    save(Tag.objects.get(name="PT"), record=record)
    page = text(login("approver").get(f"/records/review/impact/?revision={record.latest_id}"))
    assert "1 would miss its target" in page and "None would lose" not in page
    assert "SC 3" in page and "Rates include partial-stroke testing Yes" in page


def test_a_preview_takes_no_more_queries_for_more_sifs(revision, django_assert_num_queries):
    user, change = make_user("viewer", "viewer"), changes.approval([revision])
    with CaptureQueriesContext(connection) as few:
        preview(user, change)
    count = len(few)
    for number in range(5):
        make_sif(f"MORE-{number}", group("G", "1oo1", f"V{number}"))
    with django_assert_num_queries(count):
        assert len(preview(user, change).moves) == 8


def test_the_sifs_on_a_records_and_a_tags_page_are_told_when_to_renew(login, revision):
    client, tag = login("viewer"), Tag.objects.get(name="XV1")
    for hours, url in enumerate((revision.record.get_absolute_url(), tag.get_absolute_url()), 100):
        stamp = {"X-Stamp": re.search('"X-Stamp": "(.*?)"', client.get(url).text)[1]}
        assert "HX-Trigger" not in client.get("/sifs/changed/", headers=stamp)
        save(tag, test_interval_h=hours)
        assert client.get("/sifs/changed/", headers=stamp)["HX-Trigger"] == "renewed"
