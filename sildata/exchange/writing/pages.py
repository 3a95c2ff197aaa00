"""What an export holds, before it is a file."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet

from calculations.models import SifState, Status
from calculations.results import latest_result
from sildata.core.database import write_transaction
from sildata.exchange import stamp
from sildata.exchange.columns import Column
from sildata.exchange.tables import all_tables
from sildata.exchange.tables.base import Table
from sildata.plant.models import Plant, Sif

FIGURES = ("method", "verdict", "meets_target", "pfd_avg", "pfh", "spurious_trip_rate")
RESULTS = (
    "status",
    *FIGURES,
    "spurious_trip_rate_is_lower_bound",
    "achieved_sil",
    "calculated_at",
    "remarks",
)


@dataclass
class Page:
    """A worksheet, or a CSV file. A cell is text, a number, a date or None."""

    name: str
    header: Sequence[Any]
    rows: Iterable[Sequence[Any]]
    # Of an import table.
    columns: Sequence[Column] = ()


def table_page(table: Table, objects: QuerySet[Any]) -> Page:
    writers = [column.kind.write for column in table.columns]
    rows = [
        [
            None if value is None or value == "" else write(value)
            for write, value in zip(writers, row, strict=True)
        ]
        for row in table.export(objects)
    ]
    return Page(table.name, [column.name for column in table.columns], rows, table.columns)


def about_page(contents: str) -> Page:
    first, *rest = stamp.about(contents)
    return Page("about", first, rest)


def results_by_sif(sifs: QuerySet[Sif]) -> dict[tuple[str, str], list[Any]]:
    """In the order of RESULTS. A result that is not current has no figures, lest they be copied."""
    states = SifState.objects.filter(sif__in=sifs.order_by().values("pk")).select_related("sif__plant", "run")
    found = {}
    for state in states.defer("run__document", "run__provenance").iterator(200):
        result, current = latest_result(state), state.status == Status.CURRENT
        result |= {"achieved_sil": result["sil"]["achieved"], "remarks": "\n".join(result["warnings"])}
        shown = result if current else {"status": state.status, "remarks": "\n".join(state.problems)}
        cells = [shown.get(name) for name in RESULTS]
        found[state.sif.plant.code, state.sif.name] = [
            ("yes" if c else "no") if isinstance(c, bool) else c for c in cells
        ]
    return found


def plant_pages(plant: Plant) -> list[Page]:
    # Writers wait while the rows are read, so that the tables agree with each other.
    with write_transaction():
        tables = [table for table in all_tables().values() if table.exported]
        pages = [table_page(table, table.of_plant(plant)) for table in tables]
        results = results_by_sif(Sif.objects.filter(plant=plant, retired=False))
    rows = [[sif, *cells] for (_, sif), cells in sorted(results.items())]
    report = Page("results", [f"sif {stamp.NOT_IMPORTED}", *RESULTS], rows)
    return [*pages, report, about_page(f"Plant {plant}")]
