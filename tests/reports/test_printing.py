"""Whatever users write is printed whole, the right way round, and in a valid PDF/A file."""

import re
import shutil
import subprocess
from io import BytesIO, StringIO
from xml.etree import ElementTree

import pytest
from django.core.management import call_command
from PIL import Image

from reports.changes import fact_changes
from reports.pdf.layout import write
from reports.pdf.typesetting import Typesetter
from reports.verify_command import main as verify_report
from tests import builders
from tests.reports.making import draft, pages, reader, sign, work
from tests.reports.odd_text import HEBREW, LOGOS, NO_FONT, ODD, logo, plant_written_with, set_letterhead

# The fields that each kind of report prints.
PRINTED = {
    "sif": "source title caveat record maker note plant tagA sif group description hazard number conclusion",
    "plant": "title record note plant tagB sif group description scope",
    "follow_up": "plant tagA sif reference mode failure demand bypass",
    "dossier": "source title caveat record maker note",
}


def numbered(field, longest):
    """Words that all differ, so that the loss of any one shows."""
    return " ".join(f"{field}{n}" for n in range(longest))[:longest].rpartition(" ")[0]


def words_by_page(report):
    """Each word with its left, top, right and bottom, as Poppler finds them."""
    run = subprocess.run(
        ["pdftotext", "-bbox", "-", "-"], input=bytes(report.file.content), capture_output=True
    )
    return [
        [(word.text, *(float(word.get(side)) for side in ("xMin", "yMin", "xMax", "yMax"))) for word in page]
        for page in ElementTree.fromstring(run.stdout).findall(".//{*}page")
    ]


@pytest.mark.parametrize("kind", PRINTED)
def test_the_longest_texts_are_printed_whole_and_on_the_paper(db, kind):
    written = {}
    subjects = plant_written_with(lambda field, longest: written.setdefault(field, numbered(field, longest)))
    report = draft(**subjects[kind])
    placed = words_by_page(report)
    printed = {word.strip(".,;:()") for page in placed for word, *_ in page}
    assert [
        word for field in PRINTED[kind].split() for word in written[field].split() if word not in printed
    ] == []
    # A4 is 595 by 842 points.
    assert [
        word for page in placed for word in page if not (40 < word[1] < word[3] < 555 and 8 < word[2] < 834)
    ] == []
    assert all(written["company"] in text for text in pages(report))


def test_a_revision_shows_every_change_of_a_long_text():
    before = f"{'a' * 300} may {'b' * 300} safe {'c' * 300}"
    after = before.replace("may", "must").replace("safe", "unsafe")
    [change] = fact_changes("SIF", {"text": before}, {"text": after}, {"text": "Conclusion"})
    assert re.fullmatch("…a{1,40} must b{300} unsafe c{1,40}…", change.after)


@pytest.mark.parametrize(("kind", "mode"), LOGOS)
def test_a_logo_keeps_its_shade(kind, mode):
    *colour, _ = Image.open(BytesIO(logo(kind, mode))).getpixel((30, 10))
    assert colour == pytest.approx([0x80] * 3, abs=2)


def test_a_logo_is_not_smoothed_as_pdf_a_forbids_it(db):
    builders.make_record()
    set_letterhead(png=logo("PNG", "RGBA"))
    [image] = (each.indirect_reference.get_object() for each in reader(draft(kind="dossier")).pages[0].images)
    assert [each["/Interpolate"].value for each in (image, image["/SMask"])] == [False, False]


def test_a_letter_with_no_font_is_replaced_and_named_in_the_pdf_page_api_and_command(api, tmp_path, caplog):
    builders.make_record(note=f"Seat{NO_FONT}leak")
    set_letterhead(company="Acme\x0b\U0010ffff")
    report, client, said = draft(kind="dossier"), api("viewer"), StringIO()
    call_command("report", "--dossier", "-o", tmp_path / "dossier.pdf", stdout=StringIO(), stderr=said)
    first, *_, last = pages(report)
    [warning] = client.get(f"/api/v1/reports/{report.pk}/").json()["print_warnings"]
    for text in (first, client.get(report.get_absolute_url()).text, warning, said.getvalue()):
        assert "has them: U+10FFFE, U+10FFFF." in text
    assert "Seat□leak" in last and ".notdef" not in caplog.text
    ElementTree.fromstring(reader(report).root_object["/Metadata"].get_data())


def test_a_letter_that_is_drawn_in_parts_leaves_no_undefined_glyph():
    document = Typesetter().lay_out("<body><p>น้ำ</p></body>")
    write(document)
    assert [font.missing for font in document.fonts.values() if font.missing] == []


def test_hebrew_runs_right_to_left_in_text_and_figures_and_turns_no_sentence(db):
    builders.make_tag("XV-1", record=builders.make_record(HEBREW))
    sif = builders.make_sif(
        "A\u202eB", builders.group(HEBREW, "1oo1", "XV-1"), builders.group("B", "1oo1", "XV-2")
    )
    report = draft(sif=sif)
    if report.file.warnings:
        pytest.skip("This machine has no font for Hebrew.")
    # Poppler lists a word's letters as they stand on the paper, from left to right.
    placed = [" ".join(word for word, *_ in page) for page in words_by_page(report)]
    assert HEBREW not in " ".join(placed)
    assert re.search(f"comes from {HEBREW[::-1]} \\(50%\\)", placed[0])
    assert all("P1-SAR-AB · Revision 1" in text for text in placed)
    [tree] = (text for text in placed if "Circle: basic event" in text)
    assert HEBREW[::-1] in tree


@pytest.mark.skipif(not shutil.which("verapdf"), reason="veraPDF is not installed")
@pytest.mark.parametrize(("kind", "mode"), LOGOS)
def test_verapdf_passes_every_kind_of_report_as_a_draft_and_as_issued(people, tmp_path, kind, mode):
    subjects = plant_written_with(lambda field, longest: f"{ODD} {field}")
    set_letterhead(png=logo(kind, mode))
    for name, subject in subjects.items():
        report = draft(people[0], **subject)
        (tmp_path / f"{name}-draft.pdf").write_bytes(report.file.content)
        sign("check", people[1], report), sign("approve", people[2], report)
        report = work(report)
        assert report.file.issued
        (tmp_path / f"{name}-issued.pdf").write_bytes(report.file.content)
    files = sorted(tmp_path.glob("*.pdf"))
    run = subprocess.run(
        ["verapdf", "--flavour", "3b", "--format", "text", "--verbose", *files],
        capture_output=True,
        text=True,
    )
    assert [line.split()[0] for line in run.stdout.splitlines()] == ["PASS"] * 8, run.stdout
    for name in ("sif", "plant"):
        assert verify_report([str(tmp_path / f"{name}-issued.pdf")]) == 0
