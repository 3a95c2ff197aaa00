"""Every failed test has a failure record, and has it once."""

from collections import defaultdict

from django.core.exceptions import ValidationError

from sildata.core.database import batches
from sildata.core.editing import Editor
from sildata.operations.classification import BY_TEST
from sildata.operations.history import failures_behind
from sildata.operations.models import Failure, Test
from sildata.plant.models import Tag

JUDGED = ("failure_class", "failure_mode", "detection", "cause", "common_cause", "restored")


def account_for_failed_tests(editor: Editor) -> int:
    """For the plants whose tests or failures the editor has written. Returns how many records it raised.

    A raised record gives way to the plant's own when that arrives, and goes when its test is corrected.
    """
    editor.flush()
    plants: set[int] = set()
    for model in (Test, Failure):
        for keys in batches(editor.touched.get(model, ())):
            plants.update(model.objects.filter(pk__in=keys).values_list("tag__plant", flat=True).distinct())
    if not plants:
        return 0
    failed = Test.objects.filter(tag__plant__in=plants, result=Test.Result.FAIL, void=False)
    raised = Failure.objects.filter(plant__in=plants, raised_by_test=True)
    tests: dict[int, list[Test]] = defaultdict(list)
    for test in failed.select_related("tag").order_by("date", "pk"):
        tests[test.tag_id].append(test)
    failures: dict[int, list[Failure]] = defaultdict(list)
    for failure in (Failure.objects.filter(tag__in=failed.values("tag")) | raised).order_by("date", "pk"):
        failures[failure.tag_id].append(failure)
    return sum(_settle(editor, tests[tag], failures[tag]) for tag in sorted({*tests, *failures}))


def _settle(editor: Editor, tests: list[Test], failures: list[Failure]) -> int:
    """One tag's failed tests, and all its failures."""
    count, needed = 0, set()
    for test in tests:
        behind = failures_behind(test.date, (failure for failure in failures if not failure.void))
        if not behind:
            behind = [_raise(editor, test, failures)]
            count += 1
        own = next((failure for failure in behind if not failure.raised_by_test), None)
        for failure in behind:
            if failure.raised_by_test and not (own and _gives_way(editor, failure, own, tests)):
                needed.add(failure.pk)
    for failure in failures:
        # What a person has classified stands, even if its test does not.
        if failure.raised_by_test and not (failure.pk in needed or failure.void or failure.failure_class):
            editor.save(failure, {"void": True})
    return count


def _raise(editor: Editor, test: Test, failures: list[Failure]) -> Failure:
    earlier = next((f for f in failures if f.raised_by_test and f.void and f.date == test.date), None)
    if earlier and "void" in editor.touched.get(Failure, {}).get(earlier.pk, ()):
        raise ValidationError(
            f"The test of {test} is recorded as failed, so it needs a failure record. "
            "Classify the failure, or correct the test."
        )
    if earlier:
        return editor.save(earlier, {"void": False})
    values = {
        "plant": test.tag.plant,
        "reference": _free_reference(test.tag, f"Test {test.date} {test.tag.name}"[:95]),
        "tag": test.tag,
        "date": test.date,
        "detection": "on demand" if test.kind == Test.Kind.SHUTDOWN else BY_TEST,
        "description": test.evidence,
        "raised_by_test": True,
    }
    failures.append(editor.save(Failure(), values))
    return failures[-1]


def _free_reference(tag: Tag, wanted: str) -> str:
    like = Failure.objects.filter(plant=tag.plant_id, reference__startswith=wanted)
    taken = set(like.values_list("reference", flat=True))
    names = (wanted, *(f"{wanted} /{number}" for number in range(2, len(taken) + 2)))
    return next(name for name in names if name not in taken)


def _gives_way(editor: Editor, raised: Failure, own: Failure, failed: list[Test]) -> bool:
    """They are two failures if people have classed them differently, or it failed again after its repair."""
    if raised.restored and any(raised.restored < test.date <= own.date for test in failed):
        return False
    if raised.failure_class and own.failure_class not in ("", raised.failure_class):
        return False
    known = {name: getattr(raised, name) for name in JUDGED if getattr(own, name) in (None, "")}
    if known.get("restored") and known["restored"] < own.date:
        del known["restored"]
    editor.save(own, known)
    editor.save(raised, {"void": True})
    return True
