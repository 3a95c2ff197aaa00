from argparse import ArgumentParser
from io import BytesIO
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from sildata.core.commands import DatabaseCommand
from sildata.exchange.writing.csv_files import write_folder, write_zip
from sildata.exchange.writing.pages import Page, plant_pages
from sildata.exchange.writing.workbook import write_workbook
from sildata.plant.services import find_plant

SINGLE_FILES = {".xlsx": write_workbook, ".zip": write_zip}


class Command(DatabaseCommand):
    help = "Write a plant with its records and results, as tables that import reads back."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--plant", required=True)
        where = "a workbook (.xlsx), a zip of CSV files (.zip), or a folder for CSV files"
        parser.add_argument("-o", "--output", required=True, type=Path, metavar="PATH", help=where)

    def handle(self, *args: Any, plant: str, output: Path, **options: Any) -> None:
        if output.suffix.lower() in (".csv", ".xls"):
            raise CommandError("A plant has several tables. Give a .xlsx or .zip file, or a folder.")
        pages = plant_pages(find_plant(plant))
        try:
            _write(pages, output)
        except OSError as error:
            raise CommandError(f"{output} cannot be written: {error.strerror}.") from error
        self.stdout.write(f"Wrote plant {plant} to {output}.")


def _write(pages: list[Page], output: Path) -> None:
    if write := SINGLE_FILES.get(output.suffix.lower()):
        # In memory first, so that a refusal leaves an earlier export whole.
        write(pages, content := BytesIO())
        output.write_bytes(content.getvalue())
        return
    output.mkdir(parents=True, exist_ok=True)
    taken = [page.name for page in pages if (output / f"{page.name}.csv").exists()]
    if taken and "about" not in taken:
        raise CommandError(f"{output} holds a {taken[0]}.csv that no export wrote. Choose another folder.")
    write_folder(pages, output)
