from argparse import ArgumentParser
from datetime import date
from pathlib import Path
from typing import Any
from uuid import uuid4

from django.core.exceptions import ValidationError
from django.core.management import CommandError
from tqdm import tqdm

from reports import jobs, services
from reports.kinds import KINDS
from reports.models import Report
from reports.views.follow_up import year_to
from sildata.core.commands import DatabaseCommand
from sildata.plant.services import find_plant


class Command(DatabaseCommand):
    help = "Write a draft report as a PDF: of a SIF, a plant or the library. Stale SIFs are calculated first."

    def add_arguments(self, parser: ArgumentParser) -> None:
        subject = parser.add_mutually_exclusive_group(required=True)
        subject.add_argument("--plant")
        subject.add_argument("--dossier", action="store_true", help="the data dossier of the library")
        parser.add_argument(
            "--sif", help="the safety analysis report of this SIF, instead of the plant's report"
        )
        parser.add_argument(
            "--as-of", type=date.fromisoformat, metavar="YYYY-MM-DD", help="as it stood that day"
        )
        parser.add_argument(
            "--follow-up", action="store_true", help="the plant's follow-up report of a period"
        )
        for name, text in (
            ("--since", "if left out, a year before its last"),
            ("--until", "if left out, yesterday"),
        ):
            end = "first" if name == "--since" else "last"
            parser.add_argument(
                name, type=date.fromisoformat, metavar="YYYY-MM-DD", help=f"its {end} day; {text}"
            )
        parser.add_argument("--equipment", help="limit the dossier to this equipment type and those below it")
        parser.add_argument("--source", help="limit the dossier to this source")
        parser.add_argument("-o", "--output", required=True, type=Path, metavar="FILE.pdf")

    def handle(self, *args: Any, **options: Any) -> None:
        from reports.pdf.compose import compose

        output, report = options["output"], _described(options)
        if (output.exists() and not output.is_file()) or not output.parent.is_dir():
            raise CommandError(f"Cannot write {output}: name a file in a folder that exists.")
        jobs.freeze(report)
        try:
            # Rendering writes too: its fonts, to a temporary folder.
            with tqdm(desc="Rendering", total=100, leave=False, delay=1, disable=None) as bar:
                pdf = compose(report, lambda share: _advance(bar, share))
            _write_whole(output.resolve(), pdf.content)
        except OSError as error:
            raise CommandError(f"Cannot write {output}: {error.strerror}.") from error
        self.stdout.write(f"Wrote {output}: draft of {report}, {pdf.pages} pages.")
        for gap in KINDS[report.kind].gaps(report.basis):
            self.stdout.write(gap)
        for warning in pdf.warnings:
            self.stderr.write(f"Warning: {warning}")


def _write_whole(output: Path, content: bytes) -> None:
    """A full disk must leave neither half a file nor a hole where the last one was."""
    part = output.with_name(f".{uuid4().hex}.part")
    try:
        part.write_bytes(content)
        part.replace(output)
    finally:
        part.unlink(missing_ok=True)


def _advance(bar: tqdm, share: float) -> None:
    bar.update(int(100 * share) - bar.n)


def _described(options: dict[str, Any]) -> Report:
    plant = None if options["plant"] is None else find_plant(options["plant"])
    if options["sif"] is not None and not plant:
        raise CommandError("--sif needs --plant.")
    sif = services.find_sif(plant, options["sif"]) if plant and options["sif"] is not None else None
    kind = "dossier" if options["dossier"] else "sif" if sif else "plant"
    scope = {name: options[name] for name in ("as_of", "equipment", "source", "since", "until")}
    if options["follow_up"]:
        kind, period = "follow_up", year_to(plant, options["until"])
        scope |= {name: scope[name] or day for name, day in period.items()}
    try:
        return services.describe(kind, plant, sif, **scope)
    except ValidationError as error:
        problems = (f"--{name.replace('_', '-')}: {texts[0]}" for name, texts in error.message_dict.items())
        raise CommandError(" ".join(problems)) from error
