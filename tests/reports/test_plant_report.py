import json
import re

from reports.kinds import plant as plant_kind
from sildata.plant.models import Tag
from tests import builders
from tests.reports.making import draft, pages, reader


def add_sif(number, **values):
    return builders.make_sif(f"SIF-{number}", builders.group("Valve", "1oo1", f"XV-{number}"), **values)


def test_deviations_come_first_and_a_sif_without_a_result_shows_no_figure(sif):
    add_sif(2, target_sil=3), add_sif(3), add_sif(4, retired=True)
    builders.save(Tag.objects.get(name="XV-3"), test_interval_h=4380.0)
    builders.settle()
    builders.save(Tag.objects.get(name="XV-3"), record=None)
    builders.save(builders.make_source(), kind="illustrative")
    report = draft(kind="plant", plant=sif.plant)
    first, _, deviations, register, *_ = texts = pages(report)
    for words in (
        "1 of 3 SIFs",
        "Misses target: SIF-2",
        "No result: SIF-3",
        "not for use in a real verification: REC",
    ):
        assert words in first
    assert re.search(
        r"1 Deviations.*SIF-2 Misses target.*4\.4E-03.*SIF-3 No result Tag XV-3 has no", deviations
    )
    assert "SIF-1 Shuts the inlet SIL 2 PFDavg 4.4E-03 2.2 SIL 2 Meets target" in register
    assert "2.2E-03" not in " ".join(texts) and "SIF-4" not in " ".join(texts)
    assert json.loads(reader(report).attachments["manifest.json"][0])["without_result"] == ["SIF-3"]


def test_a_report_made_in_parts_numbers_its_pages_and_nests_its_bookmarks_as_one(sif, monkeypatch):
    monkeypatch.setattr(plant_kind, "SIFS_PER_PART", 2)
    add_sif(2), add_sif(3)
    report = draft(kind="plant", plant=sif.plant)
    pdf, texts = reader(report), pages(report)
    assert [int(re.search(r"Page (\d+)", text)[1]) for text in texts[2:]] == list(range(1, len(texts) - 1))
    [children] = [item for item in pdf.outline if isinstance(item, list)]
    assert [child.title for child in children] == ["4.1 SIF-1", "4.2 SIF-2", "4.3 SIF-3"]
    assert "XV-3" in texts[pdf.get_destination_page_number(children[2])]


def test_tables_that_run_over_several_parts_keep_every_row_and_one_heading(sif, monkeypatch):
    monkeypatch.setattr(plant_kind, "ROWS_PER_PART", 2)
    for number in (2, 3, 4):
        add_sif(number, target_sil=3, response_time_s=9.0, process_safety_time_s=10.0)
    report = draft(kind="plant", plant=sif.plant)
    words = " ".join(pages(report)[2:]).partition("The SIFs one by one")[0]
    assert re.findall(r"SIF-(\d) Misses target", words) == ["2", "3", "4"]
    assert re.findall(r"SIF-(\d) The response time", words) == ["2", "3", "4"]
    assert re.findall(r"SIF-(\d) (?:Shuts the inlet )?SIL \d PFDavg", words) == ["1", "2", "3", "4"]
    titles = [item.title for item in reader(report).outline[:3]]
    assert titles == ["1 Deviations", "2 Scope and conclusion", "3 SIF register"]


def test_a_warning_on_a_sif_that_meets_its_target_is_not_left_to_its_own_section(sif):
    add_sif(2, response_time_s=9.0, process_safety_time_s=10.0)
    first, _, deviations, *_ = pages(draft(kind="plant", plant=sif.plant))
    assert "further warnings on SIF-2." in first and "SIF-2 The response time" in deviations


def test_a_plant_with_no_sifs_is_refused(db):
    assert draft(kind="plant", plant=builders.make_plant()).problem == "Plant P1 has no SIFs to report on."
