"""Failure-rate records as reports print them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date

from calculations.data_warnings import data_warnings
from calculations.documents import Json
from calculations.engine.wording import listed
from calculations.presentation.devices import rounded_down
from calculations.snapshots import Snapshot
from reports.history import as_it_stood
from sildata.core import display
from sildata.core.database import batches
from sildata.core.fields import label_of, show_value
from sildata.library import rows
from sildata.library.citation import cite
from sildata.library.derivation.figures import short
from sildata.library.models import Revision, Source

# Shown in places of their own on a record's sheet.
SHOWN_APART = {"source", "locator", "equipment", "maker", "model", "note", "modes", "samples", "unit"}
_NAME = "\0"


def warnings_of_records(records: Json) -> list[str]:
    """Those of a run's warnings that come from these records alone."""
    return data_warnings(Snapshot({"subsystems": []}, {"records": records}, ""))


def record_warnings(citations: Iterable[tuple[str, Json]]) -> list[str]:
    """What a run would say of these records, each sentence once and with a short list of names."""
    names = defaultdict(list)
    for code, citation in sorted(citations, key=lambda pair: _gravity(pair[1])):
        for sentence in warnings_of_records({_NAME: citation}):
            names[sentence].append(code)
    return [sentence.replace(_NAME, listed(sorted(codes))) for sentence, codes in names.items()]


def _gravity(citation: Json) -> tuple[bool, bool]:
    return citation["source"]["kind"] != Source.Kind.ILLUSTRATIVE, not citation["flags"]


def source_addresses(day: date | None = None) -> dict[str, str]:
    """For a report's notes: a web address may move without overtaking the reports that cite its source."""
    return {str(source.pk): source.url for source in as_it_stood(Source.objects.all(), day) if source.url}


def with_addresses(sources: Iterable[Json], notes: Json) -> list[Json]:
    """Each source once, with its `url` where it has one."""
    addresses, by_id = notes.get("addresses", {}), {source["id"]: source for source in sources}
    return [source | {"url": addresses.get(str(pk), "")} for pk, source in by_id.items()]


def cited_revisions(basis: Json) -> Iterator[tuple[Revision, Json]]:
    """A dossier's revisions, with the names, sources and doubts that it froze."""
    sources = {source["id"]: source for source in basis["sources"]}
    stored = Revision.objects.select_related("record", "source", "equipment")
    for batch in batches(basis["records"]):
        revisions = stored.in_bulk([row["revision_id"] for row in batch])
        for row in batch:
            revision = revisions[row["revision_id"]]
            frozen = {"uncompared": "", **row, "source": sources[revision.source_id]}
            yield revision, cite(revision) | frozen


def summary_row(revision: Revision, cited: Json) -> Json:
    figures = revision.figures
    return {
        **{key: cited[key] for key in ("code", "equipment", "source", "flags", "pfd_fixed")},
        "rates": [display.sci(figures.rates.get(name)) for name in Revision.RATES],
        "sff": rounded_down(figures.sff),
    }


def record_sheet(revision: Revision, cited: Json) -> Json:
    figures = revision.figures
    entered = [
        (
            label_of(field),
            show_value(field, value) + f" {revision.get_unit_display()}" * (field.name in Revision.IN_UNIT),
        )
        for field in Revision._meta.fields
        if field.name in Revision.CONTENT and field.name not in SHOWN_APART
        if (value := getattr(revision, field.name)) not in (None, "") and value is not False
        # Any source's four rates are entered in this style, and its name would claim a certificate.
        if (field.name, value) != ("style", Revision.Style.CERTIFICATE)
    ]
    used = [
        *(
            (label_of(f), f"{_digits(figures.rates[f.name])} /h")
            for f in Revision._meta.fields
            if f.name in figures.rates
        ),
        ("Fixed PFD", _digits(figures.pfd_fixed)),
        ("DC", rounded_down(figures.dc)),
        ("SFF", rounded_down(figures.sff)),
        (
            "λDU, 5% to 95%",
            " to ".join(map(display.sci, figures.bounds[::2])) if figures.bounds else display.MISSING,
        ),
        ("λDU, 70% upper bound", f"{short(figures.bounds[1])} /h" if figures.bounds else display.MISSING),
    ]
    return {
        "cited": cited,
        "device": ", ".join(
            filter(None, (cited[key] for key in ("equipment", "maker", "model", "application")))
        ),
        "entered": entered,
        "no_bounds": figures.no_bounds,
        "used": [(label, value) for label, value in used if value != display.MISSING],
        "rows": [rows.describe(row) for row in (*revision.modes, *revision.samples)],
    }


def _digits(value: float | None) -> str:
    return display.number(None if value is None else float(f"{value:.6g}"))
