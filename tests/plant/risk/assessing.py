"""Assessments for tests, on a SIF whose PFDavg is 4.4E-03 and PFH 1E-06."""

from sildata.core.editing import editing
from sildata.core.models import Via
from sildata.plant.risk import services
from sildata.plant.risk.models import Assessment, RiskMatrix
from tests import builders


def make_sif(name="S1", **values):
    return builders.make_sif(name, builders.group("Valve", "1oo1", f"XV-{name}"), **values)


def graph(sif, path, name="Graph"):
    """`path` as in "CC FB PA W2"."""
    classes = dict(zip(("consequence", "exposure", "avoidance", "demand"), path.split(), strict=True))
    return builders.save(Assessment(), sif=sif, name=name, kind="risk_graph", **classes)


def lopa(sif, tolerable, name="LOPA", **frequencies):
    with editing(None, Via.COMMAND) as editor:
        made = editor.save(
            Assessment(), {"sif": sif, "name": name, "kind": "lopa", "tolerable_per_y": tolerable}
        )
        causes = [services.make_cause({"name": key, "frequency": f}, []) for key, f in frequencies.items()]
        services.set_causes(editor, {made: causes})
    return made


def matrix(table="S;Rare;Often\nMinor;a;1\nMajor;1;2"):
    return builders.save(RiskMatrix.objects.first() or RiskMatrix(), name="M", source="Invented", table=table)


def settled(sif):
    builders.settle()
    return builders.state_of(sif)
