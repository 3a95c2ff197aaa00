"""A form's values as a browser posts them, whether the form was just opened or has come back."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django import forms
from django.http import QueryDict

from sildata.core.display import MISSING
from sildata.core.inputs import DurationInput, DurationWidget, PercentWidget
from sildata.core.units import DURATION_NAMES

# One field's inputs by name, without the form's prefix. A duration has two: a number and a unit.
Posted = dict[str, list[str]]


@dataclass
class Value:
    label: str
    posted: Posted
    field: forms.BoundField | None = None
    # How it reads, if it is no single field's.
    text: str = ""

    @property
    def texts(self) -> list[str]:
        return [text for texts in self.posted.values() for text in texts if text]

    def __str__(self) -> str:
        """As the user reads it in the form."""
        if self.text:
            return self.text
        widget = self.field.field.widget if self.field else None
        if isinstance(widget, forms.CheckboxInput):
            return "Yes" if self.texts else "No"
        if not self.texts:
            return MISSING
        if isinstance(widget, PercentWidget):
            return f"{self.texts[0].removesuffix('%')}%"
        labels: Mapping[str, Any] = DURATION_NAMES if isinstance(widget, DurationWidget) else {}
        if isinstance(widget, forms.widgets.ChoiceWidget):
            options = (each for _, group, _ in widget.optgroups("", self.texts) for each in group)
            labels = {str(option["value"]): option["label"] for option in options}
        return " ".join(str(labels.get(text, text)) for text in self.texts)


Values = dict[str, Value]


@dataclass
class RowTable:
    """Like forms inside an edit form, such as the layers of a cause."""

    # What one row is called.
    label: str
    rows: Sequence[forms.BaseForm]
    # Of the row at a position, as in "layer{}".
    prefix: str
    # The fields by which users tell the rows apart.
    key: tuple[str, ...] = ("name",)

    def values_of(self, row: forms.BaseForm) -> Values:
        return values_of(row)

    def filled_rows(self) -> dict[str, Values]:
        rows = {str(row.prefix): self.values_of(row) for row in self.rows}
        return {prefix: row for prefix, row in rows.items() if any(value.texts for value in row.values())}

    def list_rows(self, data: QueryDict, filled: Sequence[str], count: int) -> None:
        """Write into `data` whatever tells the form that it has `count` rows, and which are filled."""
        for position in range(count):
            data.setdefault(f"{self.prefix.format(position)}-{self.key[0]}", "")


class FormsetTable(RowTable):
    def __init__(self, label: str, formset: Any, key: tuple[str, ...]) -> None:
        super().__init__(label, formset.forms, f"{formset.prefix}-{{}}", key)

    def list_rows(self, data: QueryDict, filled: Sequence[str], count: int) -> None:
        data[self.prefix.format("TOTAL_FORMS")] = str(count)
        data[self.prefix.format("INITIAL_FORMS")] = "0"


def values_of(form: forms.BaseForm) -> Values:
    """Without what the user cannot change, and without files and passwords, which no page shows."""
    return {
        field.name: Value(str(field.label), dict(_posted(widget, field.name, field.value())), field)
        for field in form
        if not field.field.disabled
        and not isinstance(widget := field.field.widget, forms.FileInput | forms.PasswordInput)
    }


def plain_line_breaks(text: str) -> str:
    """Browsers post every line break as CR LF."""
    return re.sub(r"\r\n?", "\n", text)


def keep_untouched(bound: forms.BaseForm, stored: forms.BaseForm) -> None:
    """Have each field that comes back as it was shown yield the stored value.

    Reading the text back would lose what a page cannot carry, such as outer spaces or seconds.
    """
    shown = values_of(stored)
    for name, value in values_of(bound).items():
        field, held = bound.fields[name], stored.initial.get(name)
        if held and name in shown and value.posted == shown[name].posted and _yields(field, held):
            field.clean = lambda _, held=held: held  # type: ignore[method-assign,misc]


def _yields(field: forms.Field, value: Any) -> bool:
    """A picker's initial value is a key, not the object that it yields."""
    if isinstance(value, str):
        picker = isinstance(field, forms.ModelChoiceField)
        return isinstance(field, forms.CharField | forms.ChoiceField) and not picker
    if isinstance(value, datetime):
        return isinstance(field, forms.DateTimeField)
    return isinstance(value, float) and isinstance(field, forms.FloatField | DurationInput)


def _posted(widget: forms.Widget, name: str, value: Any) -> Iterator[tuple[str, list[str]]]:
    if isinstance(widget, forms.MultiWidget):
        parts: Any = value if isinstance(value, list | tuple) else widget.decompress(value)
        suffixes = widget.widgets_names  # type: ignore[attr-defined]
        for suffix, inner, part in zip(suffixes, widget.widgets, parts, strict=True):
            yield from _posted(inner, name + suffix, part)
    elif isinstance(widget, forms.CheckboxInput):
        yield name, ["on"] if widget.check_test(value) else []
    else:
        shown: Any = widget.format_value(value)
        texts = shown if isinstance(shown, list) else [shown or ""]
        yield name, [plain_line_breaks(str(text)) for text in texts]
