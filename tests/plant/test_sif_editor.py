import pytest

from sildata.core.models import Change
from sildata.plant.models import Sif
from sildata.plant.structure import structures
from tests.builders import group, make_sif, make_tag, settle, stale_names
from tests.pages import inputs, submit, text

PAIR = group("Pair", "1oo2", "B + C, A", beta=0.1, trips_on=0, role="sensor")


@pytest.fixture
def sif(db):
    sif = make_sif("S", group("Outer", "1oo2", "Pair, D", beta=0.02), PAIR)
    settle()
    return sif


def groups_of(sif):
    return structures([sif.pk])[sif.pk]


def test_saving_an_untouched_editor_changes_nothing(login, sif):
    assert submit(login("engineer"), f"/sifs/{sif.pk}/edit/").status_code == 302
    assert (Sif.objects.get().version, stale_names()) == (sif.version, set())


def test_a_new_sif_is_built_from_the_usual_three_groups(login):
    make_tag("PT"), make_tag("PLC"), make_tag("XY"), make_tag("XV")
    channels = {"0-channel0": "PT", "1-channel0": "PLC", "2-channel0": ["XY", "XV"]}
    submit(
        login("engineer"), "/sifs/new/", name="New", mission_time_h="20", mission_time_h_unit="y", **channels
    )
    assert [(g.role, g.channels) for g in groups_of(Sif.objects.get())] == [
        ("sensor", (("PT",),)),
        ("logic", (("PLC",),)),
        ("final", (("XY", "XV"),)),
    ]
    assert stale_names() == {"New"}


def test_adding_a_channel_asks_for_the_voting_again_and_saves_nothing(login, sif):
    response = submit(login("engineer"), f"/sifs/{sif.pk}/edit/", step="add 1", **{"1-beta": "7"})
    typed = inputs(response)
    assert (typed["1-channels"], typed["1-beta"], typed["1-channel0"]) == (["0", "1", "2"], ["7"], ["B", "C"])
    assert typed["1-vote"] == [""]
    assert "2oo3: 2 of 3 must work" in text(response)
    assert groups_of(sif)[1] == PAIR


def test_renaming_a_group_follows_into_the_channels_that_hold_it(login, sif):
    submit(login("engineer"), f"/sifs/{sif.pk}/edit/", **{"1-name": "Transmitters"})
    assert groups_of(sif)[0].channels == (("Transmitters",), ("D",))


def test_a_changed_beta_is_logged_and_makes_the_sif_stale(login, sif):
    submit(login("engineer"), f"/sifs/{sif.pk}/edit/", **{"0-beta": "5"})
    assert Change.of(sif).first().lines() == [
        ("Group Outer", "1oo2 of Pair, D; β: 2%", "1oo2 of Pair, D; β: 5%")
    ]
    assert stale_names() == {"S"}


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({"0-beta": ""}, "needs a common-cause factor"),
        ({"0-channel1": []}, "Pick at least one tag"),
        ({"1-channel1": "Outer"}, "contain each other"),
        ({"0-channel1": "ELSEWHERE"}, "neither a tag of this plant"),
    ],
)
def test_a_refused_structure_saves_no_part_of_the_sif(login, sif, typed, words):
    make_tag("ELSEWHERE", "P2")
    response = submit(login("engineer"), f"/sifs/{sif.pk}/edit/", description="typed", **typed)
    assert words in text(response)
    assert (inputs(response)["description"], Sif.objects.get().description) == (["typed"], "")


def test_a_copy_has_the_same_groups(login, sif):
    submit(login("engineer"), f"/sifs/new/?copy={sif.pk}", name="Copy")
    assert groups_of(Sif.objects.get(name="Copy")) == groups_of(sif)


@pytest.mark.parametrize("outer", ["Pair", "Top"])
def test_a_group_that_takes_anothers_name_does_not_take_its_place(login, sif, outer):
    submit(login("engineer"), f"/sifs/{sif.pk}/edit/", **{"0-name": outer, "1-name": "Outer"})
    assert [(g.name, g.channels) for g in groups_of(sif)] == [
        (outer, (("Outer",), ("D",))),
        ("Outer", PAIR.channels),
    ]


def test_swapping_the_names_of_a_nested_group_and_a_subsystem_rewires_nothing(login):
    nested, alone = group("Nested", "1oo1", "A"), group("Alone", "1oo1", "C")
    sif = make_sif("S", group("Top", "1oo2", "Nested, B", beta=0.1), nested, alone)
    client, swapped = login("engineer"), {"1-name": "Alone", "2-name": "Nested"}
    refused = submit(client, f"/sifs/{sif.pk}/edit/", name="", **swapped)
    assert '<option value="Nested" selected>Alone</option>' in refused.text
    client.post(f"/sifs/{sif.pk}/edit/", inputs(refused) | {"name": "S"})
    assert [(g.name, g.names()) for g in groups_of(sif)] == [
        ("Top", ["Alone", "B"]),
        ("Alone", ["A"]),
        ("Nested", ["C"]),
    ]
