"""One cause of a LOPA with its layers. It is saved as a change to the assessment."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from calculations.engine.targets import Cause, Layer
from sildata.core.display import number
from sildata.core.editing import Editor
from sildata.core.form_state import RowTable
from sildata.core.forms import EditForm, FieldsForm
from sildata.plant.risk import services
from sildata.plant.risk.models import Assessment, CauseRow, LayerRow
from sildata.plant.risk.services import CAUSE_FIELDS, LAYER_FIELDS, MOST_LAYERS, values_of
from sildata.plant.risk.typical import typical_events, with_typical

EMPTY_ROWS = 5


class LayerForm(FieldsForm):
    """A row that is left empty is no layer."""

    remove = forms.BooleanField(label="Remove", required=False)

    class Meta(FieldsForm.Meta):
        model = LayerRow
        fields = LAYER_FIELDS

    def __init__(self, layer: Layer | None, position: int, data: Any) -> None:
        initial = values_of(layer, LAYER_FIELDS) if layer else {}
        super().__init__(data, initial=initial, prefix=f"layer{position}")
        for field in self.fields.values():
            field.required, field.help_text = False, ""
            field.widget.attrs["aria-label"] = f"{field.label} in row {position + 1}"
        self.layer: Layer | None = None

    def clean(self) -> None:
        if self.cleaned_data.pop("remove", False):
            self.errors.clear()
        elif not self.errors and any(value not in (None, "") for value in self.cleaned_data.values()):
            self.layer = services.make_layer(self.cleaned_data)


class _CauseFields(FieldsForm):
    class Meta(FieldsForm.Meta):
        model = CauseRow
        fields = CAUSE_FIELDS


class CauseForm(EditForm):
    sections = {"Initiating event": ("name", "typical", *CAUSE_FIELDS[1:])}

    typical = forms.ChoiceField(
        label="Typical event", required=False, help_text="Choose one to take its frequency and source."
    )

    class Meta(FieldsForm.Meta):
        model = Assessment
        fields = ()

    def __init__(self, *args: Any, cause: Cause | None, template: Cause | None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.was = cause.name if cause else None
        self.fields |= _CauseFields().fields
        self.fields["frequency"].required = False
        typical: Any = self.fields["typical"]
        typical.choices = [("", "None: I give the frequency")] + [
            (name, f"{name}: {number(e.frequency)} per {'opportunity' if e.per_opportunity else 'year'}")
            for name, e in typical_events().items()
            if not e.retired
        ]
        if cause:
            self.initial.update(values_of(cause, CAUSE_FIELDS))
        layers = source.layers if (source := cause or template) else ()
        data = self.data if self.is_bound else None
        posted = sum(f"layer{position}-name" in self.data for position in range(MOST_LAYERS))
        rows: list[Layer | None] = [None] * posted or [*layers, *[None] * EMPTY_ROWS][:MOST_LAYERS]
        self.layers = [LayerForm(layer, position, data) for position, layer in enumerate(rows)]

    def row_tables(self) -> list[RowTable]:
        return [RowTable("Layer", self.layers, "layer{}")]

    def clean(self) -> None:
        if "remove" in self.data:
            self.errors.clear()
        elif not all([row.is_valid() for row in self.layers]):  # noqa: C419 - every row must show its errors
            raise ValidationError("See the layers marked below.")

    def write(self, editor: Editor) -> Assessment:
        causes = services.causes_of([self.instance.pk])[self.instance.pk]
        place = next((i for i, cause in enumerate(causes) if cause.name == self.was), len(causes))
        if "remove" in self.data:
            causes[place : place + 1] = []
        else:
            values = self.values()
            if values["typical"] and values["frequency"] == self.initial.get("frequency"):
                values["frequency"] = None  # the old figure, which the choice replaces
            layers = [row.layer for row in self.layers if row.layer]
            causes[place : place + 1] = [services.make_cause(with_typical(values), layers)]
        services.set_causes(editor, {self.instance: causes})
        return self.instance
