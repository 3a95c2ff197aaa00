"""A copy of a SIF gets copies of its assessments, or it would be judged by a lower target."""

from typing import Any

from django.core.exceptions import ValidationError
from django.dispatch import receiver

from sildata.core.editing import Editor
from sildata.plant.models import Sif
from sildata.plant.risk.models import Assessment
from sildata.plant.risk.services import causes_of, set_causes
from sildata.plant.services import sif_copied

COPIED = [field.name for field in Assessment._meta.fields if field.editable and not field.primary_key]


@receiver(sif_copied)
def copy_assessments(editor: Editor, original: Sif, copy: Sif, **_: Any) -> None:
    assessments = list(original.assessments.filter(retired=False))
    causes, copies = causes_of(each.pk for each in assessments), {}
    for each in assessments:
        values = {name: getattr(each, name) for name in COPIED}
        try:
            made = editor.save(Assessment(), values | {"sif": copy, "reference": _reference(each)})
        except ValidationError as error:
            raise ValidationError(
                f"Assessment “{each.name}” of {original} cannot be copied. Correct or retire it first. "
                + " ".join(error.messages)
            ) from None
        copies[made] = causes[each.pk]
    set_causes(editor, copies)


def _reference(assessment: Assessment) -> str:
    """The study was about the original, and a report on the copy must not claim otherwise."""
    marked = f"Copied from {assessment.sif}. {assessment.reference}".strip()
    field: Any = Assessment._meta.get_field("reference")
    return marked if len(marked) <= field.max_length else assessment.reference
