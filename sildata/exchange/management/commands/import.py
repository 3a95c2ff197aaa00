import json
from argparse import ArgumentParser
from dataclasses import asdict
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from tqdm import tqdm

from sildata.core.commands import DatabaseCommand
from sildata.exchange.choices import ALL_SHEETS
from sildata.exchange.importing import Import
from sildata.exchange.mappings import save_mapping
from sildata.exchange.models import SavedMapping
from sildata.exchange.reading.files import files_in
from sildata.exchange.recognition import column_key
from sildata.exchange.summary import refusal, summary


class Command(DatabaseCommand):
    help = "Import CSV files, workbooks or folders of them. All or nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("paths", nargs="+", type=Path, metavar="PATH")
        add("--approve", action="store_true", help="approve the imported rates, so that results use them")
        add("--dry-run", action="store_true", help="show what would change, and change nothing")
        add("--reason", default="", help="for the change log")
        add("--json", action="store_true", help="print the outcome as JSON")
        add = parser.add_argument_group("where a file leaves something open").add_argument
        add("--plant", help="for sheets with no plant column")
        add("--dates", choices=["dmy", "mdy", "ymd"], help="the order of day, month and year")
        add("--decimal", choices=["point", "comma"], help="the decimal mark in a number such as 1,200")
        add("--failures", choices=["keep", "void"], help="of failed tests that the file takes back")
        add("--encoding", help="of text that is not Unicode, such as cp1252")
        add("--unit", action="append", default=[], metavar="COLUMN=UNIT", help="test_interval=mo, rates=FIT")
        add("--table", action="append", default=[], metavar="[SHEET=]TABLE", help="- leaves a sheet out")
        add("--map", action="append", default=[], metavar="HEADER=COLUMN", help="- ignores a column")
        add("--prefix", action="append", default=[], metavar="PREFIX=PLANT", help="of maintenance locations")
        add("--class", action="append", default=[], metavar="MODE=CLASS", help="how a failure mode counts")
        add("--source", help="of new records that have failure modes or field data alone")
        add("--mapping", action="append", default=[], metavar="NAME", help="use a saved mapping")
        add("--save-mapping", metavar="NAME", help="keep these choices for next time")

    def handle(self, *args: Any, **options: Any) -> None:
        files, choices = files_in(options["paths"]), _choices(options)
        mappings = [_mapping(name) for name in options["mapping"]]
        with tqdm(desc="Importing", unit=" rows", leave=False, delay=1, disable=None) as bar:

            def progress(done: int, total: int) -> None:
                bar.total = total
                bar.update(done - bar.n)

            job = Import(files, None, choices, options["approve"], options["reason"], progress, mappings)
            outcome = job.run(dry_run=options["dry_run"])
        if options["json"]:
            self.stdout.write(json.dumps(outcome.as_dict(), indent=2))
        if not outcome.sound:
            raise CommandError("\n".join(refusal(outcome)))
        if options["save_mapping"]:
            for sheet in outcome.sheets:
                suffix = f" ({sheet.name})" * (len(outcome.sheets) > 1)
                save_mapping(None, options["save_mapping"] + suffix, asdict(sheet))
        if not options["json"]:
            self.stdout.write("\n".join(summary(outcome, details=options["dry_run"])))
            if options["dry_run"]:
                self.stdout.write("This was a dry run: nothing was changed.")
            elif outcome.stale_sifs:
                self.stdout.write(
                    f"SIFs to recalculate, by a worker or `sildata recalculate`: {outcome.stale_sifs}."
                )


def _mapping(name: str) -> SavedMapping:
    if mapping := SavedMapping.objects.filter(name=name).order_by("-pk").first():
        return mapping
    known = ", ".join(SavedMapping.objects.values_list("name", flat=True)) or "none yet"
    raise CommandError(f"There is no saved mapping “{name}”. The mappings are: {known}.")


def _choices(options: dict[str, Any]) -> dict[str, dict[str, str]]:
    shared = {
        key: options[key]
        for key in ("plant", "dates", "decimal", "encoding", "source", "failures")
        if options[key]
    }
    choices = {ALL_SHEETS: shared}
    for flag in ("unit", "map", "table", "prefix", "class"):
        for given in options[flag]:
            name, _, answer = given.rpartition("=")
            if flag == "table":
                choices.setdefault(name or ALL_SHEETS, {})["table"] = answer
            elif not name:
                raise CommandError(f"--{flag} takes NAME=VALUE, not “{given}”.")
            else:
                shared[column_key(name) if flag == "map" else f"{flag}:{name}"] = answer
    return choices
