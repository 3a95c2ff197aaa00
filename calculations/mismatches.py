"""Finds records whose rates hold for another use than the SIF makes of them. Reads only the snapshot."""

import re
from collections import defaultdict

from calculations.documents import Json, elements
from calculations.snapshots import Snapshot
from sildata.library.models.content import TRIP_DIRECTIONS

# What a SIF does, for each `trip_direction` of a record.
USES = {key: label.lower() for key, label in TRIP_DIRECTIONS.items()}
OPPOSITES = {"de_energise": "energise", "high": "low", "close": "open"}
OPPOSITES |= {second: first for first, second in OPPOSITES.items()}
TRIP_POINT_WORDS = {"high": r"\b(rising|increasing)\b", "low": r"\b(falling|decreasing)\b"}


def mismatches(snapshot: Snapshot) -> list[str]:
    stated = _stated_uses(snapshot.provenance.get("requirements", {}))
    if not stated:
        return []
    records, tags = snapshot.provenance["records"], defaultdict(list)
    for tag, element in elements(snapshot.document).items():
        if OPPOSITES.get(records[element["record"]]["trip_direction"]) in stated:
            tags[element["record"]].append(tag)
    found = []
    for code, names in sorted(tags.items()):
        use = OPPOSITES[held := records[code]["trip_direction"]]
        found.append(
            f"Mismatch: the rates of {code}, used by {', '.join(names)}, hold for {USES[held]}, but the SIF "
            f"is {USES[use]}{stated[use]}. Failures that the record counts as safe can be dangerous here, "
            f"so the result may be far too good. Use a record for {USES[use]}."
        )
    return found


def _stated_uses(requirements: Json) -> dict[str, str]:
    """Each with the words that say where it was read, unless it has a field of its own."""
    fields = ("trip_action", "trip_direction", "valve_action")
    stated = {requirements[name]: "" for name in fields if name in requirements}
    if "trip_direction" not in requirements:
        point = requirements.get("trip_point", "")
        named = [use for use, words in TRIP_POINT_WORDS.items() if re.search(words, point, re.IGNORECASE)]
        if len(named) == 1:
            stated[named[0]] = ", as its trip point says"
    return stated
