import json
from argparse import ArgumentParser
from typing import Any

from tqdm import tqdm

from calculations.documents import Json
from calculations.planning.models import PlanOptions
from calculations.planning.proposal import changes, propose
from calculations.planning.services import options_of
from sildata.core.commands import DatabaseCommand
from sildata.core.display import duration, sci
from sildata.plant.services import find_plant

LISTS = {
    "special_hours": ("--hours", "NAME:HOURS", "hours per test of a tag or equipment group"),
    "fixed": ("--fixed", "NAME[:INTERVAL]", "keeps its interval, or takes the one given, such as 12mo"),
    "together": ("--together", "TAG,TAG", "tags that get one interval"),
}


class Command(DatabaseCommand):
    help = (
        "Propose the least proof testing with which every SIF meets its target. It changes nothing. "
        "An option that is left out is taken from the plant's last plan on its page."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--plant", required=True)
        parser.add_argument("--json", action="store_true")
        parser.add_argument("--allowed", dest="allowed_months", metavar="MONTHS", help="such as 6,12,24")
        parser.add_argument("--margin", type=float, help="a factor, from 1")
        parser.add_argument("--confidence", type=float, help="a share, such as 0.9")
        parser.add_argument("--rates", choices=("design", "updated"))
        parser.add_argument("--hours-per-test", type=float, metavar="HOURS")
        for name, (flag, metavar, meaning) in LISTS.items():
            parser.add_argument(
                flag, dest=name, action="append", metavar=metavar, help=f"{meaning}; repeatable"
            )
        parser.add_argument("--by-subsystem", action="store_true", default=None, help="one interval for each")

    def handle(self, *args: Any, **options: Any) -> None:
        given = {name: options[name] for name in PlanOptions.names() if options[name] is not None}
        given |= {name: "\n".join(given[name]) for name in LISTS.keys() & given.keys()}
        chosen = options_of(find_plant(options["plant"]), given)
        with tqdm(desc="Planning", total=100, unit="%", leave=False, delay=1, disable=None) as bar:
            result = propose(chosen, lambda share: bar.update(int(100 * share) - bar.n))
        if options["json"]:
            tags = [{key: tag[key] for key in ("tag", "test_interval_h")} for tag in result["tags"]]
            self.stdout.write(json.dumps({"tags": tags, "unreachable": result["unreachable"]}, indent=1))
        else:
            self.show(result)
        unknown = [
            f"{s['name']} has no result. {s['reasons'][0]}"
            for s in result["sifs"]
            if s["status"] == "no_result"
        ]
        for note in (*unknown, *result["notes"]):
            self.stderr.write(note, str)

    def show(self, result: Json) -> None:
        for tag in changes(result):
            self.stdout.write(
                f"{tag['tag']}: {duration(tag['present_interval_h'])} → {duration(tag['test_interval_h'])}"
            )
        before, after = (result[f"effort_{side}_h_per_y"] for side in ("before", "after"))
        self.stdout.write(
            f"\nHours of proof testing a year: {before:,.1f} now, {after:,.1f} with this plan.\n\n"
        )
        for sif in (sif for sif in result["sifs"] if sif["status"] != "no_result"):
            figures = " → ".join(sci(sif[side]["value"], sif["limit"]) for side in ("before", "after"))
            self.stdout.write(
                " ".join([f"{sif['name']}: {figures}, {sif['status'].replace('_', ' ')}.", *sif["reasons"]])
            )
            for remedy in sif["remedies"]:
                testing = "; test at the shortest intervals" * remedy["needs_shortest_intervals"]
                self.stdout.write(f"  {remedy['text']}{testing}: {sci(remedy['value'], sif['limit'])}")
