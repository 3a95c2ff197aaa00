"""Writes to plants. Beyond what is here, `Editor.save` and `Editor.stage` are enough."""

from collections.abc import Mapping, Sequence

from django.core.exceptions import ValidationError
from django.db.models import F
from django.dispatch import Signal

from sildata.core.database import BATCH, batches
from sildata.core.editing import Editor, Values
from sildata.core.models import User
from sildata.core.names import did_you_mean, named
from sildata.plant.models import EquipmentGroup, Group, Member, Plant, PlantRole, Sif, Tag
from sildata.plant.structure import GroupSpec, structures
from sildata.plant.structure_checks import StructureError, check_structure

# Sent inside the transaction, with `editor`, `original` and `copy`, for what other apps keep on a SIF.
sif_copied = Signal()


def find_plant(code: str) -> Plant:
    if plant := Plant.objects.filter(code=code).first():
        return plant
    known = list(Plant.objects.values_list("code", flat=True))
    hint = did_you_mean(code, known) or f" The plants are: {', '.join(known) or 'none yet'}."
    raise ValidationError(f"There is no plant “{code}”.{hint}")


def plant_named(editor: Editor, code: str) -> Plant:
    return named(Plant.objects.all(), "code", code) or editor.save(Plant(), {"code": code})


def set_plant_roles(editor: Editor, user: User, roles: Mapping[Plant, str]) -> None:
    """An empty role takes the user's away. Plants that are left out keep theirs."""
    held = {grant.plant_id: grant for grant in PlantRole.objects.filter(user=user)}
    for plant, role in roles.items():
        grant = held.get(plant.pk) or PlantRole(user=user, plant=plant)
        if grant.role != role:
            editor.save(grant, {"role": role})
            # A form opened before this must not put the old role back unnoticed.
            User.objects.filter(pk=user.pk).update(version=F("version") + 1)


def equipment_group_named(editor: Editor, name: str) -> EquipmentGroup:
    return named(EquipmentGroup.objects.all(), "name", name) or editor.save(EquipmentGroup(), {"name": name})


def save_tag(editor: Editor, tag: Tag, values: Values) -> Tag:
    """With the equipment group by name."""
    values = dict(values)
    if "equipment_group" in values:
        name = values["equipment_group"]
        values["equipment_group"] = equipment_group_named(editor, name) if name else None
    editor.save(tag, values)
    if clash := Group.objects.filter(sif__plant=tag.plant_id, name=tag.name).first():
        raise ValidationError({"name": f"{clash.sif} has a group of this name. A tag needs another."})
    return tag


def set_structures(editor: Editor, wanted: Mapping[Sif, Sequence[GroupSpec]]) -> int:
    """Give each SIF exactly these groups, and return how many SIFs that changed. Raises StructureError."""
    editor.flush()
    existing = structures(sif.pk for sif in wanted)
    differing = {sif: list(groups) for sif, groups in wanted.items() if list(groups) != existing[sif.pk]}
    tags = {
        plant_id: dict(Tag.objects.filter(plant=plant_id).values_list("name", "pk"))
        for plant_id in {sif.plant_id for sif in differing}
    }
    for sif, groups in differing.items():
        if faults := check_structure(groups, tags[sif.plant_id], existing[sif.pk]):
            raise StructureError(groups, faults)
        editor.note(sif, _differences(existing[sif.pk], groups))
    for sifs in batches(differing):
        # Runs hold their own frozen copy, so nothing refers to the old rows.
        Group.objects.filter(sif__in=sifs).delete()
        _create({sif: differing[sif] for sif in sifs}, tags)
    editor.flush()
    return len(differing)


def _create(wanted: Mapping[Sif, Sequence[GroupSpec]], tags: Mapping[int, Mapping[str, int]]) -> None:
    rows = {
        (sif, spec.name): Group(sif=sif, position=position, name=spec.name, vote=spec.vote, **spec.options())
        for sif, specs in wanted.items()
        for position, spec in enumerate(specs)
    }
    Group.objects.bulk_create(rows.values(), BATCH)
    members = [
        Member(
            group=rows[sif, spec.name],
            channel=channel,
            position=position,
            tag_id=tags[sif.plant_id].get(name),
            inner_group=rows.get((sif, name)),
        )
        for sif, specs in wanted.items()
        for spec in specs
        for channel, chain in enumerate(spec.channels)
        for position, name in enumerate(chain)
    ]
    Member.objects.bulk_create(members, BATCH)


def _differences(old: list[GroupSpec], new: list[GroupSpec]) -> dict[str, tuple[str | None, str | None]]:
    before, after = ({group.name: group.describe() for group in groups} for groups in (old, new))
    return {
        f"Group {name}": (before.get(name), after.get(name))
        for name in before | after
        if before.get(name) != after.get(name)
    } or {"Order of groups": (", ".join(before), ", ".join(after))}
