import json
import re

import pytest

from calculations.engine import MethodNotApplicable, calculate, worked_equations
from tests.calculations.engine.documents import YEAR, close, element, group, series, sif, single, voted

FULL = {"lambda_dd": 3e-6, "mttr_h": 8, "test_coverage": 0.9, "p_tif": 1e-4}
STROKED = FULL | {
    "partial_interval_h": 730,
    "partial_coverage": 0.5,
    "random_share": 0.3,
    "systematic_factor": 2,
}
ORDINARY = [
    voted("2oo4", 0.05, "PT", **FULL) | {"lambda_systematic": 1e-8},
    series(
        element("PLC", test_bypass_h=2, **FULL), element("PSU", 0, pfd_fixed=1e-4), voted("1oo2", 0.1, "DO")
    ),
    group("1oo2", *(series(element(f"XY{n}"), element(f"XV{n}", **STROKED)) for n in "AB"), beta=0.1),
    voted("2oo2", 0.1, "K", **FULL),
    series(*(voted("1oo2", beta, f"{beta}-") | {"name": "Same name"} for beta in (0.1, 0.2))),
]
DIAGNOSTIC = [voted("1oo2D", 0.02, "CPU", lambda_sd=1e-6, **FULL)]
COMPLEX = [
    group("1oo2", element("A", **FULL), element("B", 3e-6, **STROKED), beta=0.1),
    group("2oo2", voted("1oo2", 0.1, "C"), voted("1oo2", 0.1, "D")),
    group("1oo2", voted("2oo2", 0, "F", **FULL), voted("2oo2", 0, "G", **FULL), beta=0.1),
    group("2oo3", voted("1oo2", 0.1, "H"), voted("2oo3", 0.1, "I"), element("J"), beta=0.1),
]


def calculator(text):
    text = text.replace("·", "*").replace("−", "-").replace("^", "**")
    assert re.fullmatch(r"[-+*/(). E0-9]+", text), text
    return eval(text)


@pytest.mark.parametrize(
    ("method", "subsystems"),
    [
        ("iec61508", ORDINARY + DIAGNOSTIC),
        ("isa_tr84", ORDINARY),
        ("smith", ORDINARY),
        ("pds", ORDINARY),
        ("split_coverage", ORDINARY + DIAGNOSTIC + COMPLEX),
    ],
)
def test_the_lines_redone_on_a_calculator_give_the_figures_of_the_method(method, subsystems):
    document = sif(*subsystems, beta_scaling="iec61508")
    result = calculate(document, method)
    worked = json.loads(json.dumps(worked_equations(document, method)))
    for sheet, subsystem in zip(worked, result.subsystems, strict=True):
        redone = {line["symbol"]: calculator(line["with_numbers"]) for line in sheet["lines"]}
        assert list(redone.values()) == close([line["value"] for line in sheet["lines"]], 5e-5)
        assert (sheet["name"], redone["PFDavg"]) == (subsystem.name, close(subsystem.pfd_avg, 5e-5))
        assert redone.get("PFH") == (subsystem.pfh and close(subsystem.pfh, 5e-5))


def test_a_line_shows_symbols_then_numbers():
    (sheet,) = worked_equations(single(lambda_dd=2e-6, mttr_h=8), "iec61508")
    assert sheet["lines"][0] == {
        "symbol": "PFDavg",
        "formula": "λDU·(T/2 + MRT) + λDD·MTTR",
        "with_numbers": "1E-06·(8760/2 + 8) + 2E-06·8",
        "value": close(1e-6 * (YEAR / 2 + 8) + 1.6e-5),
    }


def test_symbols_name_their_tag_where_there_are_several_devices():
    (sheet,) = worked_equations(sif(series(element("A"), element("B"))), "smith")
    assert [line["formula"] for line in sheet["lines"]][-2:] == ["PFDavg[A] + PFDavg[B]", "PFH[A] + PFH[B]"]


def test_a_numerical_method_has_no_equations_to_show():
    with pytest.raises(MethodNotApplicable, match="numerically"):
        worked_equations(single(), "markov")
