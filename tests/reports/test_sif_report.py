"""What a SIF's PDF says, read back out of the file."""

import json
import re
from datetime import date

import pytest

from reports.models import SifText
from sildata.core.editing import editing
from sildata.core.models import Via
from sildata.operations.models import Demand, Failure
from sildata.plant.models import Tag
from sildata.plant.risk.models import Assessment
from sildata.plant.risk.services import make_cause, make_layer, set_causes
from tests import builders
from tests.reports.making import double_the_interval, draft, issue, nasty_sif, pages, reader


def test_the_first_page_gives_the_verdict_its_limit_the_margin_and_every_warning(sif):
    builders.save(builders.make_source(), kind="illustrative", caveat="Model-transcribed from a public copy.")
    first = pages(draft(sif=sif))[0]
    # 0.01 / 4.37E-03 = 2.29; the trip rate is the record's λSU.
    for words in (
        "Meets its target of SIL 2",
        "limited by PFDavg",
        "4.4E-03",
        "× 2.2",
        "5.0E-07",
        "P1-SAR-SIF-1",
    ):
        assert words in first
    warnings = builders.state_of(sif).run.result["warnings"]
    assert any("Illustrative" in each for each in warnings) and any(
        "transcribed" in each for each in warnings
    )
    assert [each for each in warnings if each not in first] == []


def test_the_body_gives_inputs_sources_derived_figures_and_equations(sif):
    builders.make_record(lambda_dd=1500, locator="table 7")
    tag = Tag.objects.get()
    builders.save(
        Failure(), tag=tag, plant=sif.plant, reference="N1", date=date(2020, 1, 2), failure_class="DU"
    )
    builders.save(Demand(), sif=sif, date=date(2020, 1, 4), kind="real", outcome="success", void=True)
    builders.save(Demand(), sif=sif, date=date(2020, 1, 3), kind="real", outcome="failure")
    builders.save(sif, safe_state="Inlet shut")
    builders.save(SifText(), sif=sif, function="One valve closes.")
    texts = pages(draft(sif=sif))
    assert "The SIF failed on 1 of its 1 real demands" in texts[0]
    text = " ".join(texts)
    assert re.search(
        r"REC 1000 1500 500 – FIT Source: Figures for tests \(company\); table 7\. Revision 2", text
    )
    assert "XV-1 REC A 60.0% 66.6%" in text  # DC 1500/2500; SFF 2000/3000, rounded down
    assert re.search(r"XV-1 REC (1 year|12 months) 100%", text)
    assert re.search(r"PFDavg =[^=]*= 1E-06 × \(8760/2[^=]* 4\.380E-03", text)  # λT/2
    assert "Real demands: 1, of which the SIF failed on 1" in text
    assert "XV-1 0 0 – 1 1 0 0 0" in text
    assert "Hazard Not stated Safe state Inlet shut" in text
    assert "One valve closes." in text and "not yet stated how the function works" not in text
    assert "not yet stated how the target was derived" in text
    for heading in ("Minimal cut sets", "95th percentile", "(used for the verdict)"):
        assert heading in text


def test_contents_bookmarks_and_links_lead_to_the_pages_that_bear_those_numbers(sif):
    report = draft(sif=sif)
    pdf, texts = reader(report), pages(report)
    links = [annotation.get_object() for annotation in pdf.pages[1].annotations]
    assert len(pdf.outline) == len(links) > 15
    for bookmark, link in zip(pdf.outline, sorted(links, key=lambda link: -link["/Rect"][1]), strict=True):
        index = pdf.get_destination_page_number(bookmark)
        label, (number, title) = pdf.page_labels[index], bookmark.title.split(" ", 1)
        assert title in texts[index] and f"Page {label}" in texts[index]
        assert link["/Dest"][0] == pdf.pages[index].indirect_reference
        assert re.search(rf"{number} ?{title} ?{label}\b", texts[1])
    assert all("P1-SAR-SIF-1 · Revision 1" in text for text in texts)


