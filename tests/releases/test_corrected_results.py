"""The first release's site, upgraded: what its engine got wrong reaches its users."""

import json
from datetime import timedelta

import pytest
from django.core.management import CommandError
from django.db.models import QuerySet
from django.utils import timezone

from calculations.engine import ENGINE_VERSION
from calculations.models import EngineChange, Run, SifState
from calculations.presentation.differences import Difference
from reports import jobs, verify_command
from reports.attachments import Calculation, pack
from reports.kinds import KINDS
from reports.models import Report
from reports.standing import changes_since, overtaken
from reports.verification import read_attached
from sildata.core.models import ChangeSet, User
from sildata.plant.models import Plant, Sif, Tag
from sildata.plant.risk.models import TargetInForce
from tests import builders
from tests.pages import text
from tests.releases.released import FIRST, client_of, read, restored, run
from tests.reports import making

pytestmark = pytest.mark.django_db
# UNLIKE is a 2oo3 of 1,000, 1,000 and 5 FIT, tested yearly, with β = 10%. That is nearly the 1oo2 of the
# first two: β·λ·(T/2 + MRT) + ((1 − β)·λ·T)²/3 = 4.39E-04 + 2.07E-05.
RIGHT = 4.6e-4
RELEASED = {row["name"]: row for row in read(FIRST, "printed.json.gz")["results --plant NORD --json"]}


@pytest.fixture(scope="module", autouse=True)
def site(django_db_setup, django_db_blocker, tmp_path_factory):
    with restored(FIRST / "backup.zip", django_db_blocker, tmp_path_factory.mktemp("files")):
        yield


@pytest.fixture
def page(client):
    client.force_login(User.objects.get(username="engineer"))
    return lambda url: text(client.get(url, follow=True))


def unlike():
    return Sif.objects.get(name="UNLIKE")


def test_no_result_of_the_old_engine_looks_current():
    assert {row["status"] for row in json.loads(run("results", "--plant=NORD", "--json"))} == {"stale"}
    run("results", "--plant=NORD")
    assert ChangeSet.objects.filter(reason__contains="engine changed").count() == 1


def test_stored_targets_are_rebuilt():
    # The LOPA leaves 0.1 · 0.1 a year, against a tolerable 5E-05.
    targets = TargetInForce.objects.filter(sif__name="LIKE")
    targets.update(sil=1, target={"sil": 1})
    SifState.objects.update(engine_version="1.5")
    run("results", "--plant=NORD")
    assert targets.get().target == {"sil": 2, "pfd": pytest.approx(5e-3)}


def test_each_correction_is_told_with_its_size(page):
    printed = run("recalculate")
    figures = "PFDavg: 9.6E-05 → 4.6E-04 (4.8 times as high)"
    assert f"NORD UNLIKE: corrected, and NO LONGER MEETS ITS TARGET. {figures}" in printed
    later, earlier = unlike().runs.all()
    assert (earlier.pfd_avg, earlier.verdict) == (RELEASED["UNLIKE"]["pfd_avg"], "meets")
    assert (later.pfd_avg, later.verdict) == (pytest.approx(RIGHT, rel=0.005), "misses")

    shown = page(unlike().get_absolute_url())
    assert "An upgrade of sildata corrected this SIF's result" in shown
    assert "The engine was corrected. A better or more often tested channel of Sensors" in shown
    assert shown.count(figures) == 2
    shown = page(earlier.get_absolute_url())
    assert "Engine 1.5 made this result, and has been corrected since" in shown and figures in shown
    assert "not those of this run" in page(f"{earlier.get_absolute_url()}fault-tree/")
    shown = page(Sif.objects.get(name="LIKE").get_absolute_url())
    assert "The new engine gives the same figures" in shown and "corrected" not in shown

    listed = client_of(FIRST, "engineer").get("/api/v1/corrections/?plant=NORD").json()["results"]
    lost = {Sif.objects.get(pk=row["sif"]).name: row["lost_target"] for row in listed}
    assert lost == {"UNLIKE": True, "WRONG-TARGET": True, "FIXED-PFD": False, "NESTED": False}
    assert listed[0]["changes"][0] == {"figure": "pfd_avg", "before": earlier.pfd_avg, "after": later.pfd_avg}
    assert "No damage" in run("check_integrity", "--recalculate")


def test_a_lost_target_is_announced_until_it_is_met_again(page, client):
    run("recalculate")
    dashboard = Plant.objects.get(code="NORD").get_absolute_url()
    for url in ("/", dashboard):
        assert "2 SIFs no longer meet their target" in page(url)
    assert "UNLIKE NORD No longer met PFDavg: 9.6E-05 → 4.6E-04" in page("/sifs/corrections/")

    # Half a year halves the common cause, to 2.2E-04.
    for name in ("PT-2A", "PT-2B"):
        builders.save(Tag.objects.get(name=name), test_interval_h=4380)
    builders.settle()
    assert "1 SIF no longer meets its target" in page(dashboard)
    assert "UNLIKE NORD Met again" in page("/sifs/corrections/")
    builders.save(Sif.objects.get(name="WRONG-TARGET"), retired=True)
    assert "corrected the results of 3 SIFs" in page(dashboard) and "no longer meet" not in page(dashboard)
    QuerySet(Run).update(created_at=timezone.now() - timedelta(days=31))
    assert "An upgrade" not in page(dashboard)

    client.force_login(User.objects.get(username="syd-viewer"))
    assert "UNLIKE" not in page("/sifs/corrections/")


