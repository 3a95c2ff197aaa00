"""A run's inputs as rows of text. A value that the engine filled in is marked as assumed."""

from dataclasses import dataclass

from django.db.models import Field

from calculations import documents
from calculations.documents import Json
from calculations.engine import BETA_SCALINGS, METHODS, MODES, REPAIR_PHILOSOPHIES, ROLES, ROUTES
from calculations.engine.model import DEFAULT_COMPARISON_EFFICIENCY
from calculations.models import Run
from sildata.core import display, units
from sildata.core.fields import label_of, show_value
from sildata.library.models import Revision
from sildata.plant.models import Group, Tag
from sildata.plant.structure import OPTIONS

# Shown in columns of their own; a tag's other settings are listed after them.
TAG_EXTRAS = ("first_test_h", "test_bypass_h", "life_h", "mrt_h", "dd_trips", "systematic_factor")
GROUP_EXTRAS = tuple(name for name in OPTIONS if name not in ("role", "beta"))


@dataclass(frozen=True)
class TagRow:
    tag: str
    tag_id: int
    record: str
    revision_id: int
    interval: str
    coverage: str
    partial_test: str
    mttr: str
    capability: str
    other: list[str]


@dataclass(frozen=True)
class RecordRow:
    code: str
    citation: Json
    device: str
    unit: str
    rates: list[str]  # λDU, λDD, λSU, λSD, as entered
    lambda_du_per_h: str
    uncertainty: str
    tags: list[str]


@dataclass(frozen=True)
class GroupRow:
    name: str
    role: str
    vote: str
    members: str
    beta: str
    other: list[str]


def settings(document: Json, method: str) -> dict[str, str]:
    table = "; ".join(
        f"{vote}: {factor:g}" for vote, factor in sorted(document.get("beta_table", {}).items())
    )
    return {
        "Method": METHODS.get(method, method),
        "Mode of operation": MODES[document["mode"]],
        "Mission time": display.duration(document["mission_time_h"]),
        "Demands per year": display.number(document.get("demand_rate_per_y")),
        "Architecture route": ROUTES[document["architecture_route"]],
        "β scaling": BETA_SCALINGS[document["beta_scaling"]] + f" ({table})" * bool(table),
        "During a repair": REPAIR_PHILOSOPHIES[document.get("repair_philosophy", "continue")],
    }


def tag_rows(run: Run) -> list[TagRow]:
    return [
        TagRow(
            tag=tag,
            tag_id=run.provenance["tags"][tag]["id"],
            record=element["record"],
            revision_id=run.provenance["records"][element["record"]]["revision_id"],
            interval=display.duration(element["test_interval_h"]),
            coverage=display.percent(element["test_coverage"])
            if "test_coverage" in element
            else "100% (assumed)",
            partial_test=_partial_test(element),
            mttr=display.duration(element["mttr_h"]) if "mttr_h" in element else "8 hours (assumed)",
            capability=capability(element),
            other=_extras(Tag, TAG_EXTRAS, element),
        )
        for tag, element in documents.elements(run.document).items()
    ]


def record_rows(run: Run) -> list[RecordRow]:
    elements = documents.elements(run.document).values()
    rows = []
    for code, element in {element["record"]: element for element in elements}.items():
        citation = run.provenance["records"][code]
        rows.append(
            RecordRow(
                code=code,
                citation=citation,
                device=", ".join(filter(None, (citation[key] for key in ("equipment", "maker", "model")))),
                unit=citation["unit"] if citation["unit"] == "FIT" else units.RATE_NAMES[citation["unit"]],
                rates=[display.number(citation[name]) for name in Revision.RATES],
                lambda_du_per_h=display.number(element["lambda_du"]),
                uncertainty=", ".join(_extras(Revision, ("gamma_shape", "error_factor"), citation))
                or "Not stated",
                tags=[other["tag"] for other in elements if other["record"] == code],
            )
        )
    return rows


def group_rows(run: Run) -> list[GroupRow]:
    return [
        GroupRow(
            name=name,
            role=ROLES.get(group.get("role", ""), display.MISSING),
            vote=group["vote"],
            members=documents.members_text(group),
            beta=display.percent(group.get("beta")),
            other=[*_implied_by_vote(group), *_extras(Group, GROUP_EXTRAS, group)],
        )
        for name, group in documents.named_groups(run.document).items()
    ]


def capability(element: Json) -> str:
    level = element.get("systematic_capability")
    if level is None:
        return "Not stated"
    return f"SIL {level} by prior use" if element.get("prior_use") else f"SC {level}"


def _implied_by_vote(group: Json) -> list[str]:
    if group["vote"] == "1oo2D" and "comparison_efficiency" not in group:
        return [f"Comparison efficiency K: {display.percent(DEFAULT_COMPARISON_EFFICIENCY)} (assumed)"]
    return ["Taken as a 1oo1 whose detected failures trip"] if group["vote"] == "1oo1D" else []


def _partial_test(element: Json) -> str:
    if "partial_interval_h" not in element:
        return display.MISSING
    return (
        f"{display.duration(element['partial_interval_h'])}, {display.percent(element['partial_coverage'])}"
    )


def _extras(model: type[Tag | Group | Revision], names: tuple[str, ...], values: Json) -> list[str]:
    fields = [
        field for field in model._meta.fields if field.name in names and values.get(field.name) is not None
    ]
    return [_setting(field, values) for field in fields]


def _setting(field: Field, values: Json) -> str:
    return f"{label_of(field)}: {show_value(field, values[field.name])}"
