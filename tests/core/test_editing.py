import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from sildata.core.editing import editing
from sildata.core.models import Change, ChangeSet, Via
from sildata.core.models.base import HistoryError
from sildata.plant.models import Plant, Tag
from tests.builders import make_tag, make_user, save

pytestmark = pytest.mark.django_db


def test_a_change_is_logged_with_who_why_before_and_after():
    tag, user = make_tag("PT-1"), make_user("eve", "engineer")
    with editing(user, Via.PAGE, "Turnaround moved") as editor:
        editor.save(tag, {"test_interval_h": 17520.0, "description": ""})
    change = Change.of(tag).first()
    assert change.lines() == [("Proof-test interval", "12 months", "24 months")]
    assert (change.change_set.who, change.change_set.reason) == ("eve", "Turnaround moved")


def test_saving_the_same_values_writes_nothing():
    tag = make_tag("PT-1")
    before = ChangeSet.objects.count()
    save(tag, test_interval_h=8760.0, record=tag.record)
    assert (ChangeSet.objects.count(), Tag.objects.get().version) == (before, 1)


def test_one_refused_write_undoes_the_whole_transaction():
    first, second = make_tag("A"), make_tag("B")
    with pytest.raises(ValidationError) as refusal, editing(None, Via.COMMAND) as editor:
        editor.save(first, {"test_coverage": 0.5})
        editor.save(second, {"test_coverage": 1.5})
    assert list(refusal.value.message_dict) == ["test_coverage"]
    assert set(Tag.objects.values_list("test_coverage", flat=True)) == {1.0}


@pytest.mark.parametrize("roles", [{"role": "viewer"}, {"P1": "viewer", "P2": "admin"}])
def test_a_write_needs_the_engineer_role_on_the_objects_own_plant(roles):
    tag = make_tag("PT-1")
    with pytest.raises(PermissionDenied), editing(make_user("u", **roles), Via.API) as editor:
        editor.save(tag, {"description": "mine"})
    assert Tag.objects.get().description == ""


def test_only_an_engineer_of_all_plants_adds_a_plant():
    with pytest.raises(PermissionDenied), editing(make_user("u", P1="admin"), Via.API) as editor:
        editor.save(Plant(), {"code": "NEW"})


def test_the_log_cannot_be_rewritten_or_deleted():
    make_tag("PT-1")
    for attempt in (
        Change.objects.all().delete,
        Change.objects.first().save,
        lambda: Change.objects.update(label=""),
    ):
        with pytest.raises(HistoryError):
            attempt()
