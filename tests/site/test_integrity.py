import io
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import QuerySet

from calculations.models import Run, SifState
from calculations.snapshots import Snapshot
from reports import jobs
from reports.models import ReportFile
from reports.pdf import compose
from sildata.core.editing import editing
from sildata.core.models import Via
from sildata.library.models import Attachment
from sildata.library.services.attachments import attach
from sildata.plant.models import Tag
from sildata.site import integrity
from tests import builders
from tests.reports import making


@pytest.fixture
def run(db):
    builders.make_record(source=builders.make_source(kind="illustrative"))
    builders.make_sif("SIF-1", builders.group("Valve", "1oo1", "XV-1"))
    builders.settle()
    return Run.objects.get()


def tamper(instance, **values):
    """Past the models' own guard, as someone with access to the database could."""
    QuerySet(type(instance)).filter(pk=instance.pk).update(**values)


def check(*options):
    """The command's JSON. It fails exactly when something is damaged."""
    printed, failed = io.StringIO(), False
    try:
        call_command("check_integrity", "--json", *options, stdout=printed)
    except CommandError:
        failed = True
    found = json.loads(printed.getvalue())
    assert failed == bool(found["damaged"])
    return found


def problems(*options):
    return [problem for damage in check(*options)["damaged"] for problem in damage["problems"]]


def test_each_damaged_object_is_named(run, monkeypatch):
    monkeypatch.setattr(compose, "compose", lambda *_: compose.Pdf(b"%PDF", 1))
    monkeypatch.setattr(integrity, "RUNS_AT_ONCE", 1)
    report = making.ask(sif=run.sif)
    jobs.render(report.pk)
    report.refresh_from_db()
    with editing(None, Via.COMMAND) as editor:
        for name in ("sound.pdf", "manual.pdf"):
            attachment = attach(editor, builders.make_source(), SimpleUploadedFile(name, name.encode()))
    making.double_the_interval()
    builders.settle()
    counts = {"runs": 2, "reports": 1, "attachments": 2, "recalculated": 2, "by_another_engine": 0}
    assert check("--recalculate") == {"checked": counts, "damaged": []}

    second = Run.objects.get(number=2)
    tamper(second, document=run.document)
    tamper(ReportFile.objects.get(), content=b"%PDG")
    tamper(Attachment.objects.get(name="manual.pdf"), content=b"")
    assert [(each["kind"], each["id"], each["name"]) for each in check()["damaged"]] == [
        ("run", second.pk, "P1 SIF-1 run 2"),
        ("report", report.pk, f"{report.number} rev. 1, the draft"),
        ("attachment", attachment.pk, "manual.pdf of SRC"),
    ]
    with pytest.raises(CommandError, match="Damaged: 3"):
        call_command("check_integrity", stdout=(printed := io.StringIO()))
    assert f"P1 SIF-1 run 2 (run {second.pk}): its input does not match its hash." in printed.getvalue()


def test_every_part_of_a_run_is_covered(run):
    for values, problem in [
        ({"provenance": {}}, "does not match its hash"),
        ({"method": "pds"}, "does not match its hash"),
        ({"engine_version": "0"}, "does not match its hash"),
        ({"pfd_avg": 1e-5}, "pfd_avg is 1e-05 in lists"),
        ({"achieved_sil": 4}, "achieved_sil is 4 in lists"),
        ({"result": {**run.result, "verdict": "misses"}}, "but 'misses' in its result"),
        ({"result": []}, "not in the form"),
    ]:
        tamper(run, **values)
        [found] = problems()
        assert problem in found
        tamper(run, **{name: getattr(run, name) for name in values})


def test_a_result_that_was_changed_with_its_copies_is_caught_by_recalculation(run):
    warnings = [warning for warning in run.result["warnings"] if "Illustrative" not in warning]
    tamper(run, pfd_avg=1e-5, result={**run.result, "pfd_avg": 1e-5, "warnings": warnings})
    figure, warning = problems("--recalculate")
    # λT/2 = 4.38E-03, less 0.3% for the second order.
    assert figure.startswith("pfd_avg is 1e-05, but calculates to 0.00436")
    assert warning.startswith("a warning is missing: Illustrative rates")


def test_another_engines_run_is_counted_and_not_judged_by_this_one(run):
    digest = Snapshot(run.document, run.provenance, run.method).hash("0")
    result = {**run.result, "engine_version": "0", "pfd_avg": 0.004}
    tamper(run, engine_version="0", input_hash=digest, result=result, pfd_avg=0.004)
    found = check("--recalculate")
    assert (found["damaged"], found["checked"]["by_another_engine"]) == ([], 1)


def test_a_deleted_run_is_missed(run):
    making.double_the_interval()
    builders.settle()
    QuerySet(Run).filter(pk=run.pk).delete()
    assert problems() == ["it has only 1 of its 2 runs"]


@pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL lets no link break")
def test_a_link_to_a_deleted_row_is_found(run):
    state = SifState.objects.get()
    tamper(state, run=run.pk + 1)
    found = problems()
    tamper(state, run=run.pk)
    assert found == ["it refers to a row of calculations_run that is gone"]


def test_numbers_that_postgresql_respells_raise_no_false_alarm(run):
    builders.make_record(useful_life_h=1.1e23)
    builders.save(Tag.objects.get(), test_bypass_h=-0.0)
    builders.settle()
    assert Run.objects.count() == 2
    assert problems("--recalculate") == []


@pytest.mark.parametrize("command", ["check_integrity", "recalculate"])
def test_a_later_releases_database_is_refused(run, command):
    MigrationRecorder(connection).record_applied("plant", "9999_of_a_later_release")
    with pytest.raises(CommandError, match=r"A later version .* plant\.9999_of_a_later_release"):
        call_command(command)
