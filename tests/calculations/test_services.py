from contextlib import contextmanager
from datetime import timedelta

import pytest
from django.utils import timezone

from calculations import backlog, services
from calculations.models import Run, SifState
from sildata.core.commands import started
from sildata.core.database import write_transaction
from sildata.core.editing import editing
from sildata.core.models import Via
from sildata.core.models.base import HistoryError
from sildata.plant.models import Tag
from tests.builders import group, make_record, make_sif, make_tag, save, settle, stale_names, state_of

pytestmark = pytest.mark.django_db


@pytest.fixture
def sif():
    sif = make_sif("S", group("G", "1oo1", "A"))
    settle()
    return sif


def set_interval(hours, reason=""):
    with editing(None, Via.COMMAND, reason) as editor:
        editor.save(Tag.objects.get(name="A"), {"test_interval_h": hours})


def interval_of(run):
    return run.document["subsystems"][0]["members"][0]["test_interval_h"]


def test_each_run_keeps_its_input_and_all_its_causes(sif):
    set_interval(4380.0, "first"), set_interval(17520.0, "second")
    settle()
    later, earlier = sif.runs.all()
    assert (interval_of(earlier), interval_of(later)) == (8760, 17520)
    # λT/2, less the second-order term (λT)²/6
    assert later.pfd_avg == pytest.approx(1.752e-2 / 2 - 1.752e-2**2 / 6, rel=1e-4)
    assert sorted(later.causes.values_list("reason", flat=True)) == ["first", "second"]


def test_an_input_changed_and_changed_back_gives_no_new_run(sif):
    set_interval(4380.0), set_interval(8760.0)
    settle()
    assert (sif.runs.count(), state_of(sif).status) == (1, "current")


def test_a_result_for_an_input_that_changed_meanwhile_is_dropped(sif, monkeypatch):
    set_interval(4380.0)
    take_snapshots = services.take_snapshots

    def overtaken(sif_ids):
        snapshots = take_snapshots(sif_ids)
        set_interval(17520.0)
        return snapshots

    with monkeypatch.context() as patch:
        patch.setattr(services, "take_snapshots", overtaken)
        backlog.take_turn()
    assert (sif.runs.count(), stale_names()) == (1, {"S"})
    backlog.take_turn()
    assert interval_of(state_of(sif).current_run) == 17520


def test_a_sif_that_another_worker_holds_is_left_until_the_lease_ends(sif):
    set_interval(4380.0)
    SifState.objects.stale().claim(services.LEASE)
    backlog.take_turn()
    assert stale_names() == {"S"}
    SifState.objects.update(lease_until=timezone.now() - timedelta(seconds=1))
    backlog.take_turn()
    assert stale_names() == set()


def test_no_worker_snatches_what_a_report_or_command_has_taken_over(sif, monkeypatch):
    @contextmanager
    def with_a_worker_next_in_turn():
        with write_transaction():
            yield
        SifState.objects.stale().claim(services.LEASE)

    set_interval(4380.0)
    monkeypatch.setattr(services, "write_transaction", with_a_worker_next_in_turn)
    services.recalculate_here([sif.pk])
    assert stale_names() == set()


def test_the_sweep_gives_up_on_a_sif_that_keeps_killing_its_worker(sif):
    set_interval(4380.0)
    SifState.objects.update(attempts=3, queued_at=timezone.now() - timedelta(minutes=5))
    services.give_up()
    assert (state_of(sif).status, state_of(sif).shown_run) == ("failed", None)


def test_one_sif_that_fails_says_why_and_does_not_block_its_batch(sif):
    make_tag("HOURLY", test_interval_h=0.001)
    bad = make_sif("Bad", group("G", "1oo1", "HOURLY"))
    set_interval(4380.0)
    settle()
    assert (state_of(bad).status, state_of(sif).status) == ("failed", "current")
    assert "test events" in state_of(bad).problems[0]


def test_a_sif_is_incomplete_until_its_record_is_approved():
    make_tag("A", record=make_record(approved=False))
    sif = make_sif("S", group("G", "1oo1", "A"))
    settle()
    assert (state_of(sif).status, sif.runs.count()) == ("incomplete", 0)
    assert "REC" in state_of(sif).problems[0]
    make_record()
    settle()
    assert state_of(sif).status == "current"


def test_a_sif_that_becomes_incomplete_no_longer_shows_its_old_figures(sif):
    save(Tag.objects.get(), record=None)
    settle()
    assert (state_of(sif).status, state_of(sif).shown_run) == ("incomplete", None)


def test_results_of_another_engine_version_go_stale_on_start(sif):
    SifState.objects.update(engine_version="0.0")
    started.send(None)
    assert stale_names() == {"S"}


def test_a_run_is_never_edited(sif):
    with pytest.raises(HistoryError):
        Run.objects.update(pfd_avg=0)
