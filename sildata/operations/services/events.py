from collections.abc import Mapping
from typing import TypeVar

from django.core.exceptions import ValidationError

from sildata.core.editing import Editor, Values
from sildata.core.models import Change, Role, User
from sildata.library.models import Policy
from sildata.operations.models import Deferral, Event, Test
from sildata.operations.services.corrected_tests import FailureInQuestion, failures_left_by, follow_correction
from sildata.operations.services.failed_tests import account_for_failed_tests
from sildata.plant.models import Tag

E = TypeVar("E", bound=Event)


def save_event(editor: Editor, event: E, values: Values) -> E:
    if isinstance(event, Test):
        save_test(editor, event, values)
    else:
        editor.save(event, values)
        account_for_failed_tests(editor)
    return event


def save_test(
    editor: Editor, test: Test, values: Values, failure_follows: bool | None = None, *, ask: bool = False
) -> list[str]:
    """Returns what became of its failure. With `ask`, raises FailureInQuestion where the user must choose."""
    before = Test.objects.filter(pk=test.pk).first()
    editor.save(test, values)
    left = failures_left_by(before, test) if before and ask and failure_follows is None else []
    if names := ", ".join(str(failure) for failure in left if not failure.raised_by_test):
        raise FailureInQuestion(f"The failure {names} stands for this test. Choose what becomes of it.")
    notices = follow_correction(editor, before, test, failure_follows) if before else []
    account_for_failed_tests(editor)
    return notices


def record_tests(editor: Editor, results: Mapping[Tag, str], shared: Values) -> list[Test]:
    """One test on several tags: all are recorded, or none. Raises ValidationError that names each tag."""
    if not results:
        raise ValidationError("Mark at least one tag as passed or failed.")
    tests, problems = [], []
    for tag, result in results.items():
        try:
            tests.append(editor.save(Test(), {"tag": tag, "result": result, **shared}))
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


def why_not_approve(user: User, deferral: Deferral) -> str:
    """For a user who has the approver role."""
    if deferral.approved_by or deferral.void:
        return "This deferral does not wait for approval."
    written = (change for change in Change.of(deferral) if set(change.values) != {"approved_by"})
    if user in (change.change_set.user for change in written) and not Policy.current().single_user:
        return "You wrote this deferral, so another approver must approve it."
    return ""


def approve_deferral(editor: Editor, deferral: Deferral) -> None:
    assert editor.user, "An approval needs a name."
    editor.user.require(Role.APPROVER, deferral.plant_key())
    deferral.refresh_from_db()
    if obstacle := why_not_approve(editor.user, deferral):
        raise ValidationError(obstacle)
    editor.save(deferral, {"approved_by": editor.user.username})
