"""No two things of a kind have names that differ only by capitals or spacing."""

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from sildata.core.models import User
from sildata.core.names import fold
from sildata.library.models import EquipmentType, Source
from sildata.plant.models import EquipmentGroup, Plant, Tag
from sildata.plant.risk.models import Assessment
from tests.builders import group, make_plant, make_record, make_sif, make_source, make_tag, make_tags, save
from tests.exchange.sheets import command, counts, errors, load
from tests.pages import submit, text

pytestmark = pytest.mark.django_db
TWIN = "must differ by more than capitals"


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("ACME-BV", "acme-bv"),
        ("KVÆRNER", "Kværner"),
        ("STRASSE", "straße"),
        ("ΣΟΦΟΣ", "σοφο\u03c2"),
        ("\u00c5s", "A\u030as"),
        ("PT 1", "PT\u00a0 1"),
        ("PT-1", "PT-\u200b1"),
    ],
)
def test_spellings_that_read_alike_fold_alike(first, second):
    assert fold(first) == fold(second)


def test_other_letters_stay_apart():
    assert len({fold(name) for name in ("As", "Ås", "Äs", "A s", "A-s")}) == 5


def assess(name):
    sif = make_plant().sifs.first() or make_sif("S")
    values = {"kind": "iso_13849", "pl_severity": "S1", "pl_frequency": "F1", "pl_possibility": "P1"}
    return save(Assessment(), sif=sif, name=name, **values)


MAKERS = {
    "record": make_record,
    "source": make_source,
    "tag": make_tag,
    "sif": make_sif,
    "assessment": assess,
    "plant": lambda name: save(Plant(), code=name),
    "equipment type": lambda name: save(EquipmentType(), name=name),
    "equipment group": lambda name: save(EquipmentGroup(), name=name),
}


@pytest.mark.parametrize("kind", MAKERS)
def test_a_twin_can_be_neither_made_nor_renamed_to(kind):
    first, other = MAKERS[kind]("ØST-1"), MAKERS[kind]("VEST-1")
    field = "code" if hasattr(first, "code") else "name"
    with pytest.raises(ValidationError, match=f"“ØST-1” exists already, and names {TWIN}"):
        MAKERS[kind]("øst-1")
    with pytest.raises(ValidationError, match=TWIN):
        save(other, **{field: "Øst-1"})
    assert getattr(save(first, **{field: "Øst-1"}), field) == "Øst-1"


def test_a_user_cannot_take_a_look_alike_name():
    save(User(password="!"), username="jørn")
    with pytest.raises(ValidationError, match="exists"):
        save(User(password="!"), username="JØRN")


def test_another_plant_may_use_the_name():
    assert make_tag("PT-1").pk != make_tag("pt-1", "P2").pk


def test_the_page_the_api_and_an_import_refuse_alike(login, api, tmp_path):
    make_source("ØST")
    values = {"code": "øst", "title": "Manual", "kind": "vendor"}
    assert TWIN in text(submit(login("engineer"), "/sources/new/", **values))
    assert TWIN in api("engineer").post("/api/v1/sources/", values).json()["code"][0]
    for rows in ("øst,Manual,vendor\n", "VÆST,Manual,vendor\nvæst,Manual,vendor\n"):
        (tmp_path / "sources.csv").write_text(f"source,title,kind\n{rows}")
        assert TWIN in errors(load(tmp_path))
    assert Source.objects.count() == 1


def test_what_is_created_by_naming_it_is_found_in_any_spelling(api):
    make_record(equipment="Følere"), make_record("R2", equipment="FØLERE")
    for name, spelling in (("A", "Følere"), ("B", "FØLERE")):
        api("engineer").patch(f"/api/v1/tags/{make_tag(name).pk}/", {"equipment_group": spelling})
    assert (EquipmentType.objects.count(), EquipmentGroup.objects.get().tags.count()) == (1, 2)


def test_the_groups_of_a_sif_cannot_be_twins(tmp_path):
    with pytest.raises(ValidationError, match=TWIN):
        make_sif("T", group("Følere", "1oo1", "A"), group("FØLERE", "1oo1", "B"))
    make_sif("S", group("Følere", "1oo1", "A"))
    (tmp_path / "groups.csv").write_text("plant,sif,group,vote,members\nP1,S,FØLERE,1oo1,B\n")
    assert TWIN in errors(load(tmp_path))


def test_twins_from_an_earlier_release_can_be_edited_exported_and_told_apart(login, tmp_path, capsys):
    sif = make_sif("S", group("G", "1oo1", "PT-1"), group("H", "1oo1", "PT-2"))
    Tag.objects.filter(name="PT-2").update(name="pt-1")
    sif.groups.filter(name="H").update(name="g")
    client, twin = login("engineer"), Tag.objects.get(name="pt-1")
    assert submit(client, f"/tags/{twin.pk}/edit/", description="Second").status_code == 302
    command(capsys, "export", "--plant", "P1", "-o", tmp_path / "plant.xlsx")
    assert not any(
        created or changed for created, changed, _ in counts(load(tmp_path / "plant.xlsx")).values()
    )
    (tmp_path / "groups.csv").write_text("plant,sif,group,role\nP1,S,g,final\n")
    assert counts(load(tmp_path / "groups.csv"))["groups"] == (0, 1, 0)
    assert save(twin, name="PT-2").name == "PT-2"


def test_many_new_names_cost_no_more_queries_than_one():
    make_tag("FIRST")

    def queries(names):
        with CaptureQueriesContext(connection) as captured:
            make_tags(names)
        return sum(query["sql"].startswith("SELECT") for query in captured)

    assert queries([f"PT-{number}" for number in range(40)]) == queries(["ONE"])
