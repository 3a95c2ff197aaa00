from reports.standing import changes_since, overtaken
from sildata.library.models import EquipmentType
from tests import builders
from tests.reports.making import draft, pages


def test_a_dossier_gives_approved_records_as_entered_and_as_used(db):
    builders.make_record("BALL", equipment="ball valve", locator="p. 9", lambda_dd=1500)
    builders.make_record("BALL", approved=False, lambda_du=7777)
    builders.make_record("UNAPPROVED", approved=False)
    builders.save(builders.make_source(), caveat="Model-transcribed.")
    first, *rest = pages(draft(kind="dossier"))
    assert "Left out, as not approved 1" in first and "BALL: Model-transcribed." in first
    text = " ".join(rest)
    for words in (
        "λDU 1000 FIT",
        "λDU 1E-06 /h",
        "DC 60.0%",
        "SFF 66.6%",
        "Figures for tests (company); p. 9",
    ):
        assert words in text
    assert "7777" not in text and "UNAPPROVED" not in text


def test_a_part_of_the_library_takes_in_narrower_types_and_is_overtaken_by_them_alone(db, sketched):
    for code, equipment in (("ANY", "valve"), ("BALL", "ball valve"), ("PT", "transmitter")):
        builders.make_record(code, equipment=equipment)
    builders.save(
        EquipmentType.objects.get(name="ball valve"), parent=EquipmentType.objects.get(name="valve")
    )
    report = draft(kind="dossier", equipment="valve")
    assert {row["code"] for row in report.basis["records"]} == {"ANY", "BALL"}
    builders.make_record("PT", lambda_du=900)
    assert list(changes_since(report)) == []
    builders.make_record("BALL", lambda_du=900)
    assert [(c.label, c.before, c.after) for c in changes_since(report)] == [
        ("Revision", "1", "2"),
        ("λDU per hour", "1E-06", "9E-07"),
    ]


def test_reports_give_a_sources_web_address_and_are_not_overtaken_when_it_moves(sif):
    builders.save(builders.make_source(), url="https://example.com/manual.pdf")
    builders.make_source("UNUSED", url="https://example.com/unused.pdf")
    made = [draft(kind="dossier"), draft(kind="plant", plant=sif.plant)]
    for text in (" ".join(pages(report)) for report in made):
        assert "https://example.com/manual.pdf" in text and "unused.pdf" not in text
    builders.save(builders.make_source(), url="https://example.com/moved.pdf")
    assert overtaken(made) == set()