def test_an_edit_made_meanwhile_is_not_put_down_to_the_engine():
    for name in ("PT-2A", "PT-2B", "PT-1B"):
        builders.save(Tag.objects.get(name=name), test_interval_h=4380)
    builders.settle()
    change = EngineChange.objects.get(run__sif=unlike())
    assert change.figures[0].after == pytest.approx(RIGHT, rel=0.005)
    assert change.run.pfd_avg < RIGHT / 1.9
    assert not EngineChange.objects.get(run__sif__name="LIKE").corrected
    assert overtaken(Report.objects.filter(kind="sif"))


def test_only_the_reports_with_corrected_figures_are_overtaken():
    run("recalculate")
    reports = {report.kind: report for report in Report.objects.all()}
    assert overtaken(reports.values()) == {reports["plant"].pk, reports["follow_up"].pk}
    changes = {each.subject: each for each in changes_since(reports["plant"]) if each.label == "Result"}
    assert "LIKE" not in changes
    assert changes["UNLIKE"].after == "Misses target, PFDavg 4.6E-04 (run 2)"
    corrected = Difference("UNLIKE: design, corrected by an upgrade", "PFDavg", "9.6E-05", "4.6E-04")
    assert corrected in changes_since(reports["follow_up"])

    for interval, overtakes in ((4380, True), (8760, False)):
        builders.save(Tag.objects.get(name="PT-1B"), test_interval_h=interval)
        builders.settle()
        assert bool(overtaken([reports["sif"]])) == overtakes


def test_an_earlier_day_keeps_its_figure_and_says_that_it_was_corrected(page):
    QuerySet(Run).update(created_at=timezone.now() - timedelta(days=3))
    old = ChangeSet.objects.filter(pk__lte=max(Run.objects.values_list("causes", flat=True)))
    QuerySet(ChangeSet).exclude(pk__in=old).update(at=timezone.now())
    QuerySet(ChangeSet).filter(pk__in=old).update(at=timezone.now() - timedelta(days=4))
    plant, day = unlike().plant, timezone.localdate() - timedelta(days=2)
    shown = page(f"/plants/{plant.pk}/earlier/?day={day}")
    assert "PFDavg 9.6E-05" in shown and "corrected since. PFDavg: 9.6E-05 → 4.6E-04" in shown
    for kind, scope, warning in (
        ("plant", {"plant": plant}, "FIXED-PFD, NESTED, UNLIKE and WRONG-TARGET have been corrected since"),
        ("sif", {"sif": unlike()}, "corrected since. PFDavg: 9.6E-05 → 4.6E-04"),
    ):
        report = making.ask(kind=kind, as_of=day, **scope)
        jobs.freeze(report)
        assert warning in KINDS[kind].content(report, report.basis).warnings[0]


def test_a_later_engines_site_is_refused():
    SifState.objects.update(status="current", engine_version="10.0")
    for command in ("recalculate", "check_integrity"):
        with pytest.raises(CommandError, match=rf"its engine is 10\.0, and this one's is {ENGINE_VERSION}"):
            run(command)
    assert not SifState.objects.stale().exists()


def test_verify_report_gives_both_figures(capsys):
    assert verify_command.main([str(FIRST / "plant.pdf")]) == 3
    said, errors = capsys.readouterr()
    assert "\nLIKE: confirmed." in said and errors == ""
    assert "UNLIKE: CORRECTED SINCE. Engine 1.5 did give PFDavg 9.604E-05" in said
    assert "PFDavg: 9.6E-05 → 4.6E-04 (4.8 times as high)" in said
    assert "Verdict: meets target → misses target" in said and "No sign of tampering" in said
    # Its rate is that of no failure in 10⁶ h.
    assert "70% bounds is too low" in said.partition("WRONG-TARGET")[2]
    assert "70% bounds is too low" not in said.partition("UNLIKE")[2].partition("WRONG-TARGET")[0]


@pytest.mark.parametrize("forged", [9e-5, 2e-4, RIGHT])
def test_verify_report_does_not_take_tampering_for_a_correction(forged, tmp_path, capsys):
    """Even where the forger renews every hash."""
    _, documents, results, *_ = read_attached(FIRST / "plant.pdf")
    [(document, result)] = [
        pair for pair in zip(documents, results, strict=True) if pair[0]["name"] == "UNLIKE"
    ]
    files = pack(
        "N", 1, False, [Calculation(1, result["method"], "1.5", document, result | {"pfd_avg": forged})], []
    )
    assert verify_command.main([str(making.sealed_pdf(tmp_path, files))]) == 1
    said, errors = capsys.readouterr()
    assert "UNLIKE: NOT CONFIRMED: pfd_avg" in errors and "CORRECTED" not in said
