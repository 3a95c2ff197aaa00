from django.db.models import Case, F, FloatField, QuerySet, When
from django.db.models.functions import Coalesce

from sildata.core.units import RATE_HOURS
from sildata.library.models import Record


def records() -> QuerySet[Record]:
    """With both revisions that a list shows, and the shown λDU in one unit to sort by."""
    related = [f"{which}__{link}" for which in ("approved", "latest") for link in ("source", "equipment")]
    return Record.objects.select_related(*related).annotate(
        lambda_du_per_h=Coalesce(_per_hour("approved"), _per_hour("latest"))
    )


def _per_hour(revision: str) -> Case:
    cases = [
        When(**{f"{revision}__unit": unit}, then=F(f"{revision}__lambda_du") / float(hours))
        for unit, hours in RATE_HOURS.items()
    ]
    return Case(*cases, output_field=FloatField())
