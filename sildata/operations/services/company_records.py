"""From a group's experience to draft company records, and from an approved one to the tags."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import Q, QuerySet
from django.dispatch import receiver

from sildata.core.display import sci
from sildata.core.editing import Editor
from sildata.core.models import Role, User, Via
from sildata.core.names import fold, named
from sildata.library.models import Record, Revision, Source
from sildata.library.rows import PER_DEMAND
from sildata.library.services import save_record
from sildata.library.services.governance import came_into_force
from sildata.operations.experience import Experience
from sildata.operations.history import History
from sildata.operations.models import Evidence
from sildata.operations.models.follow_up import require_on_every_plant
from sildata.operations.scope import Scope
from sildata.plant.models import Plant, Tag

# Experience of DU failures says nothing against these.
CARRIED_OVER = (
    *("maker", "model", *Revision.APPLICATION, "type", "systematic_capability"),
    *("test_coverage", "useful_life_h", "beta", "p_tif", "certificate", "certificate_expiry"),
)
DIGITS = 4


@dataclass(frozen=True)
class Adoption:
    """What a group's experience proposes for the tags that began on one record. Rates are per hour."""

    based_on: str
    current: Record
    tags: int
    prior: float
    design: float
    proposed: float

    @property
    def changes(self) -> bool:
        return self.proposed != float(f"{self.design:.{DIGITS}g}")


def adoptions(group: Experience) -> list[Adoption]:
    """Unlike devices keep their proportions: each record moves by the factor that the group did."""
    if not group.update:
        return []
    bases = dict(Evidence.objects.values_list("record", "based_on"))
    records = Record.objects.select_related("approved__source", "approved__equipment").in_bulk(
        {tag.record_id for tag in group.tags}
    )
    by_base: dict[str, list[History]] = defaultdict(list)
    for tag in group.tags:
        if tag.lambda_du and tag.record_id and not tag.retired:
            by_base[bases.get(tag.record_id) or records[tag.record_id].code].append(tag)
    found = []
    for base, tags in sorted(by_base.items()):
        # Measured against the highest, so that no tag gets a lower rate without the evidence for one.
        worst = max(tags, key=lambda tag: tag.lambda_du or 0)
        design = worst.lambda_du or 0
        prior = group.priors.get(worst.record_id, design)
        proposed = float(f"{group.proposed_for(prior, design):.{DIGITS}g}")
        found.append(Adoption(base, records[worst.record_id], len(tags), prior, design, proposed))
    return found


def proposal_of(found: list[Adoption]) -> str:
    """What a page says would be proposed, for `propose_records` to compare."""
    return " ".join(f"{each.current.approved_id}:{each.proposed}" for each in found if each.changes)


def propose_records(editor: Editor, scope: Scope, group_id: int, shown: str | None = None) -> list[Revision]:
    """Drafts, sent for review. No result moves until one is approved."""
    if editor.user and scope.plant:
        editor.user.require(Role.ENGINEER, scope.plant.pk)
    elif editor.user:
        require_on_every_plant(editor.user, Role.ENGINEER, group_id)
    if scope.as_of:
        raise ValidationError("A record is made from all experience up to today, so that none is left out.")
    group = scope.group(group_id)
    if not (group and group.update and group.hours):
        raise ValidationError("The group has no hours in service on an approved rate, so nothing to update.")
    if not (changing := [adoption for adoption in adoptions(group) if adoption.changes]):
        raise ValidationError(f"There is no new rate to propose. {why_unchanged(group)}")
    if shown not in (None, proposal_of(changing)):
        raise ValidationError("Nothing was proposed: the figures have changed since you opened the page.")
    return [_draft(editor, group, str(scope.plant or ""), adoption) for adoption in changing]


def higher_rate_now(evidence: Evidence, draft: Revision) -> float | None:
    """What the experience proposes today, if failures since the draft was made have put that above it."""
    plant = Plant.objects.filter(code=evidence.of_plant).first()
    if evidence.of_plant and plant is None:
        return None
    group = Scope(None, plant).group(evidence.equipment_group_id)
    rates = [
        each.proposed for each in (adoptions(group) if group else ()) if each.based_on == evidence.based_on
    ]
    return next((rate for rate in rates if rate > (draft.du_per_h or 0)), None)


def why_unchanged(group: Experience) -> str:
    if (group.ratio or 1) > 0.999:
        return "The tags' rate already agrees with this experience."
    if group.doubts:
        return f"A lower rate cannot be adopted while {' and '.join(group.doubts)}."
    if (group.lambda_design or 0) * group.tested_hours < 1:
        return (
            "A lower rate needs enough proof-tested hours for the design rate to expect one failure; "
            f"these expect {(group.lambda_design or 0) * group.tested_hours:.2g}."
        )
    return "A lower rate is taken at its 70% bound, and that is not below the design rate."


def tags_to_move(evidence: Evidence) -> QuerySet[Tag]:
    """The group's tags that are on the record it started from, or on another that started there."""
    tags = Tag.objects.filter(equipment_group=evidence.equipment_group_id, retired=False)
    tags = tags.filter(plant__code=evidence.of_plant) if evidence.of_plant else tags
    same_start = Q(record__code=evidence.based_on) | Q(record__evidence__based_on=evidence.based_on)
    return tags.filter(same_start).exclude(record=evidence.record_id)


def use_record(editor: Editor, evidence: Evidence) -> int:
    """Returns how many tags were moved to the record."""
    if editor.user:
        evidence.check_editable_by(editor.user)
    record = Record.objects.get(pk=evidence.record_id)
    if record.approved_id is None:
        raise ValidationError(f"{record} has no approved revision yet.")
    return _move_tags(editor, evidence, record)


