from datetime import date

import pytest

from sildata.operations.models import Failure
from tests import builders
from tests.exchange.sheets import SHARED, counts, errors, load, load_demo, notes

SAP = "Notification;Functional Loc.;Description;Malfunct. start;Malfunct.end;Damage Code;System status\n"
MAXIMO = """WONUM,LOCATION,ASSETNUM,DESCRIPTION,FAILDATE,REPORTDATE,PROBLEMCODE,STATUS,WORKTYPE
1001,XV-1,20451,Slow,3/4/25 8:15 AM,3/25/25 9:00 AM,DOP,COMP,CM
1002,AREA-4,XV-1,No signal,,6/7/25 1:00 PM,FTC,WAPPR,CM
1003,XV-1,20451,Mistake,,6/8/25 1:00 PM,,CAN,CM
1004,XV-1,20451,Yearly test,,6/9/25 1:00 PM,,COMP,PM
1005,P-4410,20452,Seal leak,,6/9/25 1:00 PM,ELP,COMP,CM
"""


@pytest.fixture
def valve(db):
    return builders.make_tag("XV-1")


@pytest.mark.skipif(not SHARED.exists(), reason="needs the sample export")
def test_a_sap_list_gives_four_unclassified_failures_and_no_more_the_second_time(db):
    load_demo()
    path, before = (
        SHARED / "data" / "maintenance-export.csv",
        set(Failure.objects.values_list("pk", flat=True)),
    )
    outcome = load(path)
    new = Failure.objects.exclude(pk__in=before).order_by("reference")
    assert list(new.values_list("reference", "tag__name", "date", "failure_mode", "failure_class")) == [
        ("000010045501", "XV-00001A", date(2025, 2, 3), "FTC", ""),
        ("000010045517", "PT-00001B", date(2025, 3, 13), "NOO", ""),
        ("000010045560", "XV-00001B", date(2025, 4, 1), "SPO", ""),
        ("000010045688", "XV-00001A", date(2025, 9, 9), "DOP", ""),
    ]
    assert new[2].description == "Stengte uten årsak, løs kobling"
    assert outcome.tables[0].skipped["not one of your tags"] == 1
    assert "DEMO-P-4410" in notes(outcome)
    assert counts(load(path)) == {"sap_pm": (0, 0, 4)}


def test_maximo_work_orders_become_failures(write, valve):
    outcome = load(write("export.csv", MAXIMO))
    assert set(Failure.objects.values_list("reference", "tag", "date", "failure_mode")) == {
        ("1001", valve.pk, date(2025, 3, 4), "DOP"),
        ("1002", valve.pk, date(2025, 6, 7), "FTC"),
    }
    assert outcome.tables[0].skipped == {
        "deleted or cancelled": 1,
        "planned work": 1,
        "not one of your tags": 1,
    }


def test_an_import_again_keeps_what_a_person_has_judged(write, valve):
    load(write("a.csv", SAP + "000010000001;P1-XV-1;Stuck;03.02.2025;;OTH;NOPR"))
    builders.save(Failure.objects.get(), failure_class="DU", failure_mode="FTC")
    # Opened and saved in Excel, which drops the zeros.
    load(write("b.csv", SAP + "10000001;P1-XV-1;Stuck open;03.02.2025;05.02.2025;OTH;NOCO"))
    stored = Failure.objects.values_list("failure_class", "failure_mode", "restored")
    assert list(stored) == [("DU", "FTC", date(2025, 2, 5))]


def test_a_failure_that_nobody_has_touched_follows_the_list(write, valve):
    load(write("a.csv", SAP + "1;P1-XV-1;Stuck;03.02.2025;;OTH;NOPR"))
    load(write("b.csv", SAP + "1;P1-XV-1;Stuck;02.02.2025;;FTC;NOCO"))
    assert list(Failure.objects.values_list("date", "failure_mode")) == [(date(2025, 2, 2), "FTC")]


def test_a_notification_deleted_since_is_pointed_out(write, valve):
    load(write("a.csv", SAP + "1;P1-XV-1;Stuck;03.02.2025;;FTC;NOPR"))
    assert "1 is now deleted" in notes(load(write("b.csv", SAP + "1;P1-XV-1;Stuck;03.02.2025;;FTC;DLFL")))


def test_a_location_behind_an_unknown_prefix_is_asked_about(write, valve):
    path = write(
        "a.csv", SAP + "1;1120-XV-1;Stuck;03.02.2025;;FTC;NOCO\n2;1130-XV-1;Stuck;03.02.2025;;FTC;NOCO"
    )
    assert "Is “1120” its plant?" in errors(load(path))
    assert load(path, prefix__1120="P1", prefix__1130="-").applied
    assert Failure.objects.get().reference == "1"


def test_another_plants_tags_are_skipped_like_any_foreign_equipment(write, valve):
    builders.make_tag("XV-2", "P2")
    path = write("a.csv", SAP + "1;P2-XV-2;Stuck;03.02.2025;;FTC;NOCO")
    outcome = load(path, user=builders.make_user("one", P1="engineer"))
    assert outcome.tables[0].skipped == {"not one of your tags": 1}
    assert not Failure.objects.exists()
