from calculations.planning.models import PlanOptions
from sildata.exchange.tables.base import Table


class PlanOptionsTable(Table):
    name = "plan_options"
    title = "Test-planning options"
    about = "How a plant's proof tests are planned. Optional."
    model = PlanOptions
    key = ("plant",)

    def needs(self) -> list[str]:
        return ["allowed_months"]


TABLES = [PlanOptionsTable()]