def approval_obstacle(user: User, record: Record) -> str:
    """Why this approver cannot put a new company record to use, or nothing."""
    if record.approved_id or user.holds_everywhere(Role.APPROVER):
        return ""
    evidence = Evidence.objects.filter(record=record).first()
    return _lacking_role(user, evidence) if evidence else ""


def _lacking_role(user: User, evidence: Evidence) -> str:
    plants = tags_to_move(evidence).order_by().values_list("plant", flat=True).distinct()
    if all(user.holds(Role.APPROVER, plant_id) for plant_id in plants):
        return ""
    return f"Approving {evidence} needs the approver role on every plant whose tags will use it."


@receiver(came_into_force)
def use_once_approved(editor: Editor, record: Record, **_: Any) -> None:
    # An import says for itself which record each tag has.
    if editor.via != Via.IMPORT and (evidence := Evidence.objects.filter(record=record).first()):
        if editor.user and (obstacle := _lacking_role(editor.user, evidence)):
            raise PermissionDenied(obstacle)
        _move_tags(editor, evidence, record)


def _move_tags(editor: Editor, evidence: Evidence, record: Record) -> int:
    moved = sum(editor.stage(tag, {"record": record}) for tag in tags_to_move(evidence))
    editor.flush()
    return moved


def _draft(editor: Editor, group: Experience, plant: str, adoption: Adoption) -> Revision:
    origin = {"equipment_group_id": group.pk, "of_plant": plant, "based_on": adoption.based_on}
    evidence = Evidence.objects.filter(**origin).first() or Evidence(equipment_group_id=group.pk)
    record = evidence.record if evidence.pk else Record(code=_free_code(adoption.based_on, plant))
    current = adoption.current.approved
    assert current and group.update
    values = {
        **{name: getattr(current, name) for name in CARRIED_OVER},
        **_rates(current, adoption.proposed),
        "source": _source(editor, current.source),
        "equipment": str(current.equipment or ""),
        "locator": f"{group.name}, {plant or 'all plants'}"[:200],
        "gamma_shape": float(f"{max(group.update.posterior.shape, 1):.{DIGITS}g}"),
        "observed_from": group.since,
        "observed_to": group.tags[0].day,
        "note": _note(group, plant, adoption),
    }
    revision = save_record(editor, record, values, submitted=True)
    own = {"of_plant": plant, "based_on": adoption.based_on, "prior_rate_per_h": adoption.prior}
    editor.save(evidence, {"record": record, **own})
    return revision


def _rates(current: Revision, lambda_du: float) -> dict[str, Any]:
    rates = current.rates_per_h() | {"lambda_du": lambda_du}
    if not current.figures.pfd_fixed:
        return {"style": "certificate", "unit": "1/h", **dict.fromkeys(Revision.RATES), **rates}
    # Only a list of failure modes can hold a probability per demand.
    classes = {name.removeprefix("lambda_").upper(): rate for name, rate in rates.items()}
    timed = [{"mode": name, "unit": "1/h", "mean": rate, "counts_as": name} for name, rate in classes.items()]
    return {"style": "oreda", "modes": timed + [row for row in current.modes if row["unit"] == PER_DEMAND]}


def _source(editor: Editor, earlier: Source) -> Source:
    values = {"code": "FOLLOW-UP", "title": "Own operating experience", "kind": Source.Kind.COMPANY}
    if earlier.kind == Source.Kind.ILLUSTRATIVE or earlier.code == "FOLLOW-UP-ILLUSTRATIVE":
        values["code"] += "-ILLUSTRATIVE"
        values["title"] += ", on an illustrative prior"
        values["caveat"] = (
            "The prior, and every rate but λDU, are illustrative. Do not use it for a real plant."
        )
    return named(Source.objects.all(), "code", values["code"]) or editor.save(Source(), values)


def _free_code(based_on: str, plant: str) -> str:
    wanted = f"{based_on[:60]}-{plant[:25] or 'COMPANY'}"
    taken = set(map(fold, Record.objects.values_list("code", flat=True)))
    codes = (wanted, *(f"{wanted}-{number}" for number in range(2, len(taken) + 2)))
    return next(code for code in codes if fold(code) not in taken)


def _note(group: Experience, plant: str, adoption: Adoption) -> str:
    update = group.update
    assert update and group.lambda_prior
    lines = [
        f"From the equipment group {group.name} in {f'plant {plant}' if plant else 'all plants'}, "
        f"{group.since} to {group.tags[0].day}: {group.du_failures} DU failures in {group.hours:,.0f} h on "
        f"{len(group.tags)} tags. Not classified, and not counted: {group.unclassified}.",
        f"Prior: gamma with mean {update.prior.mean:.3E} per hour and shape {update.prior.shape:.3g}, from "
        f"the rates before any of this experience (conservative value {sci(update.conservative)}).",
        f"Updated: {update.mean:.3E} per hour; 70% bound {update.upper_70:.3E}, "
        f"90% bound {update.upper_90:.3E}.",
        "As that is lower than the prior or the rate in use, λDU is the 70% bound, with a prior of shape 1 "
        "at least, and no higher than the higher of those two."
        if adoption.proposed < adoption.design or update.mean < update.prior_rate
        else "λDU is the updated rate.",
    ]
    if adoption.prior != group.lambda_prior:
        factor = adoption.prior / group.lambda_prior
        lines.append(f"It is multiplied by {factor:.3g}, as {adoption.based_on} stands to the group's mean.")
    return "\n".join([*lines, f"All else is carried over from record {adoption.based_on}."])
