import json
from argparse import ArgumentParser
from datetime import date
from typing import Any

from sildata.core.commands import DatabaseCommand
from sildata.core.display import sci
from sildata.operations.findings import as_dict
from sildata.operations.scope import Scope
from sildata.plant.services import find_plant

HEADER = ("Equipment group", "Hours", "DU", "Design λDU", "Updated", "70% bound", "90% bound", "Advice")
RATES = ("lambda_design", "lambda_updated", "upper_70", "upper_90")


class Command(DatabaseCommand):
    help = "Print each equipment group's operating experience, updated failure rate and interval advice."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--plant", required=True)
        parser.add_argument(
            "--as-of", type=day, metavar="YYYY-MM-DD", help="up to this day, instead of today"
        )
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, **options: Any) -> None:
        scope = Scope(None, find_plant(options["plant"]), options["as_of"])
        groups = [as_dict(group) for group in scope.groups()]
        if options["json"]:
            self.stdout.write(json.dumps(groups, indent=1))
        elif groups:
            self.show(groups)
        if loose := sum(tag.group is None for tag in scope.histories.values()):
            self.stderr.write(f"Tags in no equipment group, and so not followed up: {loose}.", str)
        elif not groups:
            self.stderr.write(f"Plant {scope.plant} has no tags yet.", str)

    def show(self, groups: list[dict[str, Any]]) -> None:
        rows = [HEADER, *map(_row, groups)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        self.stdout.write("\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows))
        self.stdout.write("\nRates are per hour.")
        for group in groups:
            for text in [group["reason"]] * (group["advice"] != "keep") + group["warnings"]:
                self.stdout.write(f"{group['equipment_group']}: {text}")


def day(text: str) -> date:
    return date.fromisoformat(text)


def _row(group: dict[str, Any]) -> tuple[str, ...]:
    counts = f"{group['hours']:,.0f}", str(group["du_failures"])
    return (group["equipment_group"], *counts, *(sci(group[name]) for name in RATES), group["advice"])
