"""How a plant's SIFs stand as operated, for the report that judges their design."""

from django.utils import timezone

from calculations.documents import Json
from calculations.engine.wording import listed
from calculations.operated.models import LOST, STANDINGS, Operated
from calculations.operated.services import operate_here


def operated_today(plant_id: int) -> Json:
    """The SIFs that are defeated or over their limit, by id. One that a worker still holds is `stale`."""
    rows = Operated.objects.filter(sif__plant=plant_id, sif__retired=False)
    operate_here(rows)
    standings = rows.with_standing().values_list("pk", "standing")
    return {
        "day": str(timezone.localdate()),
        "sifs": {str(pk): standing for pk, standing in standings if standing in (*LOST, "stale")},
    }


def named_by_standing(entries: list[Json], operated: Json) -> list[tuple[str, str]]:
    found = operated.get("sifs", {})
    return [
        (operated_label(standing), names)
        for standing in STANDINGS
        if (names := listed(entry["name"] for entry in entries if found.get(str(entry["id"])) == standing))
    ]


def alarm(standing: str | None, day: str) -> Json | None:
    """What stands under the verdict on the design, where the SIF is worse off than that."""
    return {"day": day, "label": operated_label(standing)} if standing and standing in LOST else None


def operated_label(standing: str) -> str:
    """A report is read later, so it does not say "now"."""
    return "Not worked out yet" if standing == "stale" else STANDINGS[standing][0].removesuffix(" now")
