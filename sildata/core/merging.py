"""A three-way merge of a posted form: what it was opened with, what was typed, and what is stored now."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from string import digits
from typing import Any

from django.core import signing
from django.http import QueryDict

from sildata.core.form_state import Posted, RowTable, Value, Values, plain_line_breaks, values_of
from sildata.core.forms import EditForm

Snapshot = dict[str, Posted]
SALT = "sildata.core.merging"


@dataclass(frozen=True)
class Difference:
    label: str
    stored: str
    typed: str = ""
    # The inputs that hold it in the merged form.
    names: tuple[str, ...] = ()


def opened_with(stored: EditForm) -> str:
    """For a hidden input, so that the server keeps nothing for a form that is never sent."""
    return signing.dumps(_state(stored), salt=SALT, compress=True)


def _state(stored: EditForm) -> dict[str, Any]:
    return {
        "fields": _snapshot(_own_values(stored)),
        "tables": {
            table.label: {prefix: _snapshot(row) for prefix, row in table.filled_rows().items()}
            for table in stored.row_tables()
        },
    }


def is_untouched(typed: EditForm, stored: EditForm) -> bool:
    opened = _snapshot(_own_values(stored))
    return not typed.files and _same_row(_own_values(typed), opened)


class Merge:
    """Takes the stored value of each field that the user left alone, and the typed value of the rest."""

    def __init__(self, typed: EditForm, stored: EditForm) -> None:
        self.typed, self.stored = typed, stored
        self.opened: dict[str, Any] = {"fields": {}, "tables": {}}
        # A page from before an upgrade does not say. Every difference is then a conflict.
        with suppress(signing.BadSignature):
            self.opened = signing.loads(typed.data.get("opened", ""), salt=SALT)
        # Changed by someone else only, and by both.
        self.taken: list[Difference] = []
        self.conflicts: list[Difference] = []

    def is_needed(self) -> bool:
        """The values count as well as the version, since renaming a tag alters a SIF's form too."""
        if self.typed.data.get("version") != str(self.stored.instance.version):
            return True
        now = _state(self.stored)
        return any(
            now[part].get(name, value) != value for part in now for name, value in self.opened[part].items()
        )

    def merged(self) -> QueryDict:
        """As if the user had opened the form just now, and made their changes again."""
        posted: Any = self.typed.data
        data = posted.copy()
        opened, typed, stored = self.opened["fields"], _own_values(self.typed), _own_values(self.stored)
        # A field that was not on the user's page cannot have been changed there.
        seen = {n: v for n, v in typed.items() if n in opened or not opened or set(v.posted) & set(posted)}
        _write(data, "", self._merge_values(opened, seen, stored))
        self._note_dropped({name: value for name, value in opened.items() if name not in typed})
        tables = {table.label: table for table in self.typed.row_tables()}
        for label in self.opened["tables"].keys() - tables.keys():
            self._note_dropped_rows(label)
        for table in self.stored.row_tables():
            self._merge_table(data, tables.get(table.label), table)
        data["version"], data["opened"] = str(self.stored.instance.version), opened_with(self.stored)
        return data

    def mark_conflicts(self, merged: EditForm) -> None:
        """Show the other value beside each field that both have changed."""
        theirs = {name: conflict.stored for conflict in self.conflicts for name in conflict.names}
        for field in (field for form in merged.with_rows().values() for field in form):
            if field.html_name in theirs:
                field.field.their_value = theirs[field.html_name]  # type: ignore[attr-defined]

    def _merge_values(
        self, opened: Snapshot, typed: Values, stored: Values, prefix: str = "", row: str = ""
    ) -> Values:
        merged = dict(stored)
        for name, mine in typed.items():
            theirs = stored.get(name, mine)
            names = tuple(_name(prefix, each) for each in mine.posted)
            label = f"{row}: {mine.label}" if row else mine.label
            shown = not (mine.field and mine.field.is_hidden)
            if _same(mine.posted, opened.get(name)):
                if shown and not _same(mine.posted, theirs.posted):
                    self.taken.append(Difference(label, str(theirs)))
                continue
            merged[name] = mine
            if shown and not (_same(theirs.posted, opened.get(name)) or _same(theirs.posted, mine.posted)):
                self.conflicts.append(Difference(label, str(theirs), str(mine), names))
        return merged

    def _note_dropped(self, opened: Snapshot) -> None:
        """Typed into a field that the form no longer has, as after a change of a record's style."""
        data: Any = self.typed.data
        for name, was in opened.items():
            posted = {each: [plain_line_breaks(text) for text in data.getlist(each)] for each in was}
            if (mine := Value(name, posted)).texts and not _same(posted, was):
                self.conflicts.append(Difference(name.replace("_", " "), "No longer in this form", str(mine)))

    def _note_dropped_rows(self, label: str) -> None:
        """Rows of a table that the form no longer has. No form can read them, so they are shown as typed."""
        opened = self.opened["tables"][label]
        stem = next(iter(opened), "").rstrip(digits)
        rows: dict[str, dict[str, str]] = defaultdict(dict)
        for name, text in self.typed.data.items():
            if stem and text and (match := re.fullmatch(rf"({re.escape(stem)}\d+)-(.+)", name)):
                rows[match[1]][match[2]] = plain_line_breaks(text)
        for prefix, row in rows.items():
            if any(opened.get(prefix, {}).get(name) != {name: [text]} for name, text in row.items()):
                typed = "; ".join(f"{name}: {text}" for name, text in row.items())
                self.conflicts.append(Difference(label, "No longer in this form", typed))

    def _merge_table(self, data: QueryDict, typed_table: RowTable | None, table: RowTable) -> None:
        opened: dict[str, Snapshot] = self.opened["tables"].get(table.label, {})
        typed, stored = typed_table.filled_rows() if typed_table else {}, table.filled_rows()
        if table.label not in self.opened["tables"]:
            # Cells of another table may have the same names as some of these.
            typed = {prefix: row for prefix, row in typed.items() if row[table.key[0]].texts}
        origins = _origins(opened, typed, {p: _snapshot(row) for p, row in stored.items()}, table.key)
        merged: dict[str, Values] = {}
        for prefix, theirs in stored.items():
            origin, title = origins.get(prefix, ""), _title(table, theirs)
            if origin in typed:
                was, mine = opened.get(origin, {}), typed[origin]
                merged[prefix] = self._merge_values(was, mine, theirs, prefix, title)
                renamed = was and not _same_row({name: theirs[name] for name in table.key}, was)
                if renamed and not _same_row(mine, was):
                    # It only looks like the same row, so the user must agree.
                    moved = Difference(
                        _title(table, mine), f"Is now {title}", "Your changes are in that one."
                    )
                    self.conflicts.append(moved)
            elif origin not in opened:
                merged[prefix] = theirs
                self.taken.append(Difference(title, f"Added: {_summary(theirs)}"))
            elif not _same_row(theirs, opened[origin]):
                merged[prefix] = theirs
                self.conflicts.append(Difference(title, _summary(theirs), "Removed. It is back in the form."))
        free = (prefix for position in count() if (prefix := table.prefix.format(position)) not in stored)
        for prefix, mine in typed.items():
            if prefix in origins.values():
                continue
            if prefix in opened and _same_row(mine, opened[prefix]):
                self.taken.append(Difference(_title(table, mine), "Removed"))
                continue
            if prefix in opened:
                self.conflicts.append(Difference(_title(table, mine), "Removed", _summary(mine)))
            merged[next(free)] = mine
        for row in typed_table.rows if typed_table else ():
            for name in [name for name in data if name.startswith(f"{row.prefix}-")]:
                del data[name]
        for prefix, values in merged.items():
            _write(data, prefix, values)
        table.list_rows(data, list(merged), max(len(table.rows), len(stored | merged)))


