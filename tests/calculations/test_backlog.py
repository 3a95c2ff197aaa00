import pytest

from calculations import backlog, services
from calculations.models import Run, SifState
from calculations.operated.models import Operated
from calculations.operated.services import operate_here
from sildata.plant.models import Tag
from tests.builders import group, make_sif, save, settle, stale_names

pytestmark = pytest.mark.django_db
ALL = {f"S{n}" for n in range(5)}


@pytest.fixture(autouse=True)
def mass_change(monkeypatch):
    """Five SIFs are stale together, and a turn takes two."""
    monkeypatch.setattr(backlog, "SIFS_PER_TURN", 2)
    for name in sorted(ALL):
        make_sif(name, group("G", "series", f"PLC, XV-{name}"))
    settle(), operate_here()
    edit("PLC")


def edit(tag):
    save(Tag.objects.get(name=tag), test_interval_h=4380.0)


def waiting_as_operated():
    return set(Operated.objects.waiting().values_list("sif__name", flat=True))


def test_an_edit_passes_a_mass_change_as_designed_and_then_as_operated():
    edit("XV-S4")
    backlog.take_turn()
    assert (stale_names(), waiting_as_operated()) == (ALL - {"S4"}, ALL)
    backlog.take_turn()
    assert (stale_names(), waiting_as_operated()) == (ALL - {"S4"}, ALL - {"S4"})
    backlog.take_turn()
    assert stale_names() == {"S2", "S3"}


@pytest.mark.parametrize(("edited", "order"), [("S4", ["S4", "S0", "S1"]), ("S1", ["S1", "S0"])])
def test_a_turn_of_a_mass_change_gives_way_to_an_edit(monkeypatch, edited, order):
    take_snapshots = services.take_snapshots

    def edit_meanwhile(sif_ids):
        snapshots = take_snapshots(sif_ids)
        edit(f"XV-{edited}")
        return snapshots

    monkeypatch.setattr(backlog, "LOOK_UP_EVERY_S", 0)
    monkeypatch.setattr(services, "take_snapshots", edit_meanwhile)
    backlog.take_turn()
    runs = Run.objects.filter(number__gt=1).order_by("pk")
    assert [run.sif.name for run in runs] == order
    assert [tag["test_interval_h"] for tag in runs[0].document["subsystems"][0]["members"]] == [4380, 4380]


def test_what_a_worker_died_on_goes_alone():
    SifState.objects.filter(sif__name__in=["S0", "S2"]).update(attempts=1)
    for done in ("S0", "S1", "S2"):
        before = stale_names()
        backlog.take_turn()
        assert before - stale_names() == {done}


def test_a_mass_change_and_a_sweep_each_send_a_message_however_many_wait(django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks() as messages:
        services.request_recalculation(list(SifState.objects.values_list("pk", flat=True)))
        backlog.wake_if_waiting()
    assert len(messages) == 2
