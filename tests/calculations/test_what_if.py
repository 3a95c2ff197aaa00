import pytest

from sildata.core.editing import editing
from sildata.core.models import ChangeSet, Via
from sildata.plant.models import Sif, Tag
from sildata.plant.services import set_structures
from sildata.plant.structure import structures
from tests.builders import group, make_record, make_sif, make_tag, save, settle, stale_names
from tests.pages import inputs, submit, text


@pytest.fixture
def url(db):
    sif = make_sif("S", group("Valves", "1oo2", "A, B", beta=0.1), target_sil=3)
    make_sif("Neighbour", group("G", "1oo1", "A"))
    settle()
    return f"/sifs/{sif.pk}/what-if/"


def tag_field(name, tag="A"):
    return f"tag{Tag.objects.get(name=tag).pk}-{name}"


def reviewed(client, url, **typed):
    """What the page would post on Apply."""
    posted = inputs(client.get(url)) | typed
    return posted | inputs(client.post(url, posted | {"step": "review"})) | {"step": "apply"}


def intervals():
    return dict(Tag.objects.values_list("name", "test_interval_h"))


@pytest.mark.parametrize(
    ("name", "typed", "lambda_t", "beta"),
    [
        ("test_interval_h", "24", 1.752e-2, 0.1),
        ("record", "BETTER", 8.76e-4, 0.1),
        ("beta", "2", 8.76e-3, 0.02),
    ],
)
def test_a_trial_gives_the_new_figure_and_saves_nothing(login, url, name, typed, lambda_t, beta):
    make_record("BETTER", lambda_du=100)
    before = ChangeSet.objects.count()
    response = submit(login("viewer"), url, **{"group0-beta" if name == "beta" else tag_field(name): typed})
    (move,) = response.context["impact"].moves
    assert move.after.value == pytest.approx(beta * lambda_t / 2 + ((1 - beta) * lambda_t) ** 2 / 3, rel=5e-3)
    assert (ChangeSet.objects.count(), stale_names()) == (before, set())
    assert set(Tag.objects.values_list("test_interval_h", "record__code")) == {(8760, "REC")}


def test_the_review_shows_other_sifs_that_would_lose_their_target(login, url):
    response = submit(login("engineer"), url, step="review", **{tag_field("test_interval_h"): "36"})
    assert {move.sif.name for move in response.context["review"].moves} == {"S", "Neighbour"}
    assert "A Proof-test interval: 12 months → 36 months" in text(response)
    assert "2 would no longer meet their target" in text(response)


def test_applying_makes_one_logged_change(login, url):
    typed = {tag_field("test_coverage"): "90", "group0-vote": "2oo2"}
    client = login("engineer")
    client.post(url, reviewed(client, url, **typed) | {"reason": "Study"})
    assert set(Tag.objects.values_list("test_coverage", flat=True)) == {0.9}
    sif_id = int(url.split("/")[2])
    assert structures([sif_id])[sif_id][0].vote == "2oo2"
    assert ChangeSet.objects.get(reason="Study").changes.count() == 3
    assert stale_names() == {"S", "Neighbour"}


def test_one_tag_of_several_alike_can_be_changed_alone(login, url):
    client = login("engineer")
    client.post(f"{url}?each", reviewed(client, f"{url}?each", **{tag_field("test_interval_h"): "6"}))
    assert intervals() == {"A": 4380, "B": 8760}


def test_a_viewer_cannot_apply(login, url):
    assert submit(login("viewer"), url, step="apply", **{"group0-beta": "1"}).status_code == 403
    assert stale_names() == set()


def test_a_panel_opened_before_someone_elses_edit_does_not_undo_it(login, url):
    client = login("engineer")
    posted = reviewed(client, url, **{"group0-beta": "2"})
    save(Tag.objects.get(name="A"), test_coverage=0.8)
    panel = client.post(url, posted | {"reason": "Study"})
    assert "Someone has changed" in text(panel)
    assert not ChangeSet.objects.filter(reason="Study").exists()
    shown = inputs(panel)
    assert [shown[name] for name in (tag_field("test_coverage"), "group0-beta", "reason")] == [
        ["80"],
        ["2"],
        ["Study"],
    ]
    client.post(url, shown | inputs(client.post(url, shown | {"step": "review"})) | {"step": "apply"})
    assert ChangeSet.objects.get(reason="Study").changes.get().label == "S"
    assert Tag.objects.get(name="A").test_coverage == 0.8


def test_an_untouched_panel_follows_an_edit_made_elsewhere(login, url):
    client = login("viewer")
    opened = inputs(client.get(url))
    save(Sif.objects.get(name="S"), description="No input")
    assert "PFDavg" in text(client.post(url, opened))
    save(Tag.objects.get(name="B"), test_interval_h=4380.0)
    panel = client.post(url, opened)
    assert (panel["HX-Retarget"], "alert" in panel.text) == ("#what-if-form", False)
    assert inputs(panel)[tag_field("test_interval_h", "B")] == ["6"]


