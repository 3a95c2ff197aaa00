from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from sildata.core.commands import DatabaseCommand, started
from sildata.site.backup.command import refusing
from sildata.site.backup.restoring import restore


class Command(DatabaseCommand):
    help = "Load a backup into an empty site, on SQLite or PostgreSQL. The site must be stopped."
    upgrades_first = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path, help="what `sildata backup` wrote")

    def handle(self, *args: Any, **options: Any) -> None:
        with refusing(options["file"], "was not restored"):
            manifest = restore(options["file"])
        self.stdout.write(
            f"Restored {manifest.rows:,} rows, as sildata {manifest.sildata_version} had them at "
            f"{manifest.created_at}.\nThe users and passwords are those of that time."
        )
        # Results of an earlier engine must not look current.
        started.send(type(self))
