"""The what-if panel's form: a SIF's main inputs, of which only those that the user alters are written."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from sildata.core.editing import Editor
from sildata.core.forms import FieldsForm
from sildata.plant import services
from sildata.plant.forms.groups import vote_choices
from sildata.plant.forms.tags import record_choice
from sildata.plant.models import Group, Sif, Tag
from sildata.plant.structure import GroupSpec, structures
from sildata.plant.structure_checks import StructureError

TAG_INPUTS = ("record", "test_interval_h", "test_coverage", "partial_interval_h", "partial_coverage")


class Row(FieldsForm):
    def altered(self) -> dict[str, Any]:
        return {
            name: value for name, value in self.cleaned_data.items() if value != getattr(self.instance, name)
        }


class TagRow(Row):
    """One or more tags whose inputs are alike."""

    class Meta(FieldsForm.Meta):
        model = Tag
        fields = TAG_INPUTS

    def __init__(self, tags: list[Tag], data: Any) -> None:
        super().__init__(
            data, instance=tags[0], prefix=f"tag{tags[0].pk}", initial={"record": str(tags[0].record or "")}
        )
        self.tags, self.title = tags, ", ".join(tag.name for tag in tags)
        self.fields["record"] = record_choice(
            label="Failure-rate record", required=tags[0].record is not None
        )


class GroupRow(Row):
    class Meta(FieldsForm.Meta):
        model = Group
        fields = ("vote", "beta")

    def __init__(self, spec: GroupSpec, position: int, data: Any) -> None:
        super().__init__(data, instance=Group(vote=spec.vote, beta=spec.beta), prefix=f"group{position}")
        self.spec, self.title = spec, spec.name
        self.fields["vote"] = forms.ChoiceField(
            label="Voting", choices=list(vote_choices(len(spec.channels)).items())
        )


class WhatIf:
    def __init__(self, sif: Sif, data: Any, one_by_one: bool) -> None:
        self.sif = sif
        specs = structures([sif.pk])[sif.pk]
        tags = {
            tag.name: tag for tag in Tag.objects.filter(memberships__group__sif=sif).select_related("record")
        }
        # Any edit to the SIF or its tags raises this, and the rows would then no longer be the ones shown.
        self.version = f"{sif.version}-{sum(tag.version for tag in tags.values())}"
        alike: dict[Any, list[Tag]] = defaultdict(list)
        for spec in specs:
            for tag in filter(None, [tags.pop(name, None) for name in spec.names()]):
                inputs = tuple(getattr(tag, name) for name in TAG_INPUTS)
                alike[tag.pk if one_by_one else (spec.name, inputs)].append(tag)
        self.tag_rows = [TagRow(row, data) for row in alike.values()]
        self.group_rows = [GroupRow(spec, position, data) for position, spec in enumerate(specs)]

    def rows(self) -> list[TagRow | GroupRow]:
        return [*self.tag_rows, *self.group_rows]

    def problems(self) -> list[str]:
        return [
            f"{row.title}: {field.label}: {' '.join(map(str, field.errors))}"
            for row in self.rows()
            for field in row
            if field.errors
        ]

    def alters_anything(self) -> bool:
        return any(row.altered() for row in self.rows())

    def write(self, editor: Editor) -> None:
        """Raises ValidationError, in sentences that name the row."""
        for row in self.tag_rows:
            if altered := row.altered():
                try:
                    for tag in Tag.objects.filter(pk__in=[tag.pk for tag in row.tags]):
                        editor.stage(tag, altered)
                except ValidationError as error:
                    raise ValidationError([f"{row.title}: {message}" for message in error.messages]) from None
        specs = [replace(row.spec, **row.altered()) for row in self.group_rows]
        try:
            services.set_structures(editor, {Sif.objects.get(pk=self.sif.pk): specs})
        except StructureError as error:
            raise ValidationError(
                [f"{specs[fault.group].name}: {fault.message}" for fault in error.faults]
            ) from None
