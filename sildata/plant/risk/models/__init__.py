from sildata.plant.risk.models.assessments import Assessment, Kind, TargetInForce
from sildata.plant.risk.models.causes import CauseRow, LayerRow
from sildata.plant.risk.models.criteria import RiskGraph, RiskMatrix, TypicalEvent

__all__ = [
    "Assessment",
    "CauseRow",
    "Kind",
    "LayerRow",
    "RiskGraph",
    "RiskMatrix",
    "TargetInForce",
    "TypicalEvent",
]
