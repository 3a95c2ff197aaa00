"""The exported model, run in SCRAM."""

import shutil
import subprocess
from xml.etree import ElementTree

import pytest

from calculations.engine import MethodNotApplicable, calculate, open_psa
from tests.calculations.engine import scram
from tests.calculations.engine.documents import YEAR, close, element, group, series, sif, single, voted

needs_scram = pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")

A, B, C = (element(tag, rate, test_coverage=0.9) for tag, rate in (("A", 2e-6), ("B", 3e-6), ("C", 1e-6)))
STROKED = {"test_coverage": 0.9, "partial_interval_h": 2190, "partial_coverage": 0.6}
AWKWARD = ["PT 1.A", "PT_1_A", "pt 1 a", "PT_1_A_2", "λβ", "Δ", "<b>&\"'</b>", "1--x-", "SIF-1", "a]]>b"]

MODELS = {
    "partial coverage": sif(voted("2oo3", 0.05, lambda_du=2e-6, test_coverage=0.8)),
    "repair times": sif(voted("1oo2", 0.1, lambda_dd=2e-5, mttr_h=72, mrt_h=200)),
    "partial tests": sif(voted("1oo2", 0.1, **STROKED)),
    "partial tests out of step": single(**STROKED | {"partial_interval_h": 2500}),
    "staggered tests": sif(group("1oo2", A | {"first_test_h": YEAR / 2}, B, beta=0.1)),
    "a late first test": single(first_test_h=2.5 * YEAR),
    "overhauls": sif(voted("1oo2", 0.02, life_h=2.5 * YEAR, **STROKED)),
    "a fixed PFD": sif(voted("1oo2", 0.1, pfd_fixed=0.01)),
    "unlike chains": sif(
        group("1oo2", series(A, B | STROKED), series(C | {"life_h": 3 * YEAR}, element("D")), beta=0.2)
    ),
    "chains whose ages tie": sif(group("1oo2", series(A, B | {"test_interval_h": 2 * YEAR}), C, beta=0.2)),
    "a tag shared by channels": sif(group("1oo2", series(A, B), series(A, C), beta=0.05)),
    "a tag shared by groups": sif(
        group("1oo2", group("1oo2", A, B, beta=0.1), group("2oo2", A, C), beta=0.02)
    ),
    "a tag twice in one vote": sif(group("2oo4", A, A, B, C, beta=0.05), series(element("D"), element("D"))),
    "a tag that decides a vote alone": sif(series(B), group("2oo3", B, A, A, beta=0)),
    "a vote on chains that reduce to one tag": sif(group("3oo4", B, C, series(A, A), series(A), beta=0)),
    "nested groups": sif(
        group("2oo3", *(voted("1oo2", 0.1, prefix, lambda_du=2e-5) for prefix in "ABC"), beta=0.02)
    ),
    "nested groups tested in turn": sif(
        group("1oo2", group("1oo2", A | {"first_test_h": 2000}, B, beta=0.3), C | STROKED, beta=0.3)
    ),
    "a vote with one better channel": sif(group("2oo3", A, B, element("Good", 1e-8), beta=0.1)),
    "a vote tested in turn": sif(
        group("2oo3", A | {"first_test_h": 2000}, B | {"first_test_h": 5000}, A | {"tag": "D"}, beta=0.1)
    ),
    "a nested vote with unlike tests": sif(
        group(
            "1oo2",
            group("2oo3", A, B | STROKED, C | {"test_interval_h": 4380}, beta=0.1),
            element(),
            beta=0.1,
        )
    ),
    "a fixed PFD beside a rate": sif(group("1oo2", A, element("F", 0, pfd_fixed=0.01), beta=0.1)),
    "a fixed PFD in a vote": sif(group("2oo3", A, B | STROKED, element("F", 0, pfd_fixed=0.01), beta=0.1)),
    "scaled β": sif(voted("2oo4", 0.1), beta_scaling="pds"),
    "a rate of zero": sif(series(A, element("Z", 0))),
    "awkward names": sif(
        series(*(element(tag, (number + 1) * 1e-7) for number, tag in enumerate(AWKWARD)), name="PT 1.A"),
        name="-- <SIF> № 1 --",
    ),
}


def label(event):
    return event["name"] if event["kind"] == "tag" else f"Common cause in {event['name']}"


def run(document, folder, time_step_h):
    model, report = folder / "model.xml", folder / "report.xml"
    model.write_text(open_psa(document), encoding="utf-8")
    command = scram.command([model], report, document["mission_time_h"], time_step_h)
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.returncode == 0, done.stderr
    (pfd_avg,) = scram.pfd_avgs(report).values()
    return pfd_avg, scram.cut_sets(model, report)


@needs_scram
@pytest.mark.parametrize("name", MODELS)
def test_scram_gives_the_same_pfd_avg_and_cut_sets(name, tmp_path):
    document = MODELS[name] | {"mission_time_h": 4 * YEAR}
    pfd_avg, theirs = run(document, tmp_path, time_step_h=1)
    # SCRAM's trapezoids overstate each tooth by half a step times its height: 1 h in the shortest 2,190 h.
    assert pfd_avg == close(calculate(document).pfd_avg, 1 / 2190)
    ours = calculate(document, detail=True).as_dict()["cut_sets"]
    assert ours["complete"]
    assert theirs == {frozenset(map(label, cut["events"])) for cut in ours["top"]}


@needs_scram
@pytest.mark.parametrize("first_test_h", [YEAR, 4000, 20])
def test_scram_agrees_on_bypassed_channels(first_test_h, tmp_path):
    bypassed = {"test_bypass_h": 48}
    pair = group("1oo2", A | bypassed | {"first_test_h": first_test_h}, B | bypassed, beta=0.1)
    document = sif(pair, mission_time_h=2.5 * YEAR)
    assert run(document, tmp_path, time_step_h=1)[0] == close(calculate(document).pfd_avg, 1 / 2190)


@needs_scram
def test_with_no_test_in_the_mission_scram_agrees_to_its_printed_digits(tmp_path):
    document = sif(series(A, B | STROKED), mission_time_h=1000)
    assert run(document, tmp_path, time_step_h=10)[0] == close(calculate(document).pfd_avg, 1e-5)


def test_labels_keep_the_names_and_identifiers_stay_distinct():
    events = list(ElementTree.fromstring(open_psa(MODELS["awkward names"])).iter("define-basic-event"))
    assert [event.findtext("label") for event in events] == AWKWARD
    assert len({event.get("name").lower() for event in events}) == len(AWKWARD)


def test_characters_that_xml_cannot_hold_are_replaced():
    model = ElementTree.fromstring(open_psa(sif(series(element("A\x00\n\ud800")))).encode())
    assert model.findtext(".//define-basic-event/label") == "A\ufffd\ufffd\ufffd"


def test_a_1oo2d_group_is_refused_with_the_reason():
    with pytest.raises(MethodNotApplicable, match="switch-over of a 1oo2D group, as in Logic"):
        open_psa(sif(voted("1oo2D", 0.02) | {"name": "Logic"}))
