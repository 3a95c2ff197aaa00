"""Names, reasons, long texts and shares follow one rule on a page, in the API and in an import."""

from pathlib import Path

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from sildata.core import text_rules
from sildata.core.models import Change, ChangeSet
from sildata.exchange.models import Upload
from sildata.operations.models import Failure, Test
from sildata.plant.models import EquipmentGroup, Group, Plant, Sif, Tag
from sildata.plant.risk.models import Assessment, CauseRow
from sildata.plant.structure import structures
from tests.builders import group, make_sif, make_tag, save, settle
from tests.exchange.sheets import counts, errors, load, notes
from tests.operations.events import ago, failure, proof_test, valves
from tests.pages import inputs, submit, text
from tests.plant.risk.assessing import lopa

pytestmark = pytest.mark.django_db
LONG = "x" * 2001
TOO_LONG = "The reason has 2,001 characters. The limit is 2,000."


@pytest.fixture
def sheet(tmp_path):
    def write(cells, name="tags.csv"):
        (tmp_path / name).write_text(cells)
        return tmp_path / name

    return write


def test_a_new_name_with_a_line_break_is_refused_by_page_and_api(login, api):
    tag = make_tag("PT-1")
    assert text_rules.LINE_BREAK in text(submit(login("engineer"), f"/tags/{tag.pk}/edit/", name="PT\r\n1"))
    client = api("engineer")
    assert client.patch(f"/api/v1/tags/{tag.pk}/", {"name": "PT\n1"}).json() == {
        "name": [text_rules.LINE_BREAK]
    }
    sif = make_sif("S", group("G", "1oo1", "PT-1"))
    groups = [{"name": "G\nH", "vote": "1oo1", "channels": [["PT-1"]]}]
    assert text_rules.LINE_BREAK in client.patch(f"/api/v1/sifs/{sif.pk}/", {"groups": groups}).text
    url = f"/api/v1/assessments/{lopa(sif, 1e-3).pk}/"
    assert text_rules.LINE_BREAK in client.patch(url, {"causes": [{"name": "A\nB", "frequency": 0.1}]}).text


def test_an_import_puts_a_wrapped_name_on_one_line_and_keeps_a_wrapped_description(sheet):
    cells = 'plant,tag,description,equipment_group,pti\nP1,"PT \n101","High\npressure","Gas\ndetectors",1 y'
    assert "each line break in column" in notes(load(sheet(cells)))
    stored = Tag.objects.values_list("name", "description", "equipment_group__name").get()
    assert stored == ("PT 101", "High\npressure", "Gas detectors")
    assert counts(load(sheet(cells))) == {"tags": (0, 0, 1)}


@pytest.fixture
def old_names(db):
    """As release 0.1.0 let an import or the API store them."""
    [tag] = valves(1)
    sif = make_sif("S", group("Outer", "1oo1", "Inner"), group("Inner", "1oo1", tag.name))
    lopa(sif, 1e-3, Loop=0.1), failure(tag, ago(3), reference="N")
    for model, field in ((Sif, "name"), (Assessment, "name"), (CauseRow, "name"), (Failure, "reference")):
        model.objects.update(**{field: "Two\nlines"})
    Tag.objects.update(name="XV\r\n1"), EquipmentGroup.objects.update(name="Big\nvalves")
    Group.objects.filter(name="Inner").update(name="In\nner")
    return sif


def exported(client, folder):
    path = Path(folder) / "plant.zip"
    path.write_bytes(client.get(f"/plants/{Plant.objects.get().pk}/export.zip").getvalue())
    return path


def test_old_names_with_line_breaks_export_and_import_unchanged(login, old_names, tmp_path):
    entries = Change.objects.count()
    outcome = load(exported(login("engineer"), tmp_path))
    assert (errors(outcome), Change.objects.count()) == ("", entries)


def test_such_an_export_is_whole_on_a_site_that_lacks_those_names(login, old_names, tmp_path):
    path = exported(login("engineer"), tmp_path)
    for model, field in (
        (Plant, "code"),
        (Tag, "name"),
        (Sif, "name"),
        (Assessment, "name"),
        (CauseRow, "name"),
    ):
        model.objects.update(**{field: "Other"})
    Group.objects.filter(name="In\nner").update(name="Other"), Failure.objects.update(reference="Other")
    assert errors(load(path)) == ""
    sif = Sif.objects.get(plant__code="P1", name="Two lines")
    assert structures([sif.pk])[sif.pk] == [group("Outer", "1oo1", "In ner"), group("In ner", "1oo1", "XV 1")]
    assert CauseRow.objects.get(assessment__sif=sif).name == "Two lines"


def test_an_old_name_works_in_the_sif_editor_and_can_be_corrected(login, old_names):
    client = login("engineer")
    assert submit(client, f"/sifs/{old_names.pk}/edit/", **{"1-role": "final"}).status_code == 302
    assert structures([old_names.pk])[old_names.pk][1].channels == (("XV\r\n1",),)
    submit(client, f"/tags/{Tag.objects.get().pk}/edit/", name="XV 1")
    assert Tag.objects.get().name == "XV 1"


def test_a_failure_mode_with_a_line_break_stays_chosen_in_a_refused_form(login):
    client, event = login("engineer"), failure(make_tag("A"), ago(3), "", failure_mode="Stuck\nopen")
    url = f"{event.get_absolute_url()}edit/"
    refused = submit(client, url, description="New", reason=LONG)
    assert client.post(url, inputs(refused) | {"reason": "Short"}).status_code == 302
    assert Failure.objects.values_list("description", "failure_mode").get() == ("New", "Stuck\nopen")


