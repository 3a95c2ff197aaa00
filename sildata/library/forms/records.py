from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from sildata.core.editing import Editor
from sildata.core.form_state import FormsetTable, RowTable
from sildata.core.forms import EditForm, FieldsForm, NameInput, searchable
from sildata.library import services
from sildata.library.forms.rows import TABLES
from sildata.library.models import EquipmentType, Record, Revision
from sildata.library.services.revisions import merged

PERIOD = ("observed_from", "observed_to")
# The figures as the source's own table has them, from left to right.
COLUMNS = {
    "certificate": (
        "unit",
        "lambda_sd",
        "lambda_su",
        "lambda_dd",
        "lambda_du",
        "lambda_no_effect",
        "printed_sff",
    ),
    "pds": (
        *("unit", "lambda_d", "coverage_d", "lambda_du", "lambda_s", "coverage_s", "lambda_su"),
        *("lambda_no_effect", "printed_sff"),
    ),
    "oreda": (),
    "field": ("unit", "lambda_dd", "lambda_su", "lambda_sd"),
}
BELOW_THE_TABLE = {
    "certificate": (),
    "pds": ("beta", "p_tif", "random_share"),
    "oreda": PERIOD,
    "field": PERIOD,
}


class RevisionFields(FieldsForm):
    class Meta(FieldsForm.Meta):
        model = Revision
        fields = tuple(name for name in Revision.CONTENT if name not in ("style", "modes", "samples"))
        widgets = {"source": searchable()}


class RecordForm(EditForm):
    """A record's name, with the figures of its next revision in one of the four styles."""

    class Meta(FieldsForm.Meta):
        model = Record
        fields = ("code",)

    def __init__(
        self, *args: Any, style: str = "certificate", copy_of: Revision | None = None, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.style, self.copy_of = style, copy_of
        working = copy_of or self.instance.working
        content = RevisionFields(instance=working)
        names = NameInput(EquipmentType.objects.values_list("name", flat=True))
        content.fields["equipment"] = forms.CharField(
            label="Equipment type", required=False, max_length=200, widget=names
        )
        self.sections = self._sections()
        shown = {*COLUMNS[style], *(name for names in self.sections.values() for name in names)}
        self.fields |= {name: field for name, field in content.fields.items() if name in shown}
        if working:
            rows = {"modes": working.modes, "samples": working.samples}
            self.initial.update({**content.initial, **rows, "equipment": str(working.equipment or "")})
        self.rows: Any = None
        if style in TABLES:
            name, table = TABLES[style]
            data, initial = (self.data, None) if self.is_bound else (None, self.initial.get(name))
            stored = {"stored": self.initial.get(name, ())}
            self.rows = table(data, prefix="rows", initial=initial, form_kwargs=stored)

    def _sections(self) -> dict[str, tuple[str, ...]]:
        below = BELOW_THE_TABLE[self.style]
        fitted = () if self.style in TABLES else Revision.FITTED
        claims = ("type", "systematic_capability", "test_coverage", "useful_life_h", "beta", "p_tif")
        return {
            "Device and source": ("code", "equipment", "maker", "model", "source", "locator"),
            "Figures": below,
            "Application that the rates hold for": Revision.APPLICATION,
            "Integrity": tuple(name for name in claims if name not in below),
            "Uncertainty of λDU, in one way or none": ("error_factor", "gamma_shape", *fitted),
            "Validity": ("certificate", "certificate_expiry", "review_due", "note"),
        }

    def row_tables(self) -> list[RowTable]:
        if self.style == "oreda":
            return [FormsetTable("Failure mode", self.rows, ("mode", "severity"))]
        return [FormsetTable("Installation", self.rows, ("installation",))] if self.style == "field" else []

    def columns(self) -> list[forms.BoundField]:
        return [self[name] for name in COLUMNS[self.style]]

    def clean(self) -> None:
        if self.rows is not None and not self.rows.is_valid():
            self.add_error(None, "See the rows marked in the table.")
        if not self.cleaned_data.get("reason") and self.instance.last_in_force:
            self.add_error("reason", "Say why the record is revised. The approver reads this.")

    def values(self) -> dict[str, Any]:
        values = super().values() | {"style": self.style}
        if (working := self.instance.working) and working.style != self.style:
            # What this style's form has no field for could never be emptied again.
            values = dict.fromkeys(Revision.CONTENT) | values
        if self.copy_of and self.copy_of.style == self.style:
            # Also what this style's form has no field for, such as the period of observation.
            values = self.copy_of.content() | values
        if self.rows is not None:
            values[TABLES[self.style][0]] = [row for form in self.rows if (row := form.cleaned_data)]
        return values

    def write(self, editor: Editor) -> Record:
        services.save_record(editor, self.instance, self.values(), submitted="for_review" in self.data)
        return self.instance

    def trial(self) -> Revision:
        """The figures typed so far, worked out but not stored. Raises ValidationError."""
        unread = set(self.errors) - {"code", "source", "reason"}
        if unread:
            rows = self.rows.errors if self.rows is not None else []
            faults = [f"Row {n}: {text}" for n, row in enumerate(rows, 1) for e in row.values() for text in e]
            raise ValidationError({name: self.errors[name] for name in unread} | {"__all__": faults})
        values = {name: v for name, v in self.values().items() if name not in ("code", "equipment")}
        revision = Revision(**merged(None, values))
        revision.clean_fields(exclude={"record", "number", "source"})
        revision.clean()
        return revision
