"""Each change makes exactly the SIFs stale whose next run would differ."""

from datetime import timedelta

import pytest
from django.utils import timezone

from calculations.models import Run, SifState
from calculations.snapshots import Snapshot, take_snapshots
from calculations.tasks import sweep
from sildata.core.database import write_transaction
from sildata.core.editing import editing
from sildata.core.models import User, Via
from sildata.library import services
from sildata.library.models import EquipmentType, Policy, Record, Source
from sildata.plant.models import Plant, Sif, Tag
from sildata.plant.services import set_structures
from tests import builders as b
from tests.library.helpers import propose, step


@pytest.fixture(autouse=True)
def site(db):
    """S1 and S2 share the switch; only S1 has valves; S3 lies in another plant."""
    vendor = b.make_source("MAKER", kind="vendor")
    valve = b.make_record("VALVE", source=vendor, equipment="gate", review_due=timezone.localdate())
    switch = b.make_record("SWITCH", equipment="switch")
    b.make_tag("XV1", record=valve), b.make_tag("XV2", record=valve), b.make_tag("PS", record=switch)
    b.make_tag("SPARE", record=valve)
    b.make_sif("S1", b.group("Sensor", "1oo1", "PS"), b.group("Valves", "1oo2", "XV1, XV2", beta=0.1))
    b.make_sif("S2", b.group("Sensor", "1oo1", "PS"), method="time_dependent")
    b.make_sif("S3", b.group("Sensor", "1oo1", "PS"), plant="P2")
    b.settle()


def edit(model, values, **lookup):
    return lambda: b.save(model.objects.get(**lookup), **values)


def regroup(vote, beta):
    with editing(None, Via.COMMAND) as editor:
        groups = [b.group("Sensor", "1oo1", "PS"), b.group("Valves", vote, "XV1, XV2", beta=beta)]
        set_structures(editor, {Sif.objects.get(name="S1"): groups})


def in_force(code):
    return Record.objects.get(code=code).approved


def outdated():
    """By comparing the inputs themselves, which knows nothing of the dependencies."""
    states = SifState.objects.select_related("run", "sif").in_bulk()
    return {
        states[pk].sif.name
        for pk, snapshot in take_snapshots(list(states)).items()
        if not isinstance(snapshot, Snapshot) or snapshot.hash() != states[pk].run.input_hash
    }


CHANGES = {
    "rate approved": (lambda: b.make_record("VALVE", lambda_du=2000), "S1"),
    "shared rate approved": (lambda: b.make_record("SWITCH", lambda_du=2000), "S1 S2"),
    "draft": (lambda: b.make_record("VALVE", approved=False, lambda_du=2000), ""),
    "in review": (lambda: propose(b.make_user("e", "engineer"), "VALVE", lambda_du=2000), ""),
    "withdrawal": (lambda: step(services.withdraw, in_force("VALVE")), "S1"),
    "countersignature": (
        lambda: step(services.countersign, in_force("REC"), b.make_user("a", "admin")),
        "S3",
    ),
    "record name": (edit(Record, {"code": "XV"}, code="VALVE"), "S1"),
    "interval": (edit(Tag, {"test_interval_h": 4380.0}, name="PS", plant__code="P1"), "S1 S2"),
    "coverage": (edit(Tag, {"test_coverage": 0.9}, name="XV1"), "S1"),
    "tag retired": (edit(Tag, {"retired": True}, name="XV1"), "S1"),
    "tag description": (edit(Tag, {"description": "Inlet"}, name="XV1"), ""),
    "unused tag": (edit(Tag, {"test_coverage": 0.9}, name="SPARE"), ""),
    "β": (lambda: regroup("1oo2", 0.05), "S1"),
    "voting": (lambda: regroup("2oo2", 0.1), "S1"),
    "same groups": (lambda: regroup("1oo2", 0.1), ""),
    "target": (edit(Sif, {"target_sil": 3}, name="S2"), "S2"),
    "SIF description": (edit(Sif, {"description": "Overfill"}, name="S2"), ""),
    "plant method": (edit(Plant, {"method": "iec61508"}, code="P1"), "S1"),
    "source title": (edit(Source, {"title": "Second edition"}, code="MAKER"), "S1"),
    "source address": (edit(Source, {"url": "https://example.com/a"}, code="MAKER"), ""),
    "type name": (edit(EquipmentType, {"name": "pressure switch"}, name="switch"), "S1 S2"),
    "type moved": (lambda: edit(EquipmentType, {"parent": in_force("VALVE").equipment}, name="switch")(), ""),
    # These two end the warning that the vendor's rate could not be compared with anything.
    "type moved under a generic one": (
        lambda: edit(EquipmentType, {"parent": in_force("SWITCH").equipment}, name="gate")(),
        "S1",
    ),
    "first experience": (lambda: b.make_record("OWN", equipment="gate", lambda_du=2000), "S1"),
    "experience that flags": (lambda: b.make_record("OWN", equipment="gate", lambda_du=9000), "S1"),
    "single-user setting": (lambda: b.save(Policy.current(), single_user=True), ""),
}


@pytest.mark.parametrize("name", CHANGES)
def test_exactly_the_affected_sifs_go_stale_in_the_same_transaction_and_a_rollback_undoes_it(name):
    change, expected = CHANGES[name]
    with pytest.raises(ZeroDivisionError), write_transaction():
        change()
        assert b.stale_names() == outdated() == set(expected.split())
        raise ZeroDivisionError
    assert b.stale_names() == outdated() == set()


def test_more_experience_that_agrees_makes_nothing_stale():
    b.make_record("OWN", equipment="gate", lambda_du=2000)
    b.settle()
    b.make_record("MORE", equipment="gate", lambda_du=1500)
    assert b.stale_names() == outdated() == set()


def test_a_flag_follows_another_records_source_becoming_experience():
    source = b.make_source("TRIAL", kind="illustrative")
    b.make_record("OWN", source=source, equipment="gate", lambda_du=9000)
    assert b.stale_names() == set()
    b.save(source, kind="company")
    assert b.stale_names() == outdated() == {"S1"}


def test_an_approver_of_one_plant_may_approve_experience_that_flags_another_plants_record():
    values = {"source": b.make_source(), "unit": "FIT", "lambda_du": 9000, "equipment": "gate"}
    revision = propose(b.make_user("e", "engineer"), "OWN", **values)
    step(services.approve, revision, b.make_user("a", P2="approver"))
    assert b.stale_names() == {"S1"}


def test_renaming_an_approver_changes_no_input():
    step(services.countersign, in_force("VALVE"), b.make_user("a", "approver"))
    b.settle()
    b.save(User.objects.get(username="a"), username="renamed")
    assert b.stale_names() == outdated() == set()


def test_the_sweep_brings_a_date_that_has_passed_into_the_runs(monkeypatch):
    sweep()
    assert b.stale_names() == set()
    tomorrow = timezone.now() + timedelta(days=1)
    monkeypatch.setattr(timezone, "now", lambda: tomorrow)
    sweep()
    assert b.stale_names() == outdated() == {"S1"}
    b.settle()
    later, earlier = (" ".join(run.result["warnings"]) for run in Run.objects.filter(sif__name="S1"))
    assert "VALVE: The record was due for review" in later and "due for review" not in earlier
