"""Freezes what the database says about SIFs into the input of a run.

A snapshot is the SIF document, the method, and the provenance: `tags` gives each tag's id, and
`records` each record's approved revision as `cite` gives it. Where the SIF has them, `target` gives its
assessments' worksheets, and `requirements` its other safety requirements. `staleness` must know every
field that is read here.
"""

import hashlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from calculations.engine import ENGINE_VERSION
from sildata.core.display import percent
from sildata.library.citation import cite
from sildata.library.models import Record, Revision
from sildata.plant.beta_table import read_beta_table
from sildata.plant.models import Sif, Tag
from sildata.plant.risk import requirements
from sildata.plant.risk.derivation import Derivation, derivations
from sildata.plant.structure import GroupSpec, structures, subsystems

SNAPSHOT_VERSION = 1
Json = dict[str, Any]

TEST_REGIME = (
    *("test_interval_h", "test_coverage", "first_test_h", "test_bypass_h"),
    *("partial_interval_h", "partial_coverage", "life_h", "mttr_h", "mrt_h"),
)


@dataclass(frozen=True)
class Snapshot:
    document: Json
    provenance: Json
    method: str

    def hash(self, engine_version: str = ENGINE_VERSION) -> str:
        parts = [self.document, self.provenance, self.method, engine_version]
        return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


@dataclass(frozen=True)
class Incomplete:
    problems: list[str]


def take_snapshots(sif_ids: Sequence[int]) -> dict[int, Snapshot | Incomplete]:
    """In a fixed number of queries. Give it a batch of SIFs, not a whole company's."""
    return dict(Reading(sif_ids).snapshots())


class Reading:
    """All the queries for a batch of snapshots, so that the rest can be done after a transaction."""

    def __init__(self, sif_ids: Sequence[int]) -> None:
        self.groups = structures(sif_ids)
        used = Tag.objects.filter(memberships__group__sif__in=sif_ids).values("pk")
        self.tags = {(tag.plant_id, tag.name): tag for tag in Tag.objects.filter(pk__in=used).order_by()}
        records = Record.objects.select_related("approved__source", "approved__equipment")
        self.records = records.in_bulk({tag.record_id for tag in self.tags.values() if tag.record_id})
        self.sifs = list(Sif.objects.filter(pk__in=sif_ids).select_related("plant"))
        self.derived = derivations(self.sifs)

    def snapshots(self) -> Iterator[tuple[int, Snapshot | Incomplete]]:
        revisions = {pk: record.approved for pk, record in self.records.items() if record.approved}
        for pk, revision in revisions.items():
            revision.record = self.records[pk]
        for tag in self.tags.values():
            tag.record = self.records.get(tag.record_id)
        cited = {pk: cite(revision) for pk, revision in revisions.items()}
        for sif in self.sifs:
            yield (
                sif.pk,
                _snapshot(sif, self.derived[sif.pk], self.groups[sif.pk], self.tags, revisions, cited),
            )


def _snapshot(
    sif: Sif,
    derived: Derivation,
    groups: list[GroupSpec],
    tags: dict[tuple[int, str], Tag],
    revisions: dict[int, Revision],
    cited: dict[int, Json],
) -> Snapshot | Incomplete:
    if derived.problems:
        return Incomplete(derived.problems)
    if not groups:
        return Incomplete(["The SIF has no voting groups yet."])
    if sif.beta_scaling == "custom" and not sif.plant.beta_table:
        return Incomplete(
            [f"Its β scaling is the company table, but the settings of plant {sif.plant} hold none."]
        )
    inner = {group.name: group for group in groups}
    used = {
        name: tags.get((sif.plant_id, name))
        for group in groups
        for name in group.names()
        if name not in inner
    }
    if problems := [problem for name, tag in used.items() if (problem := _lacks(name, tag, revisions))]:
        return Incomplete(problems)
    rated = [(tag, revisions[tag.record_id]) for tag in used.values() if tag and tag.record_id]
    elements = {tag.name: _element(tag, revision) for tag, revision in rated}
    document = _without_blanks(
        format_version=1,
        name=sif.name,
        mode=sif.mode,
        mission_time_h=sif.mission_time_h,
        demand_rate_per_y=derived.demand_rate_per_y,
        target=derived.target,
        response_time_s=sif.response_time_s,
        process_safety_time_s=sif.process_safety_time_s,
        beta_scaling=sif.beta_scaling,
        beta_table=read_beta_table(sif.plant.beta_table) if sif.beta_scaling == "custom" else None,
        repair_philosophy=sif.repair_philosophy,
        architecture_route=sif.architecture_route,
        subsystems=[_group(group, inner, elements) for group in subsystems(groups)],
    )
    provenance = {
        "tags": {tag.name: _tag_provenance(tag, revision) for tag, revision in rated},
        "records": {revision.record.code: cited[revision.record_id] for _, revision in rated},
        **_without_blanks(target=derived.record, requirements=requirements.stated(sif)),
    }
    return Snapshot(document, provenance, sif.method or sif.plant.method)


