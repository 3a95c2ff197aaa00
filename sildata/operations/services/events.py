from collections.abc import Mapping
from datetime import date
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db.models import F
from django.dispatch import receiver

from sildata.core.database import batches
from sildata.core.editing import Editor, Values, changed
from sildata.core.models import Change, Role
from sildata.library.models import Policy
from sildata.operations.models import Bypass, Deferral, DeviceChange, Event, Failure, Test
from sildata.operations.services.failed_tests import account_for_failed_tests
from sildata.plant.models import Tag

E = TypeVar("E", bound=Event)


def save_event(editor: Editor, event: E, values: Values) -> E:
    editor.save(event, values)
    account_for_failed_tests(editor)
    return event


def record_tests(
    editor: Editor, results: Mapping[Tag, str], day: date, kind: str, evidence: str = ""
) -> list[Test]:
    """One test on several tags: all are recorded, or none. Raises ValidationError that names each tag."""
    if not results:
        raise ValidationError("Mark at least one tag as passed or failed.")
    tests, problems = [], []
    for tag, result in results.items():
        values = {"tag": tag, "date": day, "kind": kind, "result": result, "evidence": evidence}
        test = Test.objects.filter(tag=tag, date=day, kind=kind, void=True).first() or Test()
        try:
            tests.append(editor.save(test, values | {"void": False}))
        except ValidationError as error:
            repeated = "__all__" in error.message_dict
            problems += [f"{tag}: " * repeated + message for message in error.messages]
    if problems:
        raise ValidationError(list(dict.fromkeys(problems)))
    account_for_failed_tests(editor)
    return tests


def save_deferral(editor: Editor, deferral: Deferral, values: Values) -> Deferral:
    """An approval is for the words and dates that were approved, so a correction needs a new one."""
    if deferral.pk:
        deferral.refresh_from_db()
    if any(value != getattr(deferral, name, None) for name, value in values.items()):
        values = {**values, "approved_by": ""}
    return editor.save(deferral, values)


def approve_deferral(editor: Editor, deferral: Deferral) -> None:
    assert editor.user, "An approval needs a name."
    editor.user.require(Role.APPROVER, deferral.plant_key())
    deferral.refresh_from_db()
    if deferral.approved_by or deferral.void:
        raise ValidationError("This deferral does not wait for approval.")
    written = (change for change in Change.of(deferral) if set(change.values) != {"approved_by"})
    if editor.user in (change.change_set.user for change in written) and not Policy.current().single_user:
        raise ValidationError("You wrote this deferral, so another approver must approve it.")
    editor.save(deferral, {"approved_by": editor.user.username})


@receiver(changed)
def keep_events_in_service(touched: Mapping[Any, Mapping[int, set[str]]], **_: Any) -> None:
    """Moving a tag's in-service date past its history would make an old device look new."""
    for tags in batches(pk for pk, fields in touched.get(Tag, {}).items() if "in_service" in fields):
        for model in (Test, Failure, Bypass, DeviceChange, Deferral):
            day = "start__date" if model is Bypass else "date"
            early = model.objects.filter(tag__in=tags, void=False, **{f"{day}__lt": F("tag__in_service")})
            if event := early.first():
                raise ValidationError(
                    {
                        "in_service": f"{event.tag} has a {model._meta.verbose_name} on record before this "
                        f"date ({event}). For a new device, keep the date and record a replacement."
                    }
                )
