"""Two people edit one thing: each keeps what they changed, and the second sees it all before saving."""

from functools import partial

import pytest
from django.test import Client

from reports.models import SifText
from sildata.core.models import Change
from sildata.library.models import Record
from sildata.plant.models import Tag
from sildata.plant.risk.services import causes_of
from sildata.plant.structure import structures
from tests.builders import group, make_record, make_sif, make_tag, make_tags, save
from tests.library.helpers import enter, mode
from tests.pages import inputs, submit, text
from tests.plant.risk.assessing import lopa

WHY = {"reason": "New figures"}


@pytest.fixture
def race(login):
    """`race(url, theirs, mine)`: they save while my form is open. Gives the page that answers my save."""
    first, second = login("engineer"), login("engineer")

    def run(url, theirs, mine):
        opened = inputs(second.get(url))
        if callable(theirs):
            theirs()
        else:
            assert submit(first, url, **theirs).status_code == 302
        entries = Change.objects.count()
        notice = second.post(url, opened | mine)
        assert (notice.status_code, Change.objects.count()) == (409, entries)
        return notice

    return run


def save_again(notice, status=302, **changes):
    client: Client = notice.client
    response = client.post(notice.wsgi_request.get_full_path(), inputs(notice) | changes)
    assert response.status_code == status, text(response)
    return response


def conflicts(notice):
    return [(each.label, each.stored, each.typed) for each in notice.context["merge"].conflicts]


def test_a_record_keeps_both_peoples_rates(race):
    url = f"/records/{make_record().pk}/edit/"
    notice = race(url, {"lambda_dd": "4000", **WHY}, {"lambda_du": "1200", **WHY})
    assert (inputs(notice)["lambda_dd"], inputs(notice)["lambda_du"]) == (["4000"], ["1200"])
    assert "λDD: 4000" in text(notice)
    save_again(notice)
    draft = Record.objects.get().draft
    assert (draft.lambda_dd, draft.lambda_du) == (4000, 1200)


def test_a_field_that_both_changed_shows_both_values(race):
    url = f"/tags/{make_tag('PT-1').pk}/edit/"
    theirs = {"test_interval_h": "6", "test_coverage": "80", "dd_trips": "on"}
    notice = race(url, theirs, {"test_interval_h": "2", "test_interval_h_unit": "y", "test_coverage": "80"})
    assert conflicts(notice) == [("Proof-test interval", "6 months", "2 years")]
    assert "Their value: 6 months" in text(notice)
    save_again(notice)
    assert Tag.objects.values_list("test_interval_h", "test_coverage", "dd_trips").get() == (17520, 0.8, True)


def test_a_box_that_they_cleared_stays_clear(race):
    tag = make_tag("PT-1", retired=True, description="Old")
    save_again(
        race(f"/tags/{tag.pk}/edit/", lambda: save(tag, retired=False, description=""), {"mttr_h": "8"})
    )
    assert Tag.objects.values_list("retired", "description", "mttr_h").get() == (False, "", 8)


def test_an_error_and_a_third_edit_in_between_lose_nothing(race):
    tag = make_tag("PT-1")
    notice = race(f"/tags/{tag.pk}/edit/", {"description": "Second"}, {"test_coverage": "most"})
    assert "Enter a percentage" in text(notice)
    refused = save_again(notice, 200, test_coverage="120")
    save(tag, description="Third", mttr_h=8.0)
    again = save_again(refused, 409, test_coverage="70")
    assert (inputs(again)["description"], conflicts(again)) == (["Third"], [])
    save_again(again)
    assert Tag.objects.values_list("description", "mttr_h", "test_coverage").get() == ("Third", 8, 0.7)


def test_a_page_that_does_not_say_what_it_was_opened_with_marks_every_difference(race):
    notice = race(f"/tags/{make_tag('PT-1').pk}/edit/", {"description": "Theirs"}, {"opened": ""})
    assert conflicts(notice) == [("Description", "Theirs", "–")]


def test_two_first_saves_of_a_text_are_merged(race):
    sif = make_sif("S", group("G", "1oo1", "A"))
    save_again(race(f"/sifs/{sif.pk}/report-text/", {"function": "Theirs"}, {"conclusion": "Mine\r\ntoo"}))
    assert SifText.objects.values_list("function", "conclusion").get() == ("Theirs", "Mine\ntoo")


@pytest.fixture
def sif(db):
    make_tags(["D", "E"])
    return make_sif("S", group("Logic", "1oo1", "L"), group("Valves", "1oo2", "A, B", beta=0.1))


def groups(sif):
    return structures([sif.pk])[sif.pk]


def new_group(key, name, tag):
    return {f"{key}-name": name, f"{key}-vote": "1oo1", f"{key}-channels": "0", f"{key}-channel0": tag}


