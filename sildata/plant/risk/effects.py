"""What a change to a graph, a matrix or an assessment touches, in sentences to read before it is saved.

Each class reads the state before the change when it is made, and compares when asked after it.
"""

from sildata.core.display import target
from sildata.core.models import Role, User
from sildata.plant.effects import cut_short
from sildata.plant.models import Sif
from sildata.plant.risk.derivation import derivations
from sildata.plant.risk.models import Assessment, RiskGraph, RiskMatrix
from sildata.plant.risk.worksheets import Finding, work_out


class CriterionChange:
    def __init__(self, criterion: RiskGraph | RiskMatrix, user: User | None) -> None:
        self.criterion, self.user = criterion, user
        self.before = self._findings()

    def effects(self) -> list[str]:
        moved, same, hidden = [], 0, 0
        for assessment, now in self._findings().items():
            sif, before = assessment.sif, self.before.get(assessment)
            if before is None:
                continue
            if self.user and not self.user.holds(Role.VIEWER, sif.plant_id):
                hidden += 1
            elif now.outcome == before.outcome:
                same += 1
            else:
                line = f"“{assessment.name}” of {sif} ({sif.plant}): {before.outcome} → {now.outcome}."
                if now.problem:
                    line += f" {now.problem}"
                if now.problem and not sif.target_override:
                    line += " The SIF will have no result until you edit the assessment."
                moved.append(line)
        counts = {
            "keep their outcome (their SIFs are calculated again)": same,
            "belong to plants that you cannot see": hidden,
        }
        return [
            *cut_short(moved),
            *(f"Assessments with {self.criterion} that {what}: {n:,}." for what, n in counts.items() if n),
        ]

    def _findings(self) -> dict[Assessment, Finding]:
        in_use = self.criterion.assessments.filter(retired=False, sif__retired=False)
        # Not through the related manager, which would hand each the criterion as it is in memory.
        stored = Assessment.objects.filter(pk__in=in_use).select_related("graph", "matrix", "sif__plant")
        return {each: work_out(each, (), ()) for each in stored}


class AssessmentRetirement:
    def __init__(self, assessment: Assessment) -> None:
        self.assessment = assessment
        self.before = self._target()

    def effects(self) -> list[str]:
        if (now := self._target()) == self.before:
            return []
        name, sif = self.assessment.name, self.assessment.sif
        return [f"Without “{name}”, the target of {sif} changes: {self.before} → {now}."]

    def _target(self) -> str:
        (derived,) = derivations([Sif.objects.get(pk=self.assessment.sif_id)]).values()
        if derived.problems:
            return str(derived.record["origin"])
        return target(derived.target) if derived.target else "No target"
