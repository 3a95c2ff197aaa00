"""The what-if panel's form: a SIF's main inputs, of which only those that the user alters are written."""

import hashlib
from collections import defaultdict
from dataclasses import asdict, dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.core.signing import Signer

from calculations.what_if_rows import GROUP_INPUTS, TAG_INPUTS, GroupRow, Row, RowSpec, TagRow, Values
from sildata.core.editing import Editor
from sildata.plant import services
from sildata.plant.models import Sif, Tag
from sildata.plant.structure import structures
from sildata.plant.structure_checks import StructureError


class Stored:
    """The SIF's groups and tags as they are now."""

    def __init__(self, sif: Sif) -> None:
        self.groups = structures([sif.pk])[sif.pk]
        used = Tag.objects.filter(memberships__group__sif=sif).select_related("record")
        self.tags = {tag.name: tag for tag in used}

    def fingerprint(self) -> str:
        tags = [(name, tag.pk, _inputs(tag)) for name, tag in self.tags.items()]
        return hashlib.sha256(repr([self.groups, tags]).encode()).hexdigest()


@dataclass
class WhatIf:
    sif: Sif
    # Of what was stored when the rows were made.
    fingerprint: str
    tag_rows: list[TagRow]
    group_rows: list[GroupRow]

    @classmethod
    def open(cls, sif: Sif, one_by_one: bool, earlier: "WhatIf | None" = None) -> "WhatIf":
        """With the stored values, under whatever was typed into an `earlier` panel."""
        stored = Stored(sif)
        for_tag = {
            pk: row.typed() for row in (earlier.tag_rows if earlier else ()) for pk in row.spec.tag_ids
        }
        for_group = {row.title: row.typed() for row in (earlier.group_rows if earlier else ())}
        alike: dict[Any, list[Tag]] = defaultdict(list)
        unplaced, group_rows = dict(stored.tags), []
        for position, group in enumerate(stored.groups):
            for tag in filter(None, [unplaced.pop(name, None) for name in group.names()]):
                shown = repr([group.name, _inputs(tag), for_tag.get(tag.pk, {})])
                alike[tag.pk if one_by_one else shown].append(tag)
            values = {name: getattr(group, name) for name in GROUP_INPUTS}
            spec = RowSpec(f"group{position}", group.name, values, [], len(group.channels))
            group_rows.append(GroupRow(spec, typed=for_group.get(group.name)))
        tag_rows = [TagRow(_row_of(tags), typed=for_tag.get(tags[0].pk)) for tags in alike.values()]
        return cls(sif, stored.fingerprint(), tag_rows, group_rows)

    @classmethod
    def posted(cls, sif: Sif, data: Any) -> "WhatIf":
        """With the rows that the page shows, whatever has changed since. Raises BadSignature."""
        fingerprint, tags, groups = _signer(sif).unsign_object(data.get("opened", ""))
        return cls(
            sif,
            fingerprint,
            [TagRow(RowSpec(**spec), data) for spec in tags],
            [GroupRow(RowSpec(**spec), data) for spec in groups],
        )

    def opened(self) -> str:
        """For the page to post back."""
        specs = [[asdict(row.spec) for row in rows] for rows in (self.tag_rows, self.group_rows)]
        return _signer(self.sif).sign_object([self.fingerprint, *specs], compress=True)

    def is_outdated(self) -> bool:
        return self.fingerprint != Stored(self.sif).fingerprint()

    def rows(self) -> list[Row]:
        return [*self.tag_rows, *self.group_rows]

    def is_touched(self) -> bool:
        return any(row.has_changed() for row in self.rows())

    def write(self, editor: Editor) -> None:
        """Raises ValidationError, in sentences that name the row."""
        if problems := self._problems():
            raise ValidationError(problems)
        for row in self.tag_rows:
            if altered := row.altered():
                try:
                    for tag in Tag.objects.filter(pk__in=row.spec.tag_ids):
                        editor.stage(tag, altered)
                except ValidationError as error:
                    raise ValidationError([f"{row.title}: {message}" for message in error.messages]) from None
        by_name = {row.title: row.altered() for row in self.group_rows}
        specs = [
            spec.changed(**by_name.get(spec.name, {})) for spec in structures([self.sif.pk])[self.sif.pk]
        ]
        try:
            services.set_structures(editor, {Sif.objects.get(pk=self.sif.pk): specs})
        except StructureError as error:
            raise ValidationError(
                [f"{specs[fault.group].name}: {fault.message}" for fault in error.faults]
            ) from None

    def _problems(self) -> list[str]:
        return [
            f"{row.title}: {field.label}: {' '.join(map(str, field.errors))}"
            for row in self.rows()
            for field in row
            if field.errors
        ]


def _inputs(tag: Tag) -> Values:
    return {name: getattr(tag, name) for name in TAG_INPUTS} | {"record": str(tag.record or "")}


def _row_of(tags: list[Tag]) -> RowSpec:
    title = ", ".join(tag.name for tag in tags)
    return RowSpec(f"tag{tags[0].pk}", title, _inputs(tags[0]), [tag.pk for tag in tags])


def _signer(sif: Sif) -> Signer:
    return Signer(salt=f"what-if of SIF {sif.pk}")