def test_a_vote_typed_for_another_number_of_channels_is_dropped(login, url):
    client = login("viewer")
    typed = inputs(client.get(url)) | {"group0-vote": "2oo2"}
    make_tag("C")
    with editing(None, Via.COMMAND) as editor:
        set_structures(editor, {Sif.objects.get(name="S"): [group("Valves", "2oo3", "A, B, C", beta=0.1)]})
    assert inputs(client.post(url, typed))["group0-vote"] == ["2oo3"]


def test_splitting_and_joining_rows_keeps_what_was_typed(login, url):
    client, regroup = login("viewer"), {"step": "regroup"}
    typed = {tag_field("test_interval_h"): "2", tag_field("test_interval_h_unit"): "y", "group0-beta": "x"}
    apart = inputs(client.post(f"{url}?each", inputs(client.get(url)) | typed | regroup))
    assert [apart[tag_field(name, "B")] for name in ("test_interval_h", "test_interval_h_unit")] == [
        ["2"],
        ["y"],
    ]
    assert apart["group0-beta"] == ["x"]

    joined = inputs(client.post(url, apart | regroup))
    assert (joined[tag_field("test_interval_h")], tag_field("record", "B") in joined) == (["2"], False)
    unlike = inputs(client.post(url, apart | {tag_field("test_coverage", "B"): "70"} | regroup))
    assert [unlike[tag_field("test_coverage", tag)] for tag in "AB"] == [["100"], ["70"]]


def test_only_the_reviewed_values_are_applied(login, url):
    client, field = login("engineer"), tag_field("test_interval_h")
    posted = reviewed(client, url, **{field: "3"})
    for other in ({field: "24"}, {"group0-beta": "2"}, {"reviewed": ""}):
        assert "not the values that were reviewed" in text(client.post(url, posted | other))
    assert intervals() == {"A": 8760, "B": 8760}
    client.post(url, posted)
    assert intervals() == {"A": 2190, "B": 2190}


def test_a_digest_of_the_api_holds_only_for_the_values_previewed(api, url):
    client, url = api("engineer"), f"/api/v1{url}"
    short, long = ({"tags": [{"name": "A", "test_interval_h": hours}]} for hours in (2190, 17520))
    confirmed = {"apply": True, "digest": client.post(url, short).json()["digest"]}
    assert (client.post(url, long | confirmed).status_code, intervals()["A"]) == (409, 8760)
    assert (client.post(url, short | confirmed).status_code, intervals()["A"]) == (200, 2190)


@pytest.mark.parametrize(
    ("name", "typed", "words"),
    [("test_coverage", "120", "A, B: Cannot be more than 100%"), ("test_interval_h", "x", "Enter a number")],
)
def test_a_bad_value_gives_its_cause_in_place_of_a_result(login, url, name, typed, words):
    response = submit(login("viewer"), url, **{tag_field(name): typed})
    assert words in text(response)
    assert "PFDavg" not in text(response)


def test_the_api_tries_and_applies_likewise(api, url):
    url, asked = (
        f"/api/v1{url}",
        {"tags": [{"name": "B", "test_interval_h": 4380}], "groups": [{"name": "Valves", "beta": 0}]},
    )
    (move,) = api("viewer").post(url, asked).json()["sifs"]
    # Tests at T/2 and T: the mean of λt·λs over the two halves is 7/48·(λT)².
    assert move["after"]["pfd_avg"] == pytest.approx(7 / 48 * 8.76e-3**2, rel=1e-2)
    assert (api("viewer").post(url, asked | {"apply": True}).status_code, stale_names()) == (403, set())
    assert (api("engineer").post(url, asked | {"apply": True}).status_code, stale_names()) == (200, {"S"})
    assert list(api("viewer").post(url, {"tags": [{"name": "C"}]}).json()) == ["tags"]


def test_a_trial_shows_the_warnings_that_it_would_bring(login, url):
    make_record("KIND", lambda_du=100, includes_partial_test=True)
    client = login("viewer")
    assert "The result is optimistic" in text(submit(client, url, **{tag_field("record"): "KIND"}))
    assert "alert-warning" not in submit(client, url).text


def test_a_change_is_not_applied_if_a_rate_was_revised_since_its_review(login, url):
    client = login("engineer")
    posted = reviewed(client, url, **{tag_field("test_interval_h"): "24"})
    make_record(lambda_du=9000)
    assert "Look at it again" in text(client.post(url, posted))
    assert Tag.objects.get(name="A").test_interval_h == 8760
