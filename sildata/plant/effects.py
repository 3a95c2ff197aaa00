"""What retiring a tag or a SIF touches, in sentences for the user to read before it is saved."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from sildata.core.database import batches
from sildata.core.editing import Editor
from sildata.plant.models import Member, Sif, Tag

MOST_NAMED = 30


def retirement_effects(editor: Editor) -> list[str]:
    """Of the tags and SIFs that the editor's writes have retired so far."""
    editor.flush()
    return cut_short([*_of_tags(just_retired(editor, Tag)), *_of_sifs(just_retired(editor, Sif))])


def just_retired(editor: Editor, model: type[Any]) -> list[int]:
    """Leaves out what was created as retired: nothing rested on it."""
    touched = [pk for pk, fields in editor.touched.get(model, {}).items() if "retired" in fields]
    found: list[int] = []
    for ids in batches(touched):
        found += model._default_manager.filter(pk__in=ids, retired=True).values_list("pk", flat=True)
    if not found:
        return []
    created = editor.change_set.changes.filter(kind=model._meta.label_lower, created=True)
    return sorted(set(found) - set(created.values_list("object_id", flat=True)))


def cut_short(items: Sequence[str]) -> list[str]:
    rest = len(items) - MOST_NAMED
    return [*items[:MOST_NAMED], f"… and {rest:,} more"] if rest > 1 else list(items)


def _of_tags(tag_ids: list[int]) -> list[str]:
    users: dict[tuple[int, str], set[str]] = defaultdict(set)
    for ids in batches(tag_ids):
        places = Member.objects.filter(tag__in=ids, group__sif__retired=False)
        for pk, tag, sif in places.values_list("tag", "tag__name", "group__sif__name"):
            users[pk, tag].add(sif)
    return [
        f"Tag {tag} is still used by {_names(sifs)}. {'That SIF' if len(sifs) == 1 else 'Those SIFs'} will "
        "have no result until you replace the tag in the voting groups."
        for (_, tag), sifs in sorted(users.items())
    ]


def _of_sifs(sif_ids: list[int]) -> list[str]:
    lines = []
    for ids in batches(sif_ids):
        left: dict[int, set[str]] = defaultdict(set)
        still_used = Member.objects.filter(group__sif__retired=False, tag__isnull=False).values("tag")
        places = Member.objects.filter(group__sif__in=ids, tag__retired=False).exclude(tag__in=still_used)
        for pk, tag in places.values_list("group__sif", "tag__name"):
            left[pk].add(tag)
        for pk, name in Sif.objects.filter(pk__in=ids).values_list("pk", "name"):
            line = (
                f"{name} will be left out of the dashboard, test plans, follow-up and new plant reports. "
                "Its runs and issued reports are kept."
            )
            if left[pk]:
                line += f" No other SIF uses {_names(left[pk])}, which will stay due for tests until retired."
            lines.append(line)
    return lines


def _names(names: Iterable[str]) -> str:
    return ", ".join(cut_short(sorted(names)))
