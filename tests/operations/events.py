"""Small histories for tests, written through the product's own services."""

from datetime import UTC, date, datetime, timedelta
from itertools import count

from django.utils import timezone

from calculations.operated.results import Inputs
from sildata.core.editing import editing
from sildata.core.models import Via
from sildata.operations import services
from sildata.operations.models import Bypass, Demand, DeviceChange, Failure, Test
from sildata.operations.scope import Scope
from sildata.plant.services import equipment_group_named
from tests import builders
from tests.exchange.sheets import load

START = date(2016, 1, 1)
_references = count(1)


def day(number):
    return START + timedelta(days=number)


def ago(days):
    return timezone.localdate() - timedelta(days=days)


def record(event, **values):
    with editing(None, Via.COMMAND) as editor:
        return services.save_event(editor, event, values)


def valves(how_many, plant="P1", group="Valves", prefix="XV", **values):
    """λDU 1E-06 per hour, tested once a year."""
    with editing(None, Via.COMMAND) as editor:
        values = {"in_service": START, "equipment_group": equipment_group_named(editor, group), **values}
    return builders.make_tags([f"{prefix}-{number}" for number in range(1, how_many + 1)], plant, **values)


def proof_test(tag, when, result="pass", kind="proof", **values):
    return record(Test(), tag=tag, date=when, kind=kind, result=result, **values)


def yearly_tests(tags, until):
    with editing(None, Via.COMMAND) as editor:
        for tag in tags:
            for number in range(365, (until - tag.in_service).days + 1, 365):
                when = tag.in_service + timedelta(number)
                editor.stage(Test(), {"tag": tag, "date": when, "kind": "proof", "result": "pass"})


def failure(tag, when, failure_class="DU", **values):
    values = {"reference": f"N{next(_references)}", "restored": when, **values}
    return record(Failure(), plant=tag.plant, tag=tag, date=when, failure_class=failure_class, **values)


def bypass(tag, when, hours=None):
    start = datetime.combine(when, datetime.min.time(), UTC)
    return record(Bypass(), tag=tag, start=start, end=hours and start + timedelta(hours=hours))


def change(tag, when, kind, **values):
    return record(DeviceChange(), tag=tag, date=when, kind=kind, **values)


def demand(sif, when, kind="real", outcome="success"):
    return record(Demand(), sif=sif, date=when, kind=kind, outcome=outcome)


def experience(as_of=None, plant="P1", user=None):
    [group] = Scope(user, plant and builders.make_plant(plant), as_of).groups()
    return group


def as_operated(sif, when=None):
    """At the end of that day, or now."""
    return Inputs([sif.pk], when).result(sif.pk)


def counting_failures():
    return list(Failure.objects.filter(void=False).order_by("pk"))


def imported(folder, name, *lines, **options):
    """Imports one table of plant P1. The first line is its header."""
    (folder / f"{name}.csv").write_text("\n".join(lines))
    return load(folder / f"{name}.csv", plant="P1", **options)
