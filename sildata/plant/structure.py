"""A SIF's voting groups as plain values, the same for pages, API, import and calculation."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sildata.core.database import batches
from sildata.core.fields import label_of, show_value
from sildata.plant.models import Group, Member

OPTIONS = (
    "role",
    "beta",
    "beta_d",
    "beta_spurious",
    "trips_on",
    "latent_safe_failures",
    "lambda_systematic",
    "comparison_efficiency",
)


@dataclass(frozen=True)
class GroupSpec:
    name: str
    vote: str
    # Each channel is a chain in series, of tag names and names of the SIF's other groups.
    channels: tuple[tuple[str, ...], ...]
    role: str = ""
    beta: float | None = None
    beta_d: float | None = None
    beta_spurious: float | None = None
    trips_on: int | None = None
    latent_safe_failures: bool = False
    lambda_systematic: float | None = None
    comparison_efficiency: float | None = None

    def changed(self, **values: Any) -> "GroupSpec":
        """With these values. A group that stops being 1oo2D loses its K."""
        if values.get("vote", self.vote) != "1oo2D":
            values.setdefault("comparison_efficiency", None)
        return replace(self, **values)

    def names(self) -> list[str]:
        return [name for channel in self.channels for name in channel]

    def options(self) -> dict[str, Any]:
        """The optional settings that are set."""
        values = {name: getattr(self, name) for name in OPTIONS}
        return {name: v for name, v in values.items() if v is not None and v is not False and v != ""}

    def describe(self) -> str:
        members = ", ".join(" + ".join(channel) for channel in self.channels)
        settings: list[Any] = [(Group._meta.get_field(name), v) for name, v in self.options().items()]
        return "; ".join(
            [f"{self.vote} of {members}", *(f"{label_of(f)}: {show_value(f, v)}" for f, v in settings)]
        )


def subsystems(groups: Sequence[GroupSpec]) -> list[GroupSpec]:
    named = {name for group in groups for name in group.names()}
    return [group for group in groups if group.name not in named]


def structures(sif_ids: Iterable[int]) -> dict[int, list[GroupSpec]]:
    """The groups of each SIF, in order; an empty list for a SIF with none."""
    found: dict[int, list[GroupSpec]] = defaultdict(list)
    for ids in batches(sif_ids):
        channels: dict[int, dict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
        members = Member.objects.filter(group__sif__in=ids)
        for group_id, channel, tag, inner in members.values_list(
            "group", "channel", "tag__name", "inner_group__name"
        ):
            channels[group_id][channel].append(tag or inner)
        for row in Group.objects.filter(sif__in=ids).values("id", "sif", "name", "vote", *OPTIONS):
            values: dict[str, Any] = dict(row)
            chains = tuple(tuple(chain) for chain in channels[values.pop("id")].values())
            found[values.pop("sif")].append(GroupSpec(channels=chains, **values))
    return found
