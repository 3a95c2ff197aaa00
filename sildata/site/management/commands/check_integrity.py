import json
from argparse import ArgumentParser
from dataclasses import asdict
from typing import Any

from django.core.management import CommandError
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from calculations.upgrading import require_known_engine
from sildata.core.commands import DatabaseCommand, awaits_upgrade
from sildata.site.backup.command import database_name
from sildata.site.integrity import Check


class Command(DatabaseCommand):
    help = "Check that no run, report or attachment has changed since it was stored."
    # Or it would make an empty site in the wrong place, and find that sound.
    upgrades_first = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--recalculate", action="store_true", help="also calculate each run again, and compare (slow)"
        )
        parser.add_argument("--json", action="store_true", help="print JSON")

    def handle(self, *args: Any, **options: Any) -> None:
        _require_site()
        check, damaged = Check(options["recalculate"]), []
        for damage in check.damaged():
            damaged.append(asdict(damage))
            if not options["json"]:
                self.stdout.write(str(damage))
        if options["json"]:
            self.stdout.write(json.dumps({"checked": check.counts, "damaged": damaged}, indent=2))
        else:
            self.stdout.write(_summary(check))
        if damaged:
            raise CommandError(
                f"Damaged: {len(damaged)}. Do not rely on these; a backup may hold them intact."
            )
        if not options["json"]:
            self.stdout.write("No damage was found.")


def _require_site() -> None:
    executor = MigrationExecutor(connection)
    if not executor.loader.applied_migrations:
        raise CommandError(
            f"Nothing was checked: {database_name()} holds no site. "
            "Are SILDATA_HOME and DATABASE_URL the site's own?"
        )
    if awaits_upgrade(executor):
        raise CommandError(
            f"Nothing was checked: {database_name()} is of an earlier release. "
            "Back it up, and upgrade it with `sildata migrate`."
        )
    require_known_engine()


def _summary(check: Check) -> str:
    counts = check.counts
    text = "Checked runs: {runs}, report files: {reports}, attachments: {attachments}.".format(**counts)
    text += f"\nThey are those of {database_name()}."
    if not check.recalculate:
        return f"{text}\nResults were not calculated again; --recalculate does that."
    text += f"\nRuns calculated again: {counts['recalculated']}."
    if earlier := counts["by_another_engine"]:
        text += f" Not so, as this engine cannot reproduce the one that made them: {earlier}."
    return text
