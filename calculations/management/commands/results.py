import json
from argparse import ArgumentParser
from typing import Any

from calculations.models import SifState
from calculations.results import latest_result
from sildata.core import display
from sildata.core.commands import DatabaseCommand
from sildata.plant.services import find_plant

HEADER = ("SIF", "Status", "PFDavg", "PFH", "Spurious trips/h", "Achieved", "Verdict")


class Command(DatabaseCommand):
    help = "Print each SIF's latest result, and whether it is current."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--plant", required=True)
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, **options: Any) -> None:
        states = SifState.objects.filter(sif__plant=find_plant(options["plant"]), sif__retired=False)
        states = (
            states.select_related("sif", "run")
            .defer("run__document", "run__provenance")
            .order_by("sif__name")
        )
        if options["json"]:
            self.stdout.write(json.dumps([latest_result(state) for state in states.iterator()], indent=1))
            return
        rows = [HEADER, *map(_row, states.iterator())]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for row in rows:
            self.stdout.write("  ".join(map(str.ljust, row, widths)).rstrip())


def _row(state: SifState) -> tuple[str, ...]:
    run = state.shown_run
    if run is None:
        return (state.sif.name, state.status, *[display.MISSING] * 4, " ".join(state.problems))
    verdict = run.get_verdict_display() + " (marginal)" * run.marginal
    return (
        state.sif.name,
        state.status,
        *map(display.sci, (run.pfd_avg, run.pfh, run.spurious_trip_rate)),
        display.sil(run.achieved_sil),
        verdict if state.current_run else f"Out of date; was: {verdict.lower()}",
    )