def test_a_long_reason_is_refused_by_page_api_import_and_command(login, api, sheet):
    tag, client = make_tag("A"), login("engineer")
    robot, sets = api("engineer"), ChangeSet.objects.count()
    refused = submit(client, f"/tags/{tag.pk}/edit/", description="New", reason=LONG)
    assert (TOO_LONG in text(refused), inputs(refused)["reason"]) == (True, [LONG])
    assert robot.patch(f"/api/v1/tags/{tag.pk}/", {"mttr_h": 8, "reason": LONG}).json() == {
        "reason": [TOO_LONG]
    }
    bulk = {"mttr_h": "8", "mttr_h_unit": "h", "reason": LONG}
    digest = client.post("/tags/bulk-edit/", bulk).context["preview"].digest
    assert TOO_LONG in text(client.post("/tags/bulk-edit/", bulk | {"apply": digest}))
    cells = "plant,tag,pti\nP1,A,2 y"
    page = client.post("/import/", {"pasted": cells}).url
    confirm = {"confirm": Upload.objects.get().outcome["digest"], "reason": LONG}
    assert TOO_LONG in text(client.post(page, confirm, follow=True))
    with pytest.raises(CommandError, match=TOO_LONG):
        call_command("import", sheet(cells), reason=LONG)
    assert ChangeSet.objects.count() == sets
    assert submit(client, f"/tags/{tag.pk}/edit/", description="New", reason=LONG[1:]).status_code == 302


def test_a_text_fits_a_spreadsheet_cell_but_a_longer_old_one_blocks_no_correction():
    test = proof_test(make_tag("A"), ago(1), evidence="x" * 32_767)
    with pytest.raises(ValidationError, match="has 32,768 characters"):
        save(test, evidence="x" * 32_768)
    Test.objects.update(evidence="x" * 40_000)
    assert save(test, void=True).void


def test_a_bare_share_is_questioned_in_every_kind_of_form(login):
    client, sif = login("engineer"), make_sif("S", group("G", "1oo2", "A, B", beta=0.1))
    tag, question = Tag.objects.get(name="A"), "Is this 0.9% or 90%?"
    settle()
    for answer in (
        submit(client, f"/tags/{tag.pk}/edit/", test_coverage="0,9"),
        submit(client, f"/sifs/{sif.pk}/what-if/", **{f"tag{tag.pk}-test_coverage": "0.9"}),
        submit(client, "/tags/bulk-edit/", test_coverage="0.9"),
        submit(client, "/records/new/?style=oreda", **{"rows-0-coverage": "0.9"}),
    ):
        assert question in text(answer)
    assert "Is this 0.05% or 5%?" in text(submit(client, f"/sifs/{sif.pk}/edit/", **{"0-beta": "0.05"}))
    submit(client, f"/sifs/{sif.pk}/edit/", **{"0-beta": "0.5"})
    submit(client, f"/tags/{tag.pk}/edit/", test_coverage="0.9%")
    assert (Group.objects.get().beta, Tag.objects.get(name="A").test_coverage) == (0.005, 0.009)


def upload(client, cells, **more):
    files = [SimpleUploadedFile("list.csv", cells.encode())]
    return client.post("/api/v1/imports/", {"files": files, **more}, "multipart").json()


def test_a_saved_mapping_does_not_settle_a_share_that_looks_like_a_slip(api):
    client, header = api("engineer"), "plant,tag,test_coverage\nP1,A,"
    make_tag("A")
    percent = '{"*": {"unit:test_coverage": "%"}}'
    first = upload(client, header + "90", choices=percent)
    client.post(f"/api/v1/imports/{first['id']}/save-mapping/", {"name": "Ours", "sheet": "list.csv"})
    assert upload(client, header + "80")["status"] == "ready"
    [question] = upload(client, header + "0.9")["outcome"]["questions"]
    assert [label for _, label in question["options"]] == ["0.9 is 0.9%", "0.9 is 90%"]
    assert upload(client, header + "0.9", choices=percent)["status"] == "ready"


def test_a_coverage_below_one_among_percentages_is_refused(sheet):
    make_tag("A"), make_tag("B")
    assert "Write 0.9% or 90%" in errors(load(sheet("plant,tag,test_coverage (%)\nP1,A,95\nP1,B,0.9")))


def test_an_import_confirmed_from_an_old_tab_is_not_applied_to_another_plant(api):
    client = api("engineer")
    make_tag("A"), make_tag("A", "P2")
    shown = upload(client, "tag,pti\nA,2 y", choices='{"*": {"plant": "P1"}}')
    url = f"/api/v1/imports/{shown['id']}/"
    client.post(f"{url}choose/", {"choices": {"*": {"plant": "P2"}}})
    assert client.post(f"{url}confirm/", {"digest": shown["outcome"]["digest"]}).status_code == 409


def test_a_bulk_edit_applies_only_the_values_that_were_shown(login):
    client = login("engineer")
    make_tag("A")
    shown = {"test_interval_h": "3", "test_interval_h_unit": "mo"}
    digest = client.post("/tags/bulk-edit/", shown).context["preview"].digest
    answer = client.post("/tags/bulk-edit/", shown | {"test_interval_h": "24", "apply": digest})
    assert "12 months → 24 months" in text(answer)
    assert Tag.objects.get().test_interval_h == 8760


@pytest.mark.parametrize(
    ("url", "typed", "message"),
    [
        ("/follow-up/digest/", {"every_days": "7"}, "Saved the e-mail digest of admin1."),
        ("/follow-up/plants/{}/settings/", {"grace": "20"}, "Saved the follow-up settings of plant P1."),
        ("/plants/{}/report-text/", {"scope": "All"}, "Saved the report text for plant P1."),
    ],
)
def test_a_message_names_what_was_saved(login, url, typed, message):
    client = login("admin")
    assert message in text(client.get(submit(client, url.format(make_tag("A").plant_id), **typed).url))