def test_it_declares_pdf_a_3_and_carries_the_run_and_its_own_fonts(sif):
    pdf, run = reader(draft(sif=sif)), builders.state_of(sif).run
    root = pdf.root_object
    assert re.search(rb'pdfaid:part(="|>)3', root["/Metadata"].get_data())
    assert pdf.pdf_header == "%PDF-1.7" and "/ID" in pdf.trailer and root["/OutputIntents"]
    assert [file.get_object()["/AFRelationship"] for file in root["/AF"]] == ["/Data"] * 3
    assert list(pdf.attachments) == sorted(pdf.attachments)
    assert json.loads(pdf.attachments["sif-documents.json"][0]) == [run.document]
    assert json.loads(pdf.attachments["results.json"][0]) == [run.result]
    fonts = [font.get_object() for page in pdf.pages for font in page["/Resources"]["/Font"].values()]
    assert all("Inter" in font["/BaseFont"] for font in fonts)
    assert all("/FontFile2" in font["/DescendantFonts"][0]["/FontDescriptor"] for font in fonts)
    assert not any(page.images for page in pdf.pages)


def test_the_target_section_gives_the_lopa_that_set_it(sif):
    assessment = builders.save(Assessment(), sif=sif, name="Overpressure", kind="lopa", tolerable_per_y=5e-5)
    relief = make_layer({"name": "Relief valve", "kind": "relief", "probability": 0.1})
    with editing(None, Via.COMMAND) as editor:
        set_causes(editor, {assessment: [make_cause({"name": "Loop fails", "frequency": 0.1}, [relief])]})
    text = " ".join(pages(draft(sif=sif)))
    # 0.1 × 0.1 a year against 5E-05 needs a risk reduction of 200.
    assert (
        "Overpressure SIL 2, PFDavg ≤ 5.0E-03 Sets the target" in text and "Risk reduction needed 200" in text
    )
    assert re.search(r"Loop fails 0.1 per year.*Relief valve.*× 0.1", text)
    assert "No risk assessment is recorded" not in text


def test_a_stale_sif_is_calculated_before_it_is_reported(sif):
    double_the_interval()
    assert "8.7E-03" in pages(draft(sif=sif))[0]


def test_an_incomplete_sif_gets_no_report_of_its_last_result(sif):
    builders.save(Tag.objects.get(), record=None)
    report = draft(sif=sif)
    assert (report.status, report.file) == ("failed", None)
    assert "XV-1 has no failure-rate record" in report.problem


def test_only_a_draft_is_watermarked_and_a_revision_lists_its_changes(sif, people):
    first = issue(people, sif=sif)
    assert "DRAFT" not in " ".join(pages(first))
    assert re.search(r"Prepared eve, \d{4}-\d\d-\d\d Checked carl, \S+ Approved ada, \S+", pages(first)[0])
    double_the_interval()
    second = pages(draft(people[0], sif=sif))
    assert all("DRAFT" in text for text in second)
    assert "Changes since revision 1" in second[1]
    assert re.search(r"4\.4E-03.*8\.7E-03.*Tag XV-1 Proof-test interval", second[1])


def test_a_high_demand_sif_by_a_formula_method_is_reported_on_its_pfh(sif):
    builders.make_record(lambda_su=504)
    builders.save(sif, mode="high_demand", method="iec61508", target_sil=1, target_spurious_trip_rate=5.02e-7)
    text = pages(draft(sif=sif))
    assert "PFH 1.0E-06" in text[0] and "Risk reduction" not in text[0]
    assert "the equations of the SIF's method" in " ".join(text)
    assert "Minimal cut sets, by the time-dependent method" in " ".join(text)
    # At two digits, a trip rate that misses its limit would seem to be within it.
    assert "Spurious trips per hour 5.04E-07" in text[0]


def test_markup_stays_text_and_greek_and_cyrillic_show(db):
    report = draft(sif=nasty_sif())
    text = "".join(pages(report)).replace(" ", "")
    for words in (
        "<script>alert(1)</script>",
        '<imgsrc="logo.png">Справочник&{{7|add:7}}',
        "БАРЬЕР<13>",
        "υπερπίεση",
    ):
        assert words in text
    assert set(reader(report).attachments) == {"manifest.json", "sif-documents.json", "results.json"}


def test_the_renderer_loads_no_file_but_its_own_fonts(tmp_path):
    from reports.pdf.layout import OwnFilesOnly

    (private := tmp_path / "private.txt").write_text("private")
    with pytest.raises(ValueError, match="loads nothing"):
        OwnFilesOnly().fetch(private.as_uri())
