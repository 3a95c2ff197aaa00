"""Code that runs in a process of the site under test, on its database. `Rig.inside` calls it."""

import json
import os
import sys
import traceback
from datetime import timedelta
from hashlib import sha256
from io import BytesIO
from itertools import pairwise, product
from unittest.mock import patch

import pytest
from django.conf import settings
from django.db import connection
from django.utils import timezone
from pypdf import PdfReader

from calculations.engine import calculate
from calculations.models import Run, SifState
from calculations.operated.models import Operated
from calculations.operated.results import Inputs
from calculations.planning.models import IntervalPlan
from calculations.snapshots import take_snapshots
from reports.models import Report, ReportFile
from sildata.core.database import write_transaction
from sildata.core.editing import editing
from sildata.core.models import Change, Via
from sildata.core.services import issue_token
from sildata.exchange.models import Upload
from sildata.plant.models import Tag
from sildata.site.celery import app
from tests import builders

# Few enough for one worker to take at once.
SIFS = 20


def answer():
    """A call on each line of the input. One process serves them all, as starting Django takes seconds."""
    for line in sys.stdin:
        name, arguments = json.loads(line)
        try:
            reply = {"value": globals()[name](*arguments)}
        except Exception:
            reply = {"error": traceback.format_exc()}
        connection.close()
        print(json.dumps(reply), flush=True)


def build():
    """Returns an administrator's token, and the tags' ids."""
    with write_transaction():
        for n in range(SIFS):
            builders.make_sif(
                f"SIF-{n}",
                builders.group("Sensors", "2oo3", f"PT-{n}A, PT-{n}B, PT-{n}C", beta=0.05),
                builders.group("Logic and valve", "series", f"PLC, XV-{n}"),
                target_sil=1,
            )
        Tag.objects.update(in_service=timezone.localdate() - timedelta(days=400))
    with editing(None, Via.COMMAND) as editor:
        _, token = issue_token(editor, builders.make_user("editor", "admin"), "For the faults")
    return token, dict(Tag.objects.values_list("name", "pk"))


def count(what):
    return {
        "stale": SifState.objects.stale(),
        "held": SifState.objects.stale().exclude(lease_token=None),
        "runs": Run.objects,
        "tags": Tag.objects,
        "files": ReportFile.objects,
    }[what].count()


def _waiting():
    return (
        SifState.objects.stale(),
        Operated.objects.waiting(),
        Report.objects.pending(),
        Upload.objects.waiting(),
        IntervalPlan.objects.waiting(),
    )


def waiting():
    return sum(jobs.count() for jobs in _waiting())


def skip_the_wait():
    """As if the time that a message or a worker is given had passed, and beat had ticked."""
    past = timezone.now() - timedelta(minutes=10)
    with write_transaction():
        for jobs in _waiting():
            jobs.update(queued_at=past)
            jobs.exclude(lease_until=None).update(lease_until=past)
    for upload in Upload.objects.waiting():
        if (progress := upload.folder / "progress").exists():
            os.utime(progress, (past.timestamp(), past.timestamp()))
    for entry in settings.CELERY_BEAT_SCHEDULE.values():
        with app.connection_for_write() as broker:
            app.send_task(entry["task"], connection=broker)


def sql(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)
        return cursor.fetchall()


def audit(saved_intervals_h):
    for name, intervals_h in saved_intervals_h.items():
        _audit_edits(Tag.objects.get(name=name), intervals_h)
    _audit_results()
    for report in Report.objects.all():
        _audit_files(report)


def _audit_edits(tag, intervals_h):
    changes = Change.of(tag).filter(created=False).order_by("pk")
    logged = [change.values["test_interval_h"] for change in changes]
    assert sorted(after for _, after in logged) == sorted(intervals_h), (
        f"An edit of {tag} was lost or doubled"
    )
    assert all(one[1] == other[0] for one, other in pairwise(logged)), f"Two edits of {tag} overlapped"
    assert tag.test_interval_h == logged[-1][1]


def _audit_results():
    states = list(SifState.objects.select_related("sif", "run"))
    assert len(states) == SIFS
    ids = [state.pk for state in states]
    snapshots, operated = take_snapshots(ids), Inputs(ids, timezone.localdate())
    for state in states:
        snapshot = snapshots[state.pk]
        runs = list(state.sif.runs.order_by("number").defer(*Run.FROZEN))
        assert state.status == "current", f"{state}: {state.problems}"
        assert state.run == runs[-1]
        assert state.run.document == snapshot.document, f"{state} rests on an old input"
        fresh = calculate(snapshot.document, snapshot.method).as_dict()
        for figure in ("pfd_avg", "pfh", "spurious_trip_rate"):
            assert state.run.result[figure] == pytest.approx(fresh[figure], rel=1e-12, abs=0)
        assert [run.number for run in runs] == list(range(1, len(runs) + 1))
        assert all(one.input_hash != other.input_hash for one, other in pairwise(runs)), "A run was doubled"
        _audit_operated(state.sif.operated, operated)


def _audit_operated(row, inputs):
    """It was worked out at some moment since it was queued, so it lies between the results for those two."""
    with patch.object(timezone, "now", return_value=row.queued_at):
        early = inputs.result(row.pk)
    late = inputs.result(row.pk)
    assert row.result["standing"] == late["standing"] != "unknown", row.result
    for course, figure in product(("designed", "operated"), ("whole", "recent", "pfd_now")):
        low, high = sorted(each[course][figure] for each in (early, late))
        assert low <= row.result[course][figure] <= high, f"{row.sif} as operated rests on an old input"


def _audit_files(report):
    files = list(report.files.all())
    assert files == [report.file] * (report.status == "draft"), f"{report}: {report.status}, {files}"
    for file in files:
        content = bytes(file.content)
        assert (sha256(content).hexdigest(), len(content)) == (file.sha256, file.size)
        assert len(PdfReader(BytesIO(content), strict=True).pages) == file.pages
