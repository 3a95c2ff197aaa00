"""The rows of the what-if panel: one for like tags, and one for each voting group."""

from dataclasses import dataclass
from typing import Any

from sildata.core.forms import FieldsForm
from sildata.plant.forms.tags import record_choice
from sildata.plant.forms.voting import VotingForm
from sildata.plant.models import Group, Tag

TAG_INPUTS = ("record", "test_interval_h", "test_coverage", "partial_interval_h", "partial_coverage")
GROUP_INPUTS = ("vote", "beta", "comparison_efficiency")
Values = dict[str, Any]


@dataclass(frozen=True)
class RowSpec:
    """What a row was opened with. The page carries it, so that typed values can be told from stored ones."""

    prefix: str
    title: str
    stored: Values
    tag_ids: list[int]
    channels: int = 0


class Row(FieldsForm):
    def __init__(self, spec: RowSpec, data: Any = None, typed: Values | None = None) -> None:
        super().__init__(data, prefix=spec.prefix, initial=spec.stored | (typed or {}))
        self.spec, self.title = spec, spec.title

    def altered(self) -> Values:
        return {name: self.cleaned_data[name] for name in self.changed_data if name in self.cleaned_data}

    def typed(self) -> Values:
        """As text, so that a half-typed value is kept too."""
        return {name: self[name].data for name in self.changed_data}


class TagRow(Row):
    class Meta(FieldsForm.Meta):
        model = Tag
        fields = TAG_INPUTS

    def __init__(self, spec: RowSpec, data: Any = None, typed: Values | None = None) -> None:
        super().__init__(spec, data, typed)
        self.fields["record"] = record_choice(
            label="Failure-rate record", required=bool(spec.stored["record"])
        )


class GroupRow(VotingForm, Row):
    class Meta(FieldsForm.Meta):
        model = Group
        fields = GROUP_INPUTS

    def __init__(self, spec: RowSpec, data: Any = None, typed: Values | None = None) -> None:
        super().__init__(spec, data, typed)
        if self.initial["vote"] not in self.offer_votes(spec.channels):
            # Typed for another number of channels. The browser would pick the first in its place.
            self.initial["vote"] = spec.stored["vote"]
