"""A LOPA's causes, read and written as plain values. `Editor.save` is enough for all else."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from typing import Any

from django.core.exceptions import ValidationError

from calculations.engine.targets import LAYER_KINDS, Cause, Layer
from sildata.core.database import BATCH, batches
from sildata.core.display import number
from sildata.core.editing import Editor
from sildata.core.text_rules import LINE_BREAK, has_line_break
from sildata.plant.risk.models import Assessment, CauseRow, Kind, LayerRow

CAUSE_FIELDS = tuple(field.name for field in fields(Cause) if field.name != "layers")
LAYER_FIELDS = tuple(field.name for field in fields(Layer))
MOST_CAUSES, MOST_LAYERS = 100, 20
MOST_PER_YEAR = 1e6


def causes_of(assessment_ids: Iterable[int]) -> dict[int, list[Cause]]:
    """In order; an empty list for an assessment with none."""
    found: dict[int, list[Cause]] = defaultdict(list)
    for ids in batches(assessment_ids):
        layers = defaultdict(list)
        for cause_id, *values in LayerRow.objects.filter(cause__assessment__in=ids).values_list(
            "cause", *LAYER_FIELDS
        ):
            layers[cause_id].append(Layer(*values))
        for row in CauseRow.objects.filter(assessment__in=ids):
            found[row.assessment_id].append(
                Cause(**values_of(row, CAUSE_FIELDS), layers=tuple(layers[row.pk]))
            )
    return found


def values_of(item: object, names: Sequence[str]) -> dict[str, Any]:
    return {name: getattr(item, name) for name in names}


def make_layer(values: Mapping[str, Any]) -> Layer:
    """Raises ValidationError, keyed by field."""
    row = LayerRow(**values)
    _check(row, "cause")
    if row.probability > 1:
        raise ValidationError(
            {"probability": "Cannot be more than 1. For a risk reduction of 100, enter 0.01."}
        )
    return Layer(**values_of(row, LAYER_FIELDS))


def make_cause(values: Mapping[str, Any], layers: Sequence[Layer]) -> Cause:
    """Raises ValidationError, keyed by field."""
    row = CauseRow(**values)
    _check(row, "assessment")
    if row.opportunities_per_y and row.frequency > 1:
        raise ValidationError({"frequency": "A chance per opportunity cannot be more than 1."})
    if row.frequency * (row.opportunities_per_y or 1) > MOST_PER_YEAR:
        raise ValidationError({"frequency": "This is too high for a frequency per year. Check the unit."})
    _check_names(layers, "layer", MOST_LAYERS)
    return Cause(**values_of(row, CAUSE_FIELDS), layers=tuple(layers))


def set_causes(editor: Editor, wanted: Mapping[Assessment, Sequence[Cause]]) -> None:
    """Give each LOPA exactly these causes, which come from `make_cause`."""
    editor.flush()
    existing = causes_of(assessment.pk for assessment in wanted)
    differing = {lopa: causes for lopa, causes in wanted.items() if list(causes) != existing[lopa.pk]}
    for lopa, causes in differing.items():
        if lopa.kind != Kind.LOPA:
            raise ValidationError({"causes": "Only a LOPA has causes."})
        _check_names(causes, "cause", MOST_CAUSES)
        if any(map(has_line_break, _names(causes) - _names(existing[lopa.pk]))):
            raise ValidationError({"causes": LINE_BREAK})
        before, after = (described(each) for each in (existing[lopa.pk], causes))
        changes = {k: (before.get(k), after.get(k)) for k in before | after if before.get(k) != after.get(k)}
        editor.note(lopa, changes or {"Order": ("; ".join(before), "; ".join(after))})
    for some in batches(differing):
        CauseRow.objects.filter(assessment__in=some).delete()
        pairs = [
            (CauseRow(assessment=lopa, **values_of(c, CAUSE_FIELDS)), c)
            for lopa in some
            for c in differing[lopa]
        ]
        CauseRow.objects.bulk_create([row for row, _ in pairs], BATCH)
        layers = [
            LayerRow(cause=row, **values_of(each, LAYER_FIELDS)) for row, c in pairs for each in c.layers
        ]
        LayerRow.objects.bulk_create(layers, BATCH)
    editor.flush()


def described(causes: Sequence[Cause]) -> dict[str, str]:
    """For the change log: a line for each cause and each layer."""
    lines = {}
    for cause in causes:
        rate = " × ".join(number(n) for n in (cause.frequency, cause.opportunities_per_y) if n) + " per year"
        lines[f"Cause “{cause.name}”"] = "; ".join(filter(None, (rate, cause.equipment, cause.basis)))
        for layer in cause.layers:
            parts = (number(layer.probability), LAYER_KINDS[layer.kind].label, layer.equipment, layer.basis)
            lines[f"Cause “{cause.name}”, layer “{layer.name}”"] = "; ".join(filter(None, parts))
    return lines


def _names(causes: Sequence[Cause]) -> set[str]:
    return {cause.name for cause in causes} | {layer.name for cause in causes for layer in cause.layers}


def _check(row: CauseRow | LayerRow, owner: str) -> None:
    own = [field for field in row._meta.fields if not (field.primary_key or field.is_relation)]
    errors = {f.name: "This is required." for f in own if not f.blank and getattr(row, f.name) in (None, "")}
    errors |= {f.name: "Contains a NUL character." for f in own if "\0" in str(getattr(row, f.name))}
    if errors:
        raise ValidationError(errors)
    row.clean_fields(exclude={owner})


def _check_names(items: Sequence[Cause] | Sequence[Layer], what: str, most: int) -> None:
    if len(items) > most:
        raise ValidationError({f"{what}s": f"There are more than the limit of {most} {what}s."})
    names = [item.name.casefold() for item in items]
    if twice := next((item.name for item in items if names.count(item.name.casefold()) > 1), None):
        raise ValidationError({f"{what}s": f"The {what} “{twice}” is there twice."})
