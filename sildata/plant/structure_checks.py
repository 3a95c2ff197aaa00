"""The rules that a SIF's groups must follow."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from django.core.exceptions import ValidationError

from calculations.engine import parse_vote
from sildata.core.names import did_you_mean, fold, twin_message
from sildata.core.text_rules import LINE_BREAK, has_line_break
from sildata.plant.models import Group
from sildata.plant.structure import GroupSpec, subsystems

# Far above any real SIF. A group counts each time it is named, so nesting cannot multiply without end.
MAX_GROUPS = 100
MAX_MEMBERS = 2000


@dataclass(frozen=True)
class Fault:
    group: int  # position in the list that was checked
    field: str  # of GroupSpec
    message: str


class StructureError(ValidationError):
    def __init__(self, groups: Sequence[GroupSpec], faults: list[Fault]) -> None:
        self.faults = faults
        super().__init__({"groups": [f"{groups[f.group].name}: {f.field}: {f.message}" for f in faults]})


def check_structure(
    groups: Sequence[GroupSpec], tags: Collection[str], stored: Sequence[GroupSpec] = ()
) -> list[Fault]:
    """Everything that is wrong with a SIF's groups, given its plant's tag names and the groups it has now."""
    if len(groups) > MAX_GROUPS:
        return [Fault(MAX_GROUPS, "name", f"A SIF can have at most {MAX_GROUPS} groups.")]
    names = Counter(group.name for group in groups)
    faults = [
        Fault(index, field, message)
        for index, group in enumerate(groups)
        for check in (_values(group), _voting(group), _names(group, names, tags))
        for field, message in check
    ]
    faults += _refused_names(stored, groups)
    return faults or list(_nesting(groups))


def _values(group: GroupSpec) -> Iterator[tuple[str, str]]:
    try:
        Group(name=group.name, **group.options()).clean_fields(exclude={"sif", "position", "vote"})
    except ValidationError as error:
        yield from ((field, " ".join(messages)) for field, messages in error.message_dict.items())
    if (group.lambda_systematic or 0) >= 0.01:
        yield "lambda_systematic", "This is too high for a rate per hour. Check the unit."
    if "\0" in group.name:
        yield "name", "Contains a NUL character, which cannot be stored."


def _voting(group: GroupSpec) -> Iterator[tuple[str, str]]:
    count = len(group.channels)
    if not count or not all(group.channels):
        yield "channels", "Every channel needs at least one tag."
    try:
        vote = parse_vote(group.vote)
    except ValueError as error:
        yield "vote", str(error)
        return
    if vote.n is not None and count and vote.n != count:
        yield "vote", f"{vote} needs {vote.n} channel{'s' * (vote.n > 1)}, but the group has {count}."
    if vote.m != vote.n and group.beta is None:
        yield "beta", f"A {vote} group needs a common-cause factor β."
    if group.comparison_efficiency is not None and not vote.diagnostic:
        yield "comparison_efficiency", f"Only a 1oo2D group has a K. Leave it empty for {vote}."
    if group.trips_on is not None and group.trips_on > count:
        yield "trips_on", f"Cannot be more than the group's {count} channels."


def _names(group: GroupSpec, groups: Counter[str], tags: Collection[str]) -> Iterator[tuple[str, str]]:
    if groups[group.name] > 1:
        yield "name", "Two groups of this SIF have this name."
    if group.name in tags:
        yield "name", "A tag has this name. Give the group another, so that channels can tell them apart."
    for name in dict.fromkeys(group.names()):
        if name not in groups and name not in tags:
            hint = did_you_mean(name, [*tags, *groups])
            yield "channels", f"“{name}” is neither a tag of this plant nor a group of this SIF.{hint}"
    if any(len(set(channel)) < len(channel) for channel in group.channels):
        yield "channels", "A channel names the same member twice."
    if any(count > 1 for chain, count in Counter(map(frozenset, group.channels)).items() if chain):
        yield "channels", "Two channels have exactly the same members, which gives no redundancy."


def _refused_names(old: Sequence[GroupSpec], new: Sequence[GroupSpec]) -> Iterator[Fault]:
    """Only new names are checked: what an earlier release stored may stay."""
    known = {group.name for group in old}
    spellings = {fold(group.name): group.name for group in new if group.name in known}
    for position, group in enumerate(new):
        if group.name in known:
            continue
        if has_line_break(group.name):
            yield Fault(position, "name", LINE_BREAK)
        elif (other := spellings.setdefault(fold(group.name), group.name)) != group.name:
            yield Fault(position, "name", twin_message("group", other))


def _nesting(groups: Sequence[GroupSpec]) -> Iterator[Fault]:
    position = {group.name: index for index, group in enumerate(groups)}
    inner = {group.name: [name for name in group.names() if name in position] for group in groups}
    try:
        inside_out = list(TopologicalSorter(inner).static_order())
    except CycleError as error:
        loop = error.args[1]
        yield Fault(position[loop[0]], "channels", f"Groups contain each other: {' → '.join(loop)}.")
        return
    size: dict[str, int] = {}
    for name in inside_out:
        size[name] = sum(size.get(member, 1) for member in groups[position[name]].names())
    if sum(size[group.name] for group in subsystems(groups)) > MAX_MEMBERS:
        yield Fault(0, "channels", f"A SIF can have at most {MAX_MEMBERS} members in all.")
