"""One voting group in the SIF editor."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.http import QueryDict

from sildata.core.form_state import RowTable, Value, Values, values_of
from sildata.core.forms import FieldsForm, Lookup
from sildata.plant.forms.voting import VotingForm
from sildata.plant.models import Group
from sildata.plant.structure import OPTIONS, GroupSpec

MAIN = ("name", "role", "vote", "beta", "comparison_efficiency")


class ChannelInput(Lookup, forms.SelectMultiple):
    group_names: dict[str, str] = {}

    def create_option(self, name: str, value: Any, label: Any, *args: Any, **kwargs: Any) -> dict[str, Any]:
        return super().create_option(name, value, self.group_names.get(value, label), *args, **kwargs)


class Channel(forms.MultipleChoiceField):
    """Names in series. Whether they exist is checked with the whole structure."""

    def valid_value(self, value: str) -> bool:
        return "\0" not in value


class GroupForm(VotingForm):
    # What channels call it for as long as the form is open, so that no renaming can rewire them.
    was = forms.CharField(widget=forms.HiddenInput, required=False)

    class Meta(FieldsForm.Meta):
        model = Group
        fields = ("name", "vote", *OPTIONS)

    def __init__(self, channel_keys: list[str], tag_search: str, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.channel_keys = channel_keys
        self.offer_votes(len(channel_keys), "Choose…")
        self.fields["beta"].label = "Common cause β"
        for number, key in enumerate(channel_keys, start=1):
            self.fields[f"channel{key}"] = Channel(
                label=f"Channel {number}",
                widget=ChannelInput(tag_search, "name", "description record"),
                error_messages={"required": "Pick at least one tag, or remove the channel."},
            )

    @classmethod
    def of(cls, spec: GroupSpec, key: str, tag_search: str) -> "GroupForm":
        channels = {f"channel{index}": list(chain) for index, chain in enumerate(spec.channels)}
        initial = {"name": spec.name, "was": spec.name, "vote": spec.vote, **spec.options(), **channels}
        return cls([str(index) for index in range(len(channels))], tag_search, prefix=key, initial=initial)

    def show_groups_as(self, names: dict[str, str]) -> None:
        for key in self.channel_keys:
            self.fields[f"channel{key}"].widget.group_names = names

    def main_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in MAIN]

    def more_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in OPTIONS if name not in MAIN]

    def uses_more(self) -> bool:
        return any(
            field.errors or str(field.value()) not in ("None", "False", "") for field in self.more_fields()
        )

    def channels(self) -> list[tuple[str, forms.BoundField]]:
        return [(key, self[f"channel{key}"]) for key in self.channel_keys]

    def spec(self, renamed: dict[str, str]) -> GroupSpec:
        values = self.cleaned_data
        chains = (values[f"channel{key}"] for key in self.channel_keys)
        return GroupSpec(
            channels=tuple(tuple(renamed.get(name, name) for name in chain) for chain in chains),
            **{name: values[name] for name in ("name", "vote", *OPTIONS)},
        )


class GroupTable(RowTable):
    def values_of(self, row: Any) -> Values:
        """All channels are one value: halves of two people's wiring would be a design that nobody made."""
        values = values_of(row)
        chains = [values.pop(f"channel{key}").texts for key in row.channel_keys]
        posted = {f"channel{number}": chain for number, chain in enumerate(chains)}
        posted["channels"] = [str(number) for number in range(len(chains))]
        text = ", ".join(" + ".join(chain) for chain in chains)
        return values | {"channels": Value("Channels", posted, text=text)}

    def list_rows(self, data: QueryDict, filled: Sequence[str], count: int) -> None:
        data.setlist("groups", list(filled))