def _origins(
    opened: Mapping[str, Snapshot],
    typed: Mapping[str, Values],
    stored: Mapping[str, Snapshot],
    key: tuple[str, ...],
) -> dict[str, str]:
    """For each stored row, the row of the user's page that it is. Rows move when others are removed."""

    def named(row: Snapshot) -> list[Posted | None]:
        return [row.get(name) for name in key]

    def alike(a: Snapshot, b: Snapshot) -> bool:
        # A hidden field may repeat the name.
        names = [list(a[name].values()) for name in key]
        rest = [n for n, posted in a.items() if list(posted.values()) not in names and any(_filled(posted))]
        return 2 * sum(a[name] == b.get(name) for name in rest) > len(rest)

    added = {prefix: _snapshot(row) for prefix, row in typed.items() if prefix not in opened}
    origins: dict[str, str] = {}
    for rows, matches in (
        (opened, lambda a, b: a == b),
        (opened, lambda a, b: named(a) == named(b)),
        (added, lambda a, b: named(a) == named(b)),
        # Renamed.
        (opened, alike),
    ):
        for prefix, row in stored.items():
            left = (p for p, other in rows.items() if p not in origins.values() and matches(other, row))
            if prefix not in origins and (origin := next(left, None)):
                origins[prefix] = origin
    return origins


def _own_values(form: EditForm) -> Values:
    return {name: value for name, value in values_of(form).items() if name not in ("version", "reason")}


def _snapshot(values: Values) -> Snapshot:
    return {name: value.posted for name, value in values.items()}


def _same(a: Posted, b: Posted | None) -> bool:
    """An empty picker may post an empty text or nothing at all."""
    return b is not None and dict(_filled(a)) == dict(_filled(b))


def _filled(posted: Posted) -> Iterator[tuple[str, list[str]]]:
    return ((name, texts) for name, texts in posted.items() if any(texts))


def _same_row(row: Values, opened: Snapshot) -> bool:
    return all(_same(value.posted, opened.get(name)) for name, value in row.items())


def _title(table: RowTable, row: Values) -> str:
    return f"{table.label} “{', '.join(str(row[name]) for name in table.key if row[name].texts)}”"


def _summary(row: Values) -> str:
    shown = (value for value in row.values() if value.texts and not (value.field and value.field.is_hidden))
    return "; ".join(f"{value.label}: {value}" for value in shown)


def _name(prefix: str, name: str) -> str:
    return f"{prefix}-{name}" if prefix else name


def _write(data: QueryDict, prefix: str, values: Values) -> None:
    for value in values.values():
        for name, texts in value.posted.items():
            data.pop(_name(prefix, name), None)
            if texts:
                data.setlist(_name(prefix, name), texts)
