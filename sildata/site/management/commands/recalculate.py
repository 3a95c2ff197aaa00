from argparse import ArgumentParser
from collections import Counter
from typing import Any

from django.core.management import CommandError
from django.utils import timezone

from calculations import services
from calculations.corrections import listed_corrections
from calculations.models import SifState, Status
from calculations.operated.models import Operated
from calculations.operated.services import operate_here, take_over
from sildata.core.commands import DatabaseCommand
from sildata.plant.services import find_plant


class Command(DatabaseCommand):
    help = "Calculate the stale SIFs, as designed and as operated, for use with no worker running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--plant", help="only this plant")
        parser.add_argument("--all", action="store_true", help="every SIF, stale or not")

    def handle(self, *args: Any, **options: Any) -> None:
        began = timezone.now()
        states = SifState.objects.order_by("pk")
        if options["plant"] is not None:
            states = states.filter(sif__plant=find_plant(options["plant"]))
        chosen = list((states if options["all"] else states.stale()).values_list("pk", flat=True))
        if options["all"]:
            services.request_recalculation(chosen)
        services.recalculate_here(chosen)
        operated = Operated.objects.filter(sif__in=states.values("sif"))
        take_over(operated if options["all"] else operated.waiting())
        operate_here(operated)

        in_use = states.filter(sif__retired=False)
        counts = Counter(in_use.values_list("status", flat=True))
        summary = ", ".join(f"{counts[status]} {status}" for status in Status.values if counts[status])
        self.stdout.write(f"SIFs worked on: {len(chosen)}. Now: {summary or 'no SIFs'}.")
        for state in in_use.filter(status__in=[Status.FAILED, Status.INCOMPLETE]).select_related(
            "sif__plant"
        ):
            self.stdout.write(f"{state.sif.plant} {state.sif}: {state.status}. {' '.join(state.problems)}")
        corrected = listed_corrections().filter(run__created_at__gte=began, run__sif__in=states.values("sif"))
        for each in corrected:
            sif, lost = each.run.sif, ", and NO LONGER MEETS ITS TARGET" if each.lost_target else ""
            self.stdout.write(f"{sif.plant} {sif}: corrected{lost}. {'; '.join(map(str, each.figures))}.")
        if counts[Status.FAILED]:
            raise CommandError(f"{counts[Status.FAILED]} of the SIFs could not be calculated.")
