"""How a plant's SIFs stand as operated, for the report that judges their design."""

from calculations.documents import Json
from calculations.engine.wording import listed
from calculations.operated.models import LOST, STANDINGS, Operated
from calculations.operated.results import Inputs
from sildata.core.database import batches
from sildata.plant.models import Plant, Sif


def operated_today(plant_id: int) -> Json:
    """The SIFs that are defeated or over their limit, by id. Stale results are worked out here."""
    today, sifs = Plant.objects.get(pk=plant_id).today(), Sif.objects.filter(plant=plant_id, retired=False)
    rows = Operated.objects.filter(sif__in=sifs).with_standing().only("pk")
    standings = {row.pk: row.standing for row in rows}
    stale = [pk for pk in sifs.values_list("pk", flat=True) if standings.get(pk, "stale") == "stale"]
    for batch in batches(stale):
        inputs = Inputs(batch, today)
        standings |= {pk: inputs.result(pk)["standing"] for pk in batch}
    return {"day": str(today), "sifs": {str(pk): found for pk, found in standings.items() if found in LOST}}


def named_by_standing(entries: list[Json], operated: Json) -> list[tuple[str, str]]:
    found = operated.get("sifs", {})
    return [
        (operated_label(standing), names)
        for standing in LOST
        if (names := listed(entry["name"] for entry in entries if found.get(str(entry["id"])) == standing))
    ]


def alarm(standing: str | None, day: str) -> Json | None:
    """What stands under the verdict on the design, where the SIF is worse off than that."""
    return {"day": day, "label": operated_label(standing)} if standing and standing in LOST else None


def operated_label(standing: str) -> str:
    """A report is read later, so it does not say "now"."""
    return STANDINGS[standing][0].removesuffix(" now")
