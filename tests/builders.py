"""Small sites for tests, written through the product's own services. All rates are illustrative."""

from calculations.models import SifState
from calculations.services import recalculate_here
from sildata.core.editing import editing
from sildata.core.models import User, Via
from sildata.library.models import Record, Source
from sildata.library.services import save_record
from sildata.plant.models import PlantRole, Sif, Tag
from sildata.plant.services import plant_named, set_structures
from sildata.plant.structure import GroupSpec


def save(instance, **values):
    with editing(None, Via.COMMAND) as editor:
        return editor.save(instance, values)


def make_plant(code="P1"):
    with editing(None, Via.COMMAND) as editor:
        return plant_named(editor, code)


def make_user(name, role="", **roles_by_plant):
    user = User.objects.create_user(name, password="a long test password", role=role)
    for code, plant_role in roles_by_plant.items():
        PlantRole.objects.create(user=user, plant=make_plant(code), role=plant_role)
    return user


def make_source(code="SRC", **values):
    values = {"code": code, "title": "Figures for tests", "kind": "company", **values}
    return Source.objects.filter(code=code).first() or save(Source(), **values)


def make_record(code="REC", approved=True, **values):
    """Creates the record or revises it. λDU is 1E-06 per hour unless given."""
    record = Record.objects.filter(code=code).first()
    if record is None:
        defaults = {
            "unit": "FIT",
            "lambda_du": 1000,
            "lambda_su": 500,
            "type": "A",
            "systematic_capability": 3,
        }
        record, values = Record(), {"source": make_source(), **defaults, **values}
    with editing(None, Via.COMMAND) as editor:
        save_record(editor, record, {"code": code, **values}, approved=approved)
    return Record.objects.get(pk=record.pk)


def make_tag(name, plant="P1", **values):
    return make_tags([name], plant, **values)[0]


def make_tags(names, plant="P1", **values):
    """Tested perfectly once a year, and repaired at once."""
    if "record" not in values:
        values["record"] = Record.objects.filter(code="REC").first() or make_record()
    values = {"test_interval_h": 8760.0, "test_coverage": 1.0, "mttr_h": 0.0, **values}
    tags = {name: Tag() for name in names}
    with editing(None, Via.COMMAND) as editor:
        values["plant"] = plant_named(editor, plant)
        for name, tag in tags.items():
            editor.stage(tag, {"name": name, **values})
    return list(tags.values())


def group(name, vote, members, **options):
    """`members` as the import table writes them: `A + B, C + D`."""
    channels = tuple(tuple(name.strip() for name in chain.split("+")) for chain in members.split(","))
    return GroupSpec(name, vote, channels, **options)


def make_sif(name, *groups, plant="P1", **values):
    """Tags that the groups name and the plant lacks are created."""
    known = {*Tag.objects.filter(plant__code=plant).values_list("name", flat=True), *(g.name for g in groups)}
    if lacking := [member for g in groups for member in g.names() if member not in known]:
        make_tags(lacking, plant)
    values = {"plant": make_plant(plant), "name": name, "mission_time_h": 87600.0, "target_sil": 2, **values}
    with editing(None, Via.COMMAND) as editor:
        sif = editor.save(Sif(), values)
        set_structures(editor, {sif: groups})
    return sif


def settle():
    """Does what a worker would."""
    recalculate_here(SifState.objects.stale().values_list("pk", flat=True))


def stale_names():
    return set(SifState.objects.stale().values_list("sif__name", flat=True))


def state_of(sif):
    return SifState.objects.get(sif=sif)
