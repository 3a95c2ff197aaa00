"""The kinds of report. A new one is a `Kind` in a module of its own, named here, and its templates."""

from reports.kinds.base import Kind
from reports.kinds.dossier import Dossier
from reports.kinds.follow_up import FollowUpReport
from reports.kinds.plant import PlantReport
from reports.kinds.sif import SifReport

KINDS: dict[str, Kind] = {
    "sif": SifReport(),
    "plant": PlantReport(),
    "follow_up": FollowUpReport(),
    "dossier": Dossier(),
}
