"""Every failed test has a failure record, and has it once."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, Q, QuerySet

from sildata.core.database import batches
from sildata.core.editing import Editor
from sildata.core.text_rules import on_one_line
from sildata.operations.classification import BY_TEST
from sildata.operations.history import PROOF, failures_behind, passed_between, replaced_between
from sildata.operations.models import DeviceChange, Failure, Test
from sildata.operations.models.failures import SAME_FAILURE
from sildata.operations.times import When
from sildata.plant.models import Tag

JUDGED = ("failure_class", "failure_mode", "detection", "cause", "common_cause", "restored")


@dataclass
class TagTests:
    """One tag's failed tests, and when it passed a proof test or was replaced."""

    failed: list[Test] = field(default_factory=list)
    passes: list[When] = field(default_factory=list)
    replaced: list[When] = field(default_factory=list)

    @classmethod
    def of(cls, tag: Tag, apart_from: Test | None = None) -> "TagTests":
        found = cls(replaced=[new.when for new in _replacements().filter(tag=tag)])
        tests = tag.tests.exclude(pk=apart_from.pk) if apart_from else tag.tests.all()
        for test in tests.select_related("tag__plant"):
            found.add(test)
        return found

    def add(self, test: Test) -> None:
        if test.has_failed:
            self.failed.append(test)
        elif test.kind in PROOF and not test.void:
            self.passes.append(test.when)

    def behind(self, test: Test, failures: Iterable[Failure]) -> list[Failure]:
        """A notification may come after a passed retest. A record raised then is for a later test."""
        live = (each for each in failures if not each.void)
        found = failures_behind(test.when, live, self.passes, self.replaced)
        return [f for f in found if not (f.raised_by_test and self.mended_between(test.when, f.when))]

    def mended_between(self, failed: When, last: When) -> bool:
        return failed.is_before(last) and (
            passed_between(failed, last, self.passes) or replaced_between(failed, last, self.replaced)
        )


def _replacements() -> QuerySet[DeviceChange]:
    replaced = DeviceChange.objects.filter(kind=DeviceChange.Kind.REPLACED, void=False)
    return replaced.select_related("tag__plant")


def account_for_failed_tests(editor: Editor) -> int:
    """For the plants whose tests, failures or replacements were written. Returns how many records it raised.

    A raised record gives way to the plant's own when that arrives, and goes when its test is corrected.
    """
    editor.flush()
    plants: set[int] = set()
    for model in (Test, Failure, DeviceChange):
        for keys in batches(editor.touched.get(model, ())):
            plants.update(model.objects.filter(pk__in=keys).values_list("tag__plant", flat=True).distinct())
    if not plants:
        return 0
    failed = Test.objects.filter(tag__plant__in=plants, result=Test.Result.FAIL, void=False)
    near = (OuterRef("date") - SAME_FAILURE, OuterRef("date") + SAME_FAILURE)
    around = Test.objects.filter(
        Exists(failed.filter(tag=OuterRef("tag"), date__gte=near[0], date__lte=near[1])),
        tag__in=failed.values("tag"),
    )
    tests: dict[int, TagTests] = defaultdict(TagTests)
    for test in around.select_related("tag__plant").order_by("date", "time", "pk"):
        tests[test.tag_id].add(test)
    for new in _replacements().filter(tag__in=failed.values("tag")):
        tests[new.tag_id].replaced.append(new.when)
    failures: dict[int, list[Failure]] = defaultdict(list)
    concerned = Failure.objects.filter(
        Q(tag__in=failed.values("tag")) | Q(plant__in=plants, raised_by_test=True)
    )
    for failure in concerned.select_related("tag__plant").order_by("date", "pk"):
        failures[failure.tag_id].append(failure)
    return sum(_settle(editor, tests[tag], failures[tag]) for tag in sorted({*tests, *failures}))


def _settle(editor: Editor, tests: TagTests, failures: list[Failure]) -> int:
    """One tag's failed tests, and all its failures."""
    count, needed = 0, set()
    for test in tests.failed:
        behind = tests.behind(test, failures)
        if not behind:
            behind = [_raise(editor, test, failures)]
            count += 1
        own = next((failure for failure in behind if not failure.raised_by_test), None)
        for failure in behind:
            if failure.raised_by_test and not (own and _gives_way(editor, failure, own, tests)):
                needed.add(failure.pk)
    for failure in failures:
        # One that a person has classified goes only with a correction of its own test, and a word of it.
        if failure.raised_by_test and not (failure.pk in needed or failure.void or failure.failure_class):
            editor.save(failure, {"void": True})
    return count


def _raise(editor: Editor, test: Test, failures: list[Failure]) -> Failure:
    earlier = next((f for f in failures if f.raised_by_test and f.void and f.when == test.when), None)
    if earlier and "void" in editor.touched.get(Failure, {}).get(earlier.pk, ()):
        raise ValidationError(
            f"The test of {test} is recorded as failed, so it needs a failure record. "
            "Classify the failure, or correct the test."
        )
    if earlier:
        return editor.save(earlier, {"void": False})
    values = {
        "plant": test.tag.plant,
        "reference": free_reference(test),
        "tag": test.tag,
        "date": test.date,
        "time": test.time,
        "detection": "on demand" if test.kind == Test.Kind.SHUTDOWN else BY_TEST,
        "description": test.evidence,
        "raised_by_test": True,
    }
    failures.append(editor.save(Failure(), values))
    return failures[-1]


def reference_for(test: Test) -> str:
    return on_one_line(f"Test {test.date} {test.tag.name}")[:95]


def free_reference(test: Test) -> str:
    wanted = reference_for(test)
    like = Failure.objects.filter(plant=test.tag.plant_id, reference__startswith=wanted)
    taken = set(like.values_list("reference", flat=True))
    names = (wanted, *(f"{wanted} /{number}" for number in range(2, len(taken) + 2)))
    return next(name for name in names if name not in taken)


def _gives_way(editor: Editor, raised: Failure, own: Failure, tests: TagTests) -> bool:
    """They are two failures if people have classed them differently, or it failed again after its repair."""
    for test in (
        test for test in tests.failed if test.date <= own.date and not own.when.is_before(test.when)
    ):
        if (raised.restored or test.date) < test.date or tests.mended_between(raised.when, test.when):
            return False
    if raised.failure_class and own.failure_class not in ("", raised.failure_class):
        return False
    known = {name: getattr(raised, name) for name in JUDGED if getattr(own, name) in (None, "")}
    if not (own.restored or raised.restored):
        known["restored"] = _retested(raised, own, tests)
    editor.save(own, known)
    editor.save(raised, {"void": True})
    return True


def _retested(raised: Failure, own: Failure, tests: TagTests) -> date | None:
    """The day of a passed retest that ended the raised failure before its notification was written."""
    passes = (each for each in tests.passes if raised.when.is_before(each) and not own.when.is_before(each))
    return min((each.day for each in passes if raised.date < own.date), default=None)


def taken_over(failure: Failure, names: Iterable[str]) -> list[str]:
    """Those of its fields that hold what the record of its failed test had, or the day of the retest."""
    near = (failure.date - SAME_FAILURE, failure.date + SAME_FAILURE)
    raised = failure.tag.failures.filter(raised_by_test=True, void=True, date__range=near).exclude(
        pk=failure.pk
    )
    return [
        name
        for name in names
        if any(getattr(each, name) == getattr(failure, name) for each in raised)
        or (name == "restored" and failure.restored and failure.restored <= failure.date and raised)
    ]
