import pytest

from sildata.core.models import ChangeSet
from sildata.plant.models import Tag
from sildata.plant.structure import structures
from tests.builders import group, make_record, make_sif, save, settle, stale_names
from tests.pages import inputs, submit, text


@pytest.fixture
def url(db):
    sif = make_sif("S", group("Valves", "1oo2", "A, B", beta=0.1), target_sil=3)
    make_sif("Neighbour", group("G", "1oo1", "A"))
    settle()
    return f"/sifs/{sif.pk}/what-if/"


def tag_field(name):
    return f"tag{Tag.objects.get(name='A').pk}-{name}"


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
    assert {move.sif.name for move in response.context["impact"].moves} == {"S", "Neighbour"}
    assert "2 would no longer meet their target" in text(response)


def test_applying_makes_one_logged_change(login, url):
    typed = {tag_field("test_coverage"): "90", "group0-vote": "2oo2"}
    submit(login("engineer"), url, step="apply", reason="Study", **typed)
    assert set(Tag.objects.values_list("test_coverage", flat=True)) == {0.9}
    sif_id = int(url.split("/")[2])
    assert structures([sif_id])[sif_id][0].vote == "2oo2"
    assert ChangeSet.objects.get(reason="Study").changes.count() == 3
    assert stale_names() == {"S", "Neighbour"}


def test_one_tag_of_several_alike_can_be_changed_alone(login, url):
    submit(login("engineer"), f"{url}?each", step="apply", **{tag_field("test_interval_h"): "6"})
    assert dict(Tag.objects.values_list("name", "test_interval_h")) == {"A": 4380, "B": 8760}


def test_a_viewer_cannot_apply(login, url):
    assert submit(login("viewer"), url, step="apply", **{"group0-beta": "1"}).status_code == 403
    assert stale_names() == set()


def test_a_panel_opened_before_someone_elses_edit_does_not_undo_it(login, url):
    client = login("engineer")
    opened = inputs(client.get(url))
    save(Tag.objects.get(name="A"), test_coverage=0.8)
    assert "Someone has changed" in text(client.post(url, opened | {"step": "apply", "group0-beta": "1"}))
    assert Tag.objects.get(name="A").test_coverage == 0.8


@pytest.mark.parametrize(
    ("name", "typed", "words"),
    [("test_coverage", "120", "A, B: Cannot be more than 100%"), ("test_interval_h", "x", "Enter a number")],
)
def test_a_bad_value_gives_its_cause_in_place_of_a_result(login, url, name, typed, words):
    response = submit(login("viewer"), url, **{tag_field(name): typed})
    assert words in text(response)
    assert "PFDavg" not in text(response)
