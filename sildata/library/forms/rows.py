"""The tables inside a record's form."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from sildata.core.inputs import NumberInput, PercentInput
from sildata.library import rows
from sildata.library.derivation import plausibility


def _choice(label: str, choices: dict[str, str]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices={"": "", **choices}, required=False)


class RowForm(forms.Form):
    def __init__(self, *args: Any, stored: Sequence[rows.Row] = (), **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.stored = stored
        for field in self.fields.values():
            field.widget.attrs["aria-label"] = field.label

    def read(self, row: rows.Row) -> rows.Row:
        raise NotImplementedError

    def clean(self) -> rows.Row:
        """Nothing for an empty line. A new line takes over the unit above it, so that alone is no entry."""
        entered = any(value not in (None, "") for name, value in self.cleaned_data.items() if name != "unit")
        if entered and not self.errors:
            try:
                return self.read(self.cleaned_data)
            except ValidationError as error:
                self.add_error(None, error)
        return {}


class ModeForm(RowForm):
    mode = forms.CharField(label="Failure mode", required=False)
    severity = _choice("Severity", rows.SEVERITIES)
    failures = NumberInput(label="Failures", required=False)
    exposure = NumberInput(label="Hours or demands", required=False)
    unit = _choice("Unit", rows.MODE_UNITS | {"FIT": "FIT"})
    lower = NumberInput(label="Lower", required=False)
    mean = NumberInput(label="Mean", required=False)
    upper = NumberInput(label="Upper", required=False)
    sd = NumberInput(label="SD", required=False)
    counts_as = _choice("Counts as", rows.CLASSES)
    coverage = PercentInput(label="Diagnostic coverage", required=False)

    def read(self, row: rows.Row) -> rows.Row:
        mode = rows.clean_mode(row)
        # A row that is stored already must not keep its record from being renamed.
        if mode not in self.stored and (errors := dict(plausibility.mode_errors(mode))):
            raise ValidationError(errors)
        return mode


class SampleForm(RowForm):
    installation = forms.CharField(label="Installation", required=False)
    failures = NumberInput(label="DU failures", required=False)
    hours = NumberInput(label="Hours in service, all devices together", required=False)

    def read(self, row: rows.Row) -> rows.Row:
        return rows.clean_sample(row)


# By style: the revision's field, and its table.
TABLES: dict[str, tuple[str, Any]] = {
    "oreda": ("modes", forms.formset_factory(ModeForm, extra=3)),
    "field": ("samples", forms.formset_factory(SampleForm, extra=2)),
}
