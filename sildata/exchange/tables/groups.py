from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from django.db.models import QuerySet

from sildata.core.database import batches
from sildata.exchange.batch import Batch
from sildata.exchange.cells.kinds import tidy
from sildata.exchange.cells.quantities import Frequency
from sildata.exchange.cells.voting import Members, Voting
from sildata.exchange.columns import Column
from sildata.exchange.tables.base import Table
from sildata.plant.effects import retirement_effects
from sildata.plant.models import Group, Plant, Sif, Tag
from sildata.plant.services import set_structures
from sildata.plant.structure import GroupSpec, structures
from sildata.plant.structure_checks import check_structure

if TYPE_CHECKING:
    from sildata.exchange.rows import Row


class Groups(Table):
    name = "groups"
    title = "Voting groups"
    about = "How each SIF is built from tags. A group that no other group names is a subsystem."
    model = Group
    key = ("plant", "sif", "group")
    also_called = ("subsystems", "voting")
    renamed = {"name": "group"}
    leaves_out = ("position",)  # the order of the rows
    kinds = {"vote": Voting(), "lambda_systematic": Frequency("1/h")}
    synonyms = {
        "group": ("group name", "voting group", "subsystem"),
        "vote": ("moon", "architecture"),
        "beta": ("beta factor", "ccf", "common cause factor"),
        "comparison_efficiency": ("k factor",),
    }
    spellings = {
        "role": {
            "sensor": ("sensors", "initiator", "input"),
            "logic": ("logic solver",),
            "final": ("final element", "final elements", "output"),
        }
    }

    def more_columns(self) -> list[Column]:
        help_text = "A member is a tag, or another group of this SIF."
        return [
            Column(
                "members", "channels", "Members", Members(), help_text, True, (), None, ("channels", "tags")
            )
        ]

    def load(self, rows: Iterable["Row"], batch: Batch) -> None:
        by_sif: dict[Sif, list[Row]] = defaultdict(list)
        # A SIF with a refused row is not checked as a whole: its other rows may name that group.
        spoiled: set[str] = set()

        def watched() -> Iterator["Row"]:
            for row in rows:
                yield row
                if not row.sound:
                    spoiled.add(str(row.values.get("sif")))

        for row in self.distinct(watched(), batch):
            by_sif[row.values["sif"]].append(row)
        existing = structures(sif.pk for sif in by_sif)
        wanted = {}
        for sif, its_rows in by_sif.items():
            if sif.name not in spoiled and (groups := self._merge(sif, its_rows, existing[sif.pk], batch)):
                wanted[sif] = groups
        set_structures(batch.editor, wanted)

    def finish(self, batch: Batch) -> None:
        """Only now is it known which SIFs still use a tag that the import retires."""
        batch.outcome.notes += retirement_effects(batch.editor)

    def _merge(self, sif: Sif, rows: list["Row"], old: list[GroupSpec], batch: Batch) -> list[GroupSpec]:
        """The SIF's groups with the rows applied; none if they are refused."""
        before, given = {group.name: group for group in old}, {}
        own_names = {tidy(name): name for name in before}

        def as_stored(name: str) -> str:
            return own_names.get(name) or batch.find.as_stored(Tag, name, rows[0].values["plant"])

        for row in rows:
            name = row.values["name"] = own_names.get(row.values["name"], row.values["name"])
            if "channels" in row.values:
                row.values["channels"] = tuple(
                    tuple(map(as_stored, names)) for names in row.values["channels"]
                )
            values = {field: value for field, value in row.values.items() if field not in ("plant", "sif")}
            given[name] = (before.get(name) or GroupSpec(name, "", ())).changed(**values)
            if row.values.get("vote") == "1oo1D":
                row.note("The vote 1oo1D is taken as a 1oo1 whose detected failures trip.")
            for field in ("vote", "channels"):
                if not getattr(given[name], field):
                    row.refuse(field, "This is required.")
        if not all(row.sound for row in rows):
            return []
        kept = [name for name in before if name not in given]
        groups = list((before | given if kept else given).values())
        if groups != old and not self._is_sound(groups, old, rows, batch):
            return []
        if kept and given.keys() - before.keys():
            rows[0].note(f"{sif} gets a new group and keeps {', '.join(kept)}: an import removes no group.")
        for name, group in given.items():
            label = f"{sif}: {name}"
            if name not in before:
                batch.created(label, (label, group, kept))
            elif group != before[name]:
                lines = [("Group", before[name].describe(), group.describe())]
                batch.changed(label, (label, before[name], group), lines)
            elif groups != old and (was := old.index(group)) != (now := groups.index(group)):
                batch.changed(label, (label, was, now), [("Position", str(was + 1), str(now + 1))])
            else:
                batch.tally.unchanged += 1
        return groups

    def _is_sound(
        self, groups: list[GroupSpec], old: list[GroupSpec], rows: list["Row"], batch: Batch
    ) -> bool:
        tags = batch.find.known(Tag, rows[0].values["plant"])
        unknown = {name for g in groups for name in g.names() if name not in tags} - {g.name for g in groups}
        if unknown and (batch.find.lenient or unknown & batch.find.refused[Tag]):
            return False
        by_name = {row.values["name"]: row for row in rows}
        # Looking for the nearest name among all tags is slow, and after many errors of no more use.
        known = (
            tags if batch.outcome.problem_count < 50 else {n for g in groups for n in g.names() if n in tags}
        )
        faults = check_structure(groups, known, old)
        for fault in faults:
            by_name.get(groups[fault.group].name, rows[0]).refuse(fault.field, fault.message)
        return not faults

    def of_plant(self, plant: Plant) -> QuerySet[Any]:
        return Group.objects.filter(sif__plant=plant)

    def export(self, objects: QuerySet[Any]) -> Iterator[tuple[Any, ...]]:
        sifs = Sif.objects.filter(pk__in=objects.values("sif")).values_list("pk", "plant__code", "name")
        for some in batches(sifs):
            found = structures(pk for pk, _, _ in some)
            for pk, plant, sif in some:
                for group in found[pk]:
                    yield plant, sif, *(getattr(group, column.field) for column in self.columns[2:])


TABLES = [Groups()]