def test_a_group_is_followed_when_they_remove_the_one_above_it_and_rename_it(race, sif):
    theirs = {"groups": ["1"], "1-name": "Final", "1-beta": "5"}
    save_again(race(f"/sifs/{sif.pk}/edit/", theirs, {"1-channel1": ["B", "D"]}))
    assert groups(sif) == [group("Final", "1oo2", "A, B + D", beta=0.05)]


def test_both_add_a_group(race, sif):
    keys = {"groups": ["0", "1", "2"]}
    notice = race(
        f"/sifs/{sif.pk}/edit/", keys | new_group(2, "Theirs", "D"), keys | new_group(2, "Mine", "E")
    )
    save_again(notice)
    assert groups(sif)[2:] == [group("Theirs", "1oo1", "D"), group("Mine", "1oo1", "E")]


def test_two_wirings_of_a_group_are_never_mixed(race, sif):
    notice = race(f"/sifs/{sif.pk}/edit/", {"1-channel0": "D"}, {"1-channel1": "E"})
    assert conflicts(notice) == [("Group “Valves”: Channels", "D, B", "A, E")]


@pytest.mark.parametrize("removed_by_me", [True, False])
def test_a_group_that_one_removes_and_the_other_changes_stays_for_me_to_settle(race, sif, removed_by_me):
    edits = {"1-beta": "5"}, {"groups": ["0"]}
    notice = race(f"/sifs/{sif.pk}/edit/", *(edits if removed_by_me else edits[::-1]))
    assert [label for label, _, _ in conflicts(notice)] == ["Group “Valves”"]
    save_again(notice)
    assert groups(sif)[1] == group("Valves", "1oo2", "A, B", beta=0.05)


def test_an_open_sif_form_follows_two_tags_that_swap_names(race, sif):
    def swap():
        for old, new in (("L", "X"), ("D", "L"), ("X", "D")):
            save(Tag.objects.get(name=old), name=new)

    save_again(race(f"/sifs/{sif.pk}/edit/", swap, {"description": "Mine"}))
    assert groups(sif)[0].channels == (("D",),)


def layer(row, name, probability):
    return {f"layer{row}-name": name, f"layer{row}-kind": "relief", f"layer{row}-probability": probability}


def test_layers_are_merged_row_by_row(race, login, sif):
    assessment = lopa(sif, 1e-3, Loop=0.1)
    url = f"{assessment.get_absolute_url()}cause/?cause=Loop"
    submit(login("engineer"), url, **layer(0, "Dike", "0.1"), **layer(1, "PSV", "0.01"))
    theirs = {"frequency": "0.2", "layer0-remove": "on", **layer(2, "Disc", "0.03")}
    save_again(race(url, theirs, {"layer1-probability": "0.02", **layer(2, "Vent", "0.5")}))
    [cause] = causes_of([assessment.pk])[assessment.pk]
    assert cause.frequency == 0.2
    assert [(each.name, each.probability) for each in cause.layers] == [
        ("PSV", 0.02),
        ("Disc", 0.03),
        ("Vent", 0.5),
    ]


def test_failure_modes_are_merged_row_by_row(race):
    record = enter(style="oreda", modes=[mode("FTC", 1.0), mode("LCP", 2.0), mode("DOP", 3.0)]).record
    theirs = {f"rows-0-{name}": "" for name in ("mode", "mean", "counts_as", "coverage")} | {
        "rows-1-mean": "2.5"
    }
    save_again(race(f"/records/{record.pk}/edit/", theirs | WHY, {"rows-2-mean": "3.5", **WHY}))
    assert [(row["mode"], row["mean"]) for row in Record.objects.get().draft.modes] == [
        ("LCP", 2.5),
        ("DOP", 3.5),
    ]


def test_what_has_no_place_after_their_change_of_style_is_shown(race):
    record = make_record()
    theirs = partial(enter, "REC", style="oreda", modes=[mode("FTC", 1.0)])
    notice = race(f"/records/{record.pk}/edit/", theirs, {"lambda_du": "1200", "maker": "Acme", **WHY})
    assert [typed for _, _, typed in conflicts(notice)] == ["1200"]
    save_again(notice)
    draft = Record.objects.get().draft
    assert (draft.maker, [row["mode"] for row in draft.modes]) == ("Acme", ["FTC"])


def test_so_is_a_row_that_has_no_place(race):
    record = enter(style="oreda", modes=[mode("FTC", 1.0), mode("LCP", 2.0)]).record
    theirs = partial(enter, style="certificate", unit="FIT", lambda_du=500)
    [(label, _, typed)] = conflicts(race(f"/records/{record.pk}/edit/", theirs, {"rows-1-mean": "2.5"}))
    assert (label, "mode: LCP" in typed, "mean: 2.5" in typed) == ("Failure mode", True, True)
