from sildata.core.models import ChangeSet
from sildata.plant.models import Tag
from tests.builders import group, make_plant, make_record, make_sif, make_tag, save, settle, stale_names
from tests.pages import inputs, submit, text


def test_a_tag_is_entered_in_the_units_that_engineers_use(login):
    make_plant(), make_record()
    typed = {"name": "PT-1", "record": "REC", "equipment_group": "Transmitters", "test_coverage": "90"}
    submit(login("engineer"), "/tags/new/", **typed, test_interval_h="18", test_interval_h_unit="mo")
    tag = Tag.objects.get()
    assert (tag.plant.code, tag.test_interval_h, tag.test_coverage) == ("P1", 13140, 0.9)
    assert (tag.record.code, tag.equipment_group.name) == ("REC", "Transmitters")


def test_saving_an_untouched_form_changes_nothing(login):
    tag = make_tag(
        "PT-1", test_interval_h=1000 / 3, test_coverage=0.07, partial_interval_h=24.0, partial_coverage=0.01
    )
    before = ChangeSet.objects.count()
    assert submit(login("engineer"), f"/tags/{tag.pk}/edit/").status_code == 302
    assert ChangeSet.objects.count() == before


def test_a_new_interval_makes_only_that_tags_sifs_stale(login):
    make_sif("Uses", group("G", "1oo1", "A")), make_sif("Other", group("G", "1oo1", "B"))
    settle()
    submit(login("engineer"), f"/tags/{Tag.objects.get(name='A').pk}/edit/", test_interval_h="24")
    assert stale_names() == {"Uses"}


def test_a_refused_form_names_the_field_and_keeps_what_was_typed(login):
    response = submit(
        login("engineer"), f"/tags/{make_tag('PT-1').pk}/edit/", description="kept", test_coverage="120"
    )
    assert "Cannot be more than 100%" in text(response)
    assert (inputs(response)["description"], Tag.objects.get().description) == (["kept"], "")


def test_the_second_of_two_editors_gets_a_conflict_and_loses_nothing(login):
    client, tag = login("engineer"), make_tag("PT-1")
    url = f"/tags/{tag.pk}/edit/"
    opened = inputs(client.get(url))
    save(tag, test_interval_h=4380.0)
    conflict = client.post(url, opened | {"description": "mine"})
    assert (conflict.status_code, Tag.objects.get().test_interval_h) == (409, 4380)
    assert "12 months → 6 months" in text(conflict)
    client.post(url, inputs(conflict) | {"test_interval_h": "6"})
    assert (Tag.objects.get().description, Tag.objects.get().test_interval_h) == ("mine", 4380)


def test_a_copy_starts_from_everything_but_the_name(login):
    original = make_tag("PT-1", test_coverage=0.9)
    submit(login("engineer"), f"/tags/new/?copy={original.pk}", name="PT-2")
    assert list(Tag.objects.values_list("name", "record__code", "test_coverage")) == [
        ("PT-1", "REC", 0.9),
        ("PT-2", "REC", 0.9),
    ]


def test_a_tag_cannot_take_the_name_of_a_group(login):
    make_sif("S", group("Sensors", "1oo1", "A"))
    response = submit(login("engineer"), f"/tags/{Tag.objects.get().pk}/edit/", name="Sensors")
    assert "S has a group of this name" in text(response)
    assert Tag.objects.get().name == "A"


def test_the_list_searches_sorts_and_hides_retired_tags(login):
    make_tag("PT-1", description="Inlet"), make_tag("PT-2", description="Inlet", test_interval_h=17520.0)
    make_tag("PT-3", description="Inlet", retired=True), make_tag("XV-1")
    table = login("viewer").get("/tags/", {"q": "inlet", "sort": "-test_interval_h"}).context["table"]
    assert [row.record.name for row in table.paginated_rows] == ["PT-2", "PT-1"]


def test_markup_in_a_name_stays_text(login):
    tag = make_tag("<b>{{ 7|add:7 }}", description="<script>")
    for url in ("/tags/", f"/tags/{tag.pk}/", f"/tags/{tag.pk}/edit/", "/changes/"):
        page = login("engineer").get(url).content.decode()
        assert "&lt;b&gt;{{ 7|add:7 }}" in page
        assert "<b>" not in page
        assert "<script>" not in page


def test_a_tags_page_repeats_the_doubts_about_its_record(login):
    tag = make_tag("DOUBTED", record=make_record("CLAIMED", printed_sff=0.99))
    assert "CLAIMED: The source prints an SFF of 99%" in login("viewer").get(tag.get_absolute_url()).text
