from typing import Any

from django import forms

from calculations.engine.targets import read_matrix
from sildata.core.editing import Editor
from sildata.core.forms import EditForm, FieldsForm
from sildata.plant.effects import just_retired
from sildata.plant.forms.confirmation import ConfirmingForm
from sildata.plant.risk import classes
from sildata.plant.risk.effects import AssessmentRetirement, CriterionChange
from sildata.plant.risk.models import Assessment, Kind, RiskGraph, RiskMatrix, TypicalEvent
from sildata.plant.risk.models.assessments import HARMS_OF, INPUTS

ABOUT = ("name", "harm", "scenario", "reference", "assessed_on")


class AssessmentForm(ConfirmingForm):
    """Has the fields of the instance's kind. A company's graph or matrix is chosen before it opens."""

    class Meta(FieldsForm.Meta):
        model = Assessment
        fields = "__all__"

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        assessment = self.instance
        inputs = tuple(name for name in INPUTS[assessment.kind] if name not in ("graph", "matrix"))
        about = (*ABOUT, "retired") if assessment.pk else ABOUT
        self.sections = {
            "Scenario": about,
            str(assessment.graph or assessment.matrix or Kind(assessment.kind).label): inputs,
        }
        self.fields = {name: self.fields[name] for name in (*about, *inputs, "version", "reason")}
        self._offer("harm", {key: classes.HARMS[key] for key in HARMS_OF.get(assessment.kind, classes.HARMS)})
        self.fields["name"].label = "Name"
        for name in inputs:
            self.fields[name].required = True
        if assessment.kind == Kind.RISK_GRAPH:
            people, environment = classes.CONSEQUENCES.values()
            meanings = {key: f"{people[key]} / {environment[key]}" for key in people}
            self._offer("consequence", {"": "Choose…"} | classes.labelled(meanings))
            self.fields["consequence"].help_text = "For people / for the environment."
            self.fields[
                "exposure"
            ].help_text = (
                "FA only if demands have nothing to do with people being there. For the environment, FB."
            )
            self.fields["avoidance"].help_text = "Time enough is over an hour, or plainly sufficient."
            self.fields["demand"].help_text = "How often it would happen without the SIF."
        if assessment.graph:
            self.fields["consequence_size"].help_text = f"In {assessment.graph.consequence_unit}."
        if assessment.matrix:
            matrix = read_matrix(assessment.matrix.table)
            for name, known in (("severity", matrix.severities), ("likelihood", matrix.likelihoods)):
                # One that the matrix has lost stays on offer, so that the assessment can be retired.
                self._offer(
                    name, {"": "Choose…"} | {key: key for key in (*known, getattr(assessment, name)) if key}
                )

    def _offer(self, name: str, choices: dict[str, str]) -> None:
        self.fields[name] = forms.ChoiceField(label=self.fields[name].label, choices=list(choices.items()))

    def values(self) -> dict[str, Any]:
        chosen = {name: getattr(self.instance, name) for name in ("sif", "kind", "graph", "matrix")}
        return chosen | super().values()

    def write(self, editor: Editor) -> Assessment:
        retirement = AssessmentRetirement(self.instance) if self.cleaned_data.get("retired") else None
        assessment = super().write(editor)
        if retirement and just_retired(editor, Assessment):
            self.confirm(retirement.effects())
        return assessment


class CriterionForm(ConfirmingForm):
    def write(self, editor: Editor) -> RiskGraph | RiskMatrix:
        change = CriterionChange(self.instance, self.user) if self.instance.pk else None
        criterion = super().write(editor)
        if change and editor.touched:
            self.confirm(change.effects())
        return criterion


class RiskGraphForm(CriterionForm):
    sections = {
        "Graph": ("name", "source"),
        "Consequence": ("consequence_unit", "cb_from", "cc_above", "cd_above"),
        "Exposure, avoidance and demand rate": (
            "fb_from",
            "pa_above",
            "w1_beyond_y",
            "w2_beyond_y",
            "w3_beyond_y",
        ),
        "Outcomes": ("outcomes",),
    }

    class Meta(FieldsForm.Meta):
        model = RiskGraph
        fields = "__all__"


class RiskMatrixForm(CriterionForm):
    class Meta(FieldsForm.Meta):
        model = RiskMatrix
        fields = ("name", "source", "table")
        widgets = {
            "table": forms.Textarea({"placeholder": "Severity; Rare; Frequent\nMinor; -; 1\nMajor; 1; 2"})
        }


class TypicalEventForm(EditForm):
    class Meta(FieldsForm.Meta):
        model = TypicalEvent
        fields = ("name", "frequency", "per_opportunity", "usual_range", "source", "retired")
