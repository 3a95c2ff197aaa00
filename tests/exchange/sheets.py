"""Writing small files and importing them."""

from pathlib import Path

import xlsxwriter
from django.core.management import call_command

from sildata.exchange.importing import Import
from sildata.exchange.reading.files import files_in

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"
DEMO = [ROOT / "fixtures" / "library", ROOT / "fixtures" / "demo-plant"]


def load(*paths, user=None, approve=False, dry_run=False, **choices):
    """Choices hold for every sheet; `unit__mttr` stands for `unit:mttr`."""
    answers = {"*": {key.replace("__", ":"): answer for key, answer in choices.items()}}
    return Import(files_in(paths), user, answers, approve).run(dry_run=dry_run)


def load_demo():
    outcome = load(*DEMO, approve=True)
    assert outcome.applied, errors(outcome)


def errors(outcome):
    return "\n".join([*map(str, outcome.problems), *(question.text for question in outcome.questions)])


def counts(outcome):
    assert outcome.sound, errors(outcome)
    return {tally.table: (tally.created, tally.changed, tally.unchanged) for tally in outcome.tables}


def notes(outcome):
    return "\n".join([*(note for sheet in outcome.sheets for note in sheet.notes), *outcome.notes])


def command(capsys, *arguments):
    capsys.readouterr()
    call_command(*map(str, arguments))
    return capsys.readouterr().out


def workbook(path, **sheets):
    """A cell is a value, (value, number format) or {formula: saved value}."""
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, cells in enumerate(rows):
                for c, cell in enumerate(cells):
                    value, shown_as = cell if isinstance(cell, tuple) else (cell, "General")
                    if isinstance(value, dict):
                        ((formula, saved),) = value.items()
                        sheet.write_formula(r, c, formula, None, saved)
                        continue
                    sheet.write(r, c, value, book.add_format({"num_format": shown_as}))
    return path
