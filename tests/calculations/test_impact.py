import pytest

from calculations.models import Run
from sildata.core.models import Change
from sildata.library.models import Record
from sildata.plant.models import Tag
from tests.builders import group, make_record, make_sif, make_tag, make_user, settle, stale_names, state_of
from tests.library.helpers import propose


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
