"""Tells the library what each company record began on, so that a doubt about that rate is not lost."""

from typing import Any

from django.dispatch import receiver

from sildata.library import flags
from sildata.library.experience import Prior, priors_wanted
from sildata.operations.models import Evidence
from sildata.operations.services.record_copies import VARIANT

flags.CAUSES[Evidence] = {"record", "based_on", "prior_rate_per_h"}


@receiver(priors_wanted)
def priors(**_: Any) -> dict[int, Prior]:
    origins = Evidence.objects.values_list("record", "based_on", "prior_rate_per_h")
    return {record: Prior(code.partition(VARIANT)[0], rate) for record, code, rate in origins}
