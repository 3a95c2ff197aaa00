"""Lists from maintenance systems. They cover the whole site, and give failures for a person to classify."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING, Any, ClassVar

from sildata.core.database import batches
from sildata.core.models import Change, Via
from sildata.exchange.batch import Batch
from sildata.exchange.cells.event_times import EventDate
from sildata.exchange.cells.kinds import Day, Kind
from sildata.exchange.columns import Column
from sildata.exchange.tables.events import EARLIER
from sildata.exchange.tables.failures import Failures
from sildata.exchange.tables.locations import Locations
from sildata.operations.models import Failure

if TYPE_CHECKING:
    from sildata.exchange.rows import Row

MEANINGS = {
    "reference": "Reference of the failure",
    "location": "Location of the tag",
    "asset": "Equipment or asset",
    "description": "Description",
    "date": "Date of the failure",
    "reported": "Date reported",
    "restored": "Date restored",
    "failure_mode": "Failure mode",
    "mode_text": "Failure mode in words",
    "status": "Status in that system",
    "work_type": "Type of work",
}
KINDS = {"date": EventDate(), "reported": EventDate(), "restored": Day()}
NAMED_LOCATIONS = 20
# SAP pads its numbers with zeros to this length, and Excel drops them.
PADDED = 12


class MaintenanceList(Failures):
    exported = False
    key = ("reference",)  # type: ignore[assignment]
    also_called: ClassVar[tuple[str, ...]]  # type: ignore[assignment]
    # By column: the system's headers for it, the usual one first.
    headers: ClassVar[dict[str, tuple[str, ...]]]
    cancelled: ClassVar[set[str]]
    planned: ClassVar[set[str]] = set()

    def fields(self) -> list[Any]:
        return []

    def more_columns(self) -> list[Column]:
        return [
            Column(name, name, MEANINGS[name], KINDS.get(name, Kind()), synonyms=words)
            for name, words in self.headers.items()
        ]

    def is_shown_by(self, columns: Collection[str]) -> bool:
        return "reference" in columns and bool({"location", "asset"} & set(columns))

    def load(self, rows: Iterable["Row"], batch: Batch) -> None:
        locations = Locations(batch.find)
        foreign: dict[str, None] = {}
        by_reference: dict[tuple[int, str], list[Row]] = defaultdict(list)
        for row in rows:
            with batch.reporting(row):
                if row.sound and (tag := self._tag_of(row, locations, foreign, batch)):
                    row.values |= {"tag": tag, "date": row.values.get("date") or row.values.get("reported")}
                    self.read_times(row, tag.plant, batch)
                    by_reference[tag.plant_id, row.values["reference"].lstrip("0")].append(row)
        if foreign:
            names = ", ".join(list(foreign)[:NAMED_LOCATIONS]) + ", …" * (len(foreign) > NAMED_LOCATIONS)
            batch.outcome.notes.append(f"Skipped, as they are not tags of your plants: {names}.")
        for keys in batches(by_reference, 150):
            existing = _stored([by_reference[key][0].values["reference"] for key in keys])
            reviewed = _reviewed(existing.values())
            for key in keys:
                first, failure = by_reference[key][0], existing.get(key)
                with batch.reporting(first):
                    self._write(by_reference[key], failure, bool(failure and failure.pk in reviewed), batch)
            batch.editor.flush()

    def _tag_of(self, row: "Row", locations: Locations, foreign: dict[str, None], batch: Batch) -> Any:
        if not row.values.get("reference"):
            return row.refuse("reference", "The cell is empty. Every row needs its number.")
        if not {"location", "asset"} & row.values.keys():
            raise ValueError("The list has no column for the location or the equipment.")
        if row.values.get("work_type") in self.planned:
            return batch.tally.skip("planned work")
        names = [name for name in map(row.values.get, ("location", "asset")) if name]
        tag = next(filter(None, (locations.tag_at(name, row.source.answers) for name in names)), None)
        if tag is None:
            foreign[names[0] if names else "rows with no location"] = None
            batch.tally.skip("not one of your tags")
        return tag

    def _write(self, rows: list["Row"], failure: Failure | None, reviewed: bool, batch: Batch) -> None:
        first = rows[0]
        if self.cancelled & set((first.values.get("status") or "").upper().split()):
            if failure:
                first.note(
                    f"{failure} is now deleted or cancelled in this list. Its failure is kept: review it."
                )
            for _ in rows:
                batch.tally.skip("deleted or cancelled")
            return
        for other in rows[1:]:
            if any(other.values.get(name) != first.values.get(name) for name in ("tag", "date")):
                other.refuse("", f"Conflicting duplicate: row {first.number} has another location or date.")
            batch.tally.skip("further rows of one failure")
        values = _failure(rows)
        if failure:
            del values["reference"]
            if failure.date in (values["date"], *first.values.get(EARLIER, ())):
                # A list is read again and again, and one that was read without its times is no change.
                del values["date"], values["time"]
        if failure and reviewed:
            # What a person has judged or corrected stands. Only the end of the repair may still come in.
            values = {} if failure.restored else {n: v for n, v in values.items() if n == "restored"}
        first.values = values
        self.write(first, failure, batch)


def _failure(rows: list["Row"]) -> dict[str, Any]:
    given = rows[0].values
    if not (date := given["date"]):
        raise ValueError("The row has neither the date of the failure nor the date of its report.")
    faults = {row.values.get("failure_mode") or "": row.values.get("mode_text") or "" for row in rows}
    modes = sorted(filter(None, faults), key=lambda mode: mode in ("OTH", "UNK"))
    listed = "; ".join(f"{mode} {faults[mode]}".strip() for mode in modes)
    values = {
        "plant": given["tag"].plant,
        "reference": given["reference"],
        "tag": given["tag"],
        "date": date,
        "restored": given.get("restored"),
        "failure_mode": modes[0] if modes else "",
        "description": f"{given.get('description') or ''}{f' ({listed})' * (len(modes) > 1)}".strip(),
    }
    return {name: value for name, value in values.items() if value} | {"time": given["time"]}


def _stored(references: list[str]) -> dict[tuple[int, str], Failure]:
    spellings = {form for text in references for form in (text, text.lstrip("0"), text.zfill(PADDED))}
    return {(f.plant_id, f.reference.lstrip("0")): f for f in Failure.objects.filter(reference__in=spellings)}


def _reviewed(failures: Collection[Failure]) -> set[int]:
    changes = Change.objects.filter(kind=Failure._meta.label_lower, object_id__in=[f.pk for f in failures])
    by_hand = changes.exclude(change_set__via=Via.IMPORT).values_list("object_id", flat=True)
    return {*by_hand, *(failure.pk for failure in failures if failure.failure_class)}
