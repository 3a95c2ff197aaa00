"""When a failed test is corrected or voided, its failure goes with it."""

from django.core.exceptions import ValidationError

from sildata.core.editing import Editor
from sildata.operations.models import Failure, Test
from sildata.operations.services.failed_tests import TagTests, free_reference, reference_for


class FailureInQuestion(ValidationError):
    """The user must say whether a failure that they recorded themselves goes with the corrected test."""


def failures_left_by(before: Test, after: Test) -> list[Failure]:
    """Those that stood for the test as it was, and for no other failed test."""
    if not before.has_failed or (
        after.has_failed and (after.tag_id, after.when) == (before.tag_id, before.when)
    ):
        return []
    others = TagTests.of(before.tag, apart_from=before)
    failures = list(before.tag.failures.filter(void=False).select_related("tag__plant").order_by("pk"))
    needed = [others.behind(test, failures) for test in others.failed]
    stays = others.behind(after, failures) if after.has_failed and after.tag_id == before.tag_id else []
    return [
        failure
        for failure in others.behind(before, failures)
        if [failure] not in needed and (failure.raised_by_test or failure not in stays)
    ]


def follow_correction(editor: Editor, before: Test, after: Test, follows: bool | None) -> list[str]:
    """Returns what the user should know. Unless `follows` is given, only what sildata raised follows."""
    notices = []
    for failure in failures_left_by(before, after):
        judged = failure.failure_class or not failure.raised_by_test
        if judged and not (failure.raised_by_test if follows is None else follows):
            notices.append(
                f"The failure {failure} stays as it is. Correct it too if it was the same mistake."
            )
        elif after.has_failed and not _is_explained(after, failure):
            notices.append(_move(editor, failure, before, after))
        else:
            editor.save(failure, {"void": True})
            was = f", classified {failure.failure_class}," if failure.failure_class else ""
            notices.append(
                f"The failure {failure}{was} is marked as entered by mistake, and no longer counts."
            )
    return notices


def _is_explained(test: Test, failure: Failure) -> bool:
    """By another failure that says as much, so that moving this one would count it twice."""
    if not failure.raised_by_test:
        return False
    others = test.tag.failures.filter(void=False).exclude(pk=failure.pk).select_related("tag__plant")
    behind = TagTests.of(test.tag).behind(test, others)
    return any(each.raised_by_test and failure.failure_class in ("", each.failure_class) for each in behind)


def _move(editor: Editor, failure: Failure, before: Test, after: Test) -> str:
    values: dict[str, object] = {"tag": after.tag}
    if after.when != before.when:
        values |= {"date": after.date, "time": after.time}
    named_after_it = failure.raised_by_test and failure.reference.startswith(reference_for(before))
    if named_after_it and reference_for(after) != reference_for(before):
        values["reference"] = free_reference(after)
    more = ""
    if failure.restored and failure.restored < after.date:
        values["restored"] = None
        more = f" Its repair date, {failure.restored}, lay before that and was removed. Enter the right one."
    editor.save(failure, values)
    return f"The failure {failure} has moved with the test, to {after}.{more}"
