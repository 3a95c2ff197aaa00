from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from sildata.core.commands import DatabaseCommand
from sildata.site.backup.command import database_name, refusing
from sildata.site.backup.saving import back_up


class Command(DatabaseCommand):
    help = "Write the whole site to one file, also while it runs."
    upgrades_first = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path, help="a new file, such as site.zip")

    def handle(self, *args: Any, **options: Any) -> None:
        path = options["file"]
        with refusing(path, "was not written"):
            manifest = back_up(path)
        self.stdout.write(f"Wrote {path}: {manifest.rows:,} rows, {path.stat().st_size / 1e6:,.1f} MB.")
        self.stdout.write(f"It is a backup of {database_name()}.")
