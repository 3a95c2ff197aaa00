"""An import's outcome in words, for the command line."""

import shlex
from collections.abc import Iterator

from sildata.exchange.outcome import Outcome, Question

SHOWN_PROBLEMS = 100
SHOWN_OPTIONS = 6


def summary(outcome: Outcome, *, details: bool) -> Iterator[str]:
    for tally in outcome.tables:
        skipped = "".join(f"; {count} skipped ({reason})" for reason, count in tally.skipped.items())
        counts = f"{tally.created} created, {tally.changed} changed, {tally.unchanged} unchanged"
        yield f"{tally.table}: {counts}{skipped}"
        for change in tally.changes if details else ():
            for label, before, after in change["lines"]:
                yield f"  {change['label']}: {label}: {before} → {after}"
    yield from notes(outcome)


def notes(outcome: Outcome) -> Iterator[str]:
    yield from (f"{sheet.name}: {note}" for sheet in outcome.sheets for note in sheet.notes)
    yield from outcome.notes
    if outcome.unapproved:
        yield f"Rates that no result uses until they are approved (see --approve): {outcome.unapproved}."


def refusal(outcome: Outcome) -> Iterator[str]:
    yield "Nothing was imported."
    yield from map(str, outcome.problems[:SHOWN_PROBLEMS])
    if outcome.problem_count > SHOWN_PROBLEMS:
        yield f"… and {outcome.problem_count - SHOWN_PROBLEMS} more errors."
    for question in outcome.questions:
        yield f"{question.sheet}: {question.text} Say so with:"
        options = question.options or [("CODE", f"the {question.key}'s code")]
        shown = SHOWN_OPTIONS if question.key == "table" else len(options)
        yield from (f"  {_flag(question, answer)}  {meaning}" for answer, meaning in options[:shown])
        if others := [answer for answer, _ in options[shown:]]:
            yield f"  or one of: {', '.join(others)}"
    if any(question.key.startswith("class:") for question in outcome.questions):
        yield "Modes that end alike take one answer: --class '*-FC=DU'."
    for sheet in outcome.sheets:
        yield from (f"{sheet.name}: {note}" for note in sheet.notes if note.startswith("Ignored"))


def _flag(question: Question, answer: str) -> str:
    flag, _, column = question.key.partition(":")
    value = f"{question.sheet}={answer}" if flag == "table" else f"{column}={answer}" if column else answer
    return f"--{flag.replace('column', 'map')} {shlex.quote(value)}"
