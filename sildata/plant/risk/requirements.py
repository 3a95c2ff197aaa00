"""A SIF's safety requirements other than its target."""

from collections.abc import Collection

from sildata.core.display import number
from sildata.core.fields import label_of, show_value
from sildata.plant.models import Sif
from sildata.plant.models.sifs import REQUIREMENTS
from sildata.plant.risk.grids import Json

# Not every SIF has these.
OPTIONAL = ("trip_direction", "valve_action")


def stated(sif: Sif) -> Json:
    return {name: value for name in REQUIREMENTS if (value := getattr(sif, name))}


def requirement_rows(requirements: Json, optional: Collection[str] = OPTIONAL) -> dict[str, str]:
    """By label, with a dash for what is not stated. The `optional` ones have a row only if stated."""
    shown = {name for name in REQUIREMENTS if name in requirements or name not in optional}
    fields = [field for field in Sif._meta.fields if field.name in shown]
    return {label_of(field): show_value(field, requirements.get(field.name)) for field in fields}


def requirement_warnings(requirements: Json) -> list[str]:
    found = []
    response_s, limit_s = requirements.get("response_time_s", 0), requirements.get("process_safety_time_s", 0)
    limit = f"process safety time of {number(limit_s)} s"
    if response_s < limit_s < 2 * response_s:
        found.append(
            f"The response time of {number(response_s)} s takes more than half of the {limit}, "
            "which leaves little room for wear."
        )
    elif limit_s and not response_s:
        found.append(f"No response time is stated, so it is not checked against the {limit}.")
    if requirements.get("trip_action") == "energise":
        found.append(
            "The SIF is energised to trip, so a loss of power or a broken wire is dangerous. The result "
            "counts these only where they are tags of the SIF, and its rates must be those for this use."
        )
    return found
