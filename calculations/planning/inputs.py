"""What a plan is made from."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from django.core.exceptions import ValidationError

from calculations.engine import ENGINE_VERSION
from calculations.planning import lines
from calculations.planning.models import PlanOptions
from calculations.snapshots import Incomplete, Snapshot, take_snapshots
from sildata.core.database import batches
from sildata.core.names import did_you_mean
from sildata.operations.scope import Scope
from sildata.plant.models import Plant, Tag


@dataclass
class Inputs:
    """Each part is read once, when it is first needed."""

    plant: Plant

    @cached_property
    def tags(self) -> dict[str, Tag]:
        rows = self.plant.tags.filter(retired=False).select_related("equipment_group")
        return {tag.name: tag for tag in sorted(rows, key=lambda tag: tag.name)}

    @cached_property
    def sif_names(self) -> dict[int, str]:
        return dict(
            sorted(self.plant.sifs.filter(retired=False).values_list("pk", "name"), key=lambda row: row[1])
        )

    @cached_property
    def snapshots(self) -> dict[int, Snapshot | Incomplete]:
        return {pk: each for ids in batches(self.sif_names) for pk, each in take_snapshots(ids).items()}

    @cached_property
    def tags_by_sif(self) -> dict[int, set[str]]:
        found = defaultdict(set)
        used = Tag.objects.filter(plant=self.plant, memberships__group__sif__retired=False).order_by()
        for sif_id, name in used.values_list("memberships__group__sif", "name"):
            found[sif_id].add(name)
        return found

    @cached_property
    def raised_rates(self) -> dict[str, float]:
        """By tag, the λDU that follow-up proposes, where it is above the design rate."""
        return {
            tag.name: rate
            for group in Scope(None, self.plant).groups()
            for tag in group.tags
            if (rate := group.proposed_for_tag(tag) or 0) > (tag.lambda_du or 0)
        }

    def fingerprint(self) -> str:
        """Differs if anything has changed that a plan's check rests on, the updated rates aside."""
        digest = hashlib.sha256(ENGINE_VERSION.encode())
        for pk, snapshot in sorted(self.snapshots.items()):
            basis = [snapshot.document, snapshot.method] if isinstance(snapshot, Snapshot) else None
            digest.update(json.dumps([pk, basis, sorted(self.tags_by_sif[pk])], sort_keys=True).encode())
        for name, tag in self.tags.items():
            regime = [tag.test_interval_h, tag.partial_interval_h, tag.test_bypass_h, tag.first_test_h]
            digest.update(json.dumps([tag.pk, name, *regime]).encode())
        return digest.hexdigest()

    @cached_property
    def _groups(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for tag in self.tags.values():
            if tag.equipment_group:
                found[tag.equipment_group.name].append(tag.name)
        return dict(found)

    def named(self, names: Iterable[str], option: str) -> list[tuple[str, str]]:
        """Each tag with the name that meant it. Groups come first, so that a tag's own line wins."""
        found = []
        for name in sorted(names, key=self.tags.__contains__):
            if name not in self.tags and name not in self._groups:
                hint = did_you_mean(name, [*self.tags, *self._groups])
                raise ValidationError({option: f"{self.plant} has no tag or equipment group “{name}”.{hint}"})
            found += [(tag, name) for tag in ([name] if name in self.tags else self._groups[name])]
        return found

    def by_tag(self, options: PlanOptions) -> tuple[dict[str, float], dict[str, float], list[list[str]]]:
        """Hours per test, fixed intervals and sets. Raises ValidationError for an unknown name."""
        hours, fixed = lines.read_hours(options.special_hours), lines.read_fixed(options.fixed)
        return (
            {tag: hours[name] for tag, name in self.named(hours, "special_hours")},
            {tag: fixed[name] or self.tags[tag].test_interval_h for tag, name in self.named(fixed, "fixed")},
            [
                [tag for tag, _ in self.named(names, "together")]
                for names in lines.read_together(options.together)
            ],
        )
