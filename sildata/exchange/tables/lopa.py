"""A LOPA's causes and layers. Like voting groups, they are added and changed by an import, never removed."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, ClassVar

from django.core.exceptions import ValidationError
from django.db.models import QuerySet

from calculations.engine.targets import Cause
from sildata.core.database import batches
from sildata.core.names import did_you_mean
from sildata.exchange.batch import Batch
from sildata.exchange.cells.kinds import Kind as Text
from sildata.exchange.columns import Column
from sildata.exchange.links import AlreadyRefused
from sildata.exchange.tables.base import Table
from sildata.exchange.tables.declaration import COMMON_SYNONYMS, plant_column
from sildata.plant.models import Plant, Sif
from sildata.plant.risk import services
from sildata.plant.risk.models import Assessment, CauseRow, Kind, LayerRow
from sildata.plant.risk.services import CAUSE_FIELDS, LAYER_FIELDS, values_of
from sildata.plant.risk.typical import with_typical

if TYPE_CHECKING:
    from sildata.exchange.rows import Row


def _name(name: str, path: str, link: Any = None) -> Column:
    label = "SIF" if link else name.capitalize()
    return Column(
        name, name, label, Text(), "Its name.", True, None, link, COMMON_SYNONYMS.get(name, ()), path
    )


def _place(items: Iterable[Any], name: str) -> int | None:
    return next((i for i, item in enumerate(items) if item.name.casefold() == name.casefold()), None)


class LopaPart(Table):
    # From the model to its assessment.
    way: ClassVar[str]

    def more_columns(self) -> list[Column]:
        return [
            plant_column(f"{self.way}__sif__plant__code"),
            _name("sif", f"{self.way}__sif__name", Sif),
            _name("assessment", f"{self.way}__name"),
        ]

    def identity(self, row: "Row") -> tuple[Any, ...]:
        return row.values["sif"].pk, *(row.values[name].casefold() for name in self.key_fields[2:])

    def merge(self, causes: list[Cause], values: dict[str, Any]) -> list[Cause]:
        """The LOPA's causes with one row applied."""
        raise NotImplementedError

    def load(self, rows: Iterable["Row"], batch: Batch) -> None:
        for chunk in batches(self.distinct(rows, batch)):
            found = Assessment.objects.filter(sif__in={row.values["sif"] for row in chunk}, kind=Kind.LOPA)
            lopas = {(lopa.sif_id, lopa.name): lopa for lopa in found.select_related("sif")}
            causes = services.causes_of(lopa.pk for lopa in lopas.values())
            for row in chunk:
                with batch.reporting(row):
                    lopa = self._lopa(row, lopas, batch)
                    merged = self.merge(causes[lopa.pk], row.values)
                    self._tally(f"{lopa}: {row.values['name']}", causes[lopa.pk], merged, batch)
                    causes[lopa.pk] = merged
            services.set_causes(batch.editor, {lopa: causes[lopa.pk] for lopa in lopas.values()})

    def _lopa(self, row: "Row", lopas: dict[tuple[int, str], Assessment], batch: Batch) -> Assessment:
        sif, name = row.values["sif"], row.values["assessment"]
        if lopa := lopas.get((sif.pk, name)):
            return lopa
        if batch.find.lenient:
            raise AlreadyRefused
        hint = did_you_mean(name, [known for sif_id, known in lopas if sif_id == sif.pk])
        raise ValidationError({"assessment": f"{sif} has no LOPA “{name}”.{hint}"})

    def _tally(self, label: str, old: list[Cause], new: list[Cause], batch: Batch) -> None:
        before, after = services.described(old), services.described(new)
        if old == new:
            batch.tally.unchanged += 1
        elif len(after) > len(before):
            batch.created(label, (label, new))
        else:
            lines = [
                (key, before.get(key, ""), text) for key, text in after.items() if before.get(key) != text
            ]
            batch.changed(label, (label, old, new), lines)

    def of_plant(self, plant: Plant) -> QuerySet[Any]:
        rows = self.model.objects.filter(**{f"{self.way}__sif__plant": plant})
        return rows.order_by(f"{self.way}__sif__name", f"{self.way}__name", "pk")


class Causes(LopaPart):
    name = "lopa_causes"
    title = "LOPA causes"
    about = "The initiating events of each LOPA. Give a frequency, or name a typical event."
    model, way = CauseRow, "assessment"
    key = ("plant", "sif", "assessment", "cause")
    renamed = {"name": "cause"}
    synonyms = {"cause": ("initiating event",)}

    def more_columns(self) -> list[Column]:
        hint = "A typical event, whose frequency and source are copied."
        return [
            *super().more_columns(),
            Column("typical", "typical", "Typical event", Text(), hint, empty=""),
        ]

    def export(self, objects: QuerySet[Any]) -> Any:
        paths = [column.path for column in self.columns[:-1]]
        return ((*values, None) for values in objects.values_list(*paths).iterator())

    def merge(self, causes: list[Cause], values: dict[str, Any]) -> list[Cause]:
        place = _place(causes, values["name"])
        old = None if place is None else causes[place]
        given = {name: value for name, value in values.items() if name in (*CAUSE_FIELDS, "typical")}
        kept = values_of(old, CAUSE_FIELDS) if old else {}
        if given.get("typical"):
            kept.pop("frequency", None)
        new = services.make_cause(with_typical(kept | given), old.layers if old else ())
        return [new if cause is old else cause for cause in causes] if old else [*causes, new]


class Layers(LopaPart):
    name = "lopa_layers"
    title = "LOPA layers"
    about = "The protection layers and modifiers that each cause of a LOPA is credited with."
    model, way = LayerRow, "cause__assessment"
    key = ("plant", "sif", "assessment", "cause", "layer")
    renamed = {"name": "layer"}
    synonyms = {"layer": ("ipl",), "probability": ("pfd",)}

    def more_columns(self) -> list[Column]:
        return [*super().more_columns(), _name("cause", "cause__name")]

    def merge(self, causes: list[Cause], values: dict[str, Any]) -> list[Cause]:
        if (owner := _place(causes, values["cause"])) is None:
            hint = did_you_mean(values["cause"], [cause.name for cause in causes])
            raise ValidationError({"cause": f"The LOPA has no cause “{values['cause']}”.{hint}"})
        layers = list(causes[owner].layers)
        given = {name: value for name, value in values.items() if name in LAYER_FIELDS}
        if (place := _place(layers, values["name"])) is None:
            layers.append(services.make_layer(given))
        else:
            layers[place] = services.make_layer(values_of(layers[place], LAYER_FIELDS) | given)
        checked = services.make_cause(values_of(causes[owner], CAUSE_FIELDS), layers)
        return [checked if place == owner else cause for place, cause in enumerate(causes)]


TABLES = [Causes(), Layers()]
