from calculations.planning import services
from calculations.planning.models import IntervalPlan, PlanOptions
from sildata.core.editing import Editor
from sildata.core.forms import EditForm, FieldsForm


class PlanForm(EditForm):
    sections = {
        "What each SIF must meet": ("margin", "confidence", "rates"),
        "Intervals": ("allowed_months", "by_subsystem", "fixed", "together"),
        "Effort": ("hours_per_test", "special_hours"),
    }

    class Meta(FieldsForm.Meta):
        model = PlanOptions
        fields = PlanOptions.names()

    def write(self, editor: Editor) -> IntervalPlan:
        """The options are kept for the next plan, and for the command."""
        options = services.options_of(self.instance.plant)
        if self.values() != options.as_dict():
            editor.save(options, {"plant": self.instance.plant, **self.values()})
        return services.request_plan(self.user, options)
