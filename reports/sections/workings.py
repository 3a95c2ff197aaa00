"""The appendices from which a result can be followed by hand. Today's engine works them out from the run."""

from calculations import figures
from calculations.documents import Json
from calculations.engine import ENGINE_VERSION, METHODS, MethodNotApplicable, fault_tree, worked_equations
from calculations.models import Run
from reports.pdf.pictures import diagram
from sildata.core.display import MISSING

# A tree with more events is drawn subsystem by subsystem.
MOST_EVENTS_IN_ONE = 18


def equations(run: Run) -> Json:
    """Of the run's own method if it has formulas, and otherwise of the first that applies."""
    if run.engine_version != ENGINE_VERSION:
        return {"other_engine": ENGINE_VERSION}
    for method in (run.method, *METHODS):
        try:
            sheets = worked_equations(run.document, method)
        except MethodNotApplicable:
            continue
        for line in (line for sheet in sheets for line in sheet["lines"]):
            # A bare dot is lost between numbers that have decimal points.
            line |= {key: line[key].replace("·", " × ") for key in ("formula", "with_numbers")}
            line["shown"] = _four_digits(line["value"])
        [total] = (each for each in run.result["methods"] if each["method"] == method)
        return {
            "sheets": sheets,
            "formulas": METHODS[method],
            "cross_check": method != run.method,
            "totals": [_four_digits(total[key]) for key in ("pfd_avg", "pfh")],
        }
    return {}


def trees(run: Run) -> Json:
    if run.engine_version != ENGINE_VERSION:
        return {"other_engine": ENGINE_VERSION}
    try:
        top = fault_tree(run.document)
    except MethodNotApplicable as error:
        return {"reason": str(error)}
    parts = [top] if _events(top) <= MOST_EVENTS_IN_ONE else top["inputs"]
    return {"trees": [diagram(figures.fault_tree_diagram(part)) for part in parts]}


def _events(node: Json) -> int:
    return sum(map(_events, node["inputs"])) if "inputs" in node else 1


def _four_digits(value: float | None) -> str:
    if value is None:
        return MISSING
    return f"{value:.4g}" if value == 0 or 0.1 <= value < 1e4 else f"{value:.3E}"