def _lacks(name: str, tag: Tag | None, revisions: dict[int, Revision]) -> str | None:
    if tag is None:
        # Renamed between two of the reads above, so this snapshot is about to be thrown away.
        return f"Tag {name} was changed while it was being read."
    if tag.retired:
        return f"Tag {name} is retired, but the SIF still uses it."
    if tag.record is None:
        return f"Tag {name} has no failure-rate record."
    if tag.record.pk not in revisions:
        return f"Record {tag.record} of tag {name} has no approved revision."
    if tag.systematic_factor not in (None, 1) and revisions[tag.record.pk].random_share is None:
        return f"Tag {name} has a PDS application factor, but record {tag.record} has no random share."
    regime = _regime(tag, revisions[tag.record.pk])
    if regime["test_coverage"] is not None and (regime["partial_coverage"] or 0) > regime["test_coverage"]:
        return (
            f"The partial test of tag {name} claims more than the {percent(regime['test_coverage'])} that "
            f"record {tag.record} gives for a proof test. Lower it, or state the tag's proof-test coverage."
        )
    return None


def _group(group: GroupSpec, inner: dict[str, GroupSpec], elements: dict[str, Json]) -> Json:
    chains = [
        [_group(inner[name], inner, elements) if name in inner else elements[name] for name in channel]
        for channel in group.channels
    ]
    members = [chain[0] if len(chain) == 1 else {"vote": "series", "members": chain} for chain in chains]
    return {"name": group.name, "vote": group.vote, **group.options(), "members": members}


def _element(tag: Tag, revision: Revision) -> Json:
    return _without_blanks(
        tag=tag.name,
        record=revision.record.code,
        **revision.rates_per_h(),
        **_regime(tag, revision),
        p_tif=revision.p_tif,
        random_share=revision.random_share,
        systematic_factor=tag.systematic_factor,
        pfd_fixed=revision.figures.pfd_fixed,
        dd_trips=tag.dd_trips or None,
        type=revision.type,
        systematic_capability=tag.prior_use_sil or revision.systematic_capability,
        prior_use=True if tag.prior_use_sil else None,
        uncertainty=revision.figures.document_uncertainty,
    )


def _regime(tag: Tag, revision: Revision) -> Json:
    regime = {name: getattr(tag, name) for name in TEST_REGIME}
    if tag.test_coverage is None:
        regime["test_coverage"] = revision.test_coverage
    if revision.includes_partial_test:
        # The record's λDU is already what the partial test leaves.
        regime["partial_interval_h"] = regime["partial_coverage"] = None
    return regime


def _tag_provenance(tag: Tag, revision: Revision) -> Json:
    """Says where the document differs from the tag as it was entered."""
    takes_coverage = tag.test_coverage is None and revision.test_coverage is not None
    return _without_blanks(
        id=tag.pk,
        coverage_from_record=takes_coverage or None,
        partial_interval_in_rates_h=tag.partial_interval_h if revision.includes_partial_test else None,
    )


def _without_blanks(**values: Any) -> Json:
    return {name: value for name, value in values.items() if value not in (None, "", {})}
