"""Where the engine refuses a SIF, pages name the tag or group and not a path into its document."""

from datetime import date

import pytest

from calculations.operated.results import Inputs
from calculations.planning.proposal import propose
from calculations.planning.services import options_of
from sildata.plant.models import Tag
from tests.builders import group, make_sif, make_tag, save, settle, state_of
from tests.pages import submit, text

pytestmark = pytest.mark.django_db
TOO_OFTEN = "Tag XV: Proof-test interval: The mission has more than the limit"


@pytest.fixture
def sif():
    make_tag("XV", in_service=date(2020, 1, 1))
    return make_sif("S", group("Valves", "1oo2", "A, XY + XV", beta=0.1))


def test_a_trial_names_the_tag(login, sif):
    row = f"tag{Tag.objects.get(name='XV').pk}"
    typed = {f"{row}-test_interval_h": "0.05", f"{row}-test_interval_h_unit": "h"}
    assert TOO_OFTEN in text(submit(login("viewer"), f"/sifs/{sif.pk}/what-if/?each", **typed))


def test_a_failed_sif_its_follow_up_and_a_plan_name_the_tag(sif):
    save(Tag.objects.get(name="XV"), test_interval_h=0.05)
    settle()
    (planned,) = propose(options_of(sif.plant))["sifs"]
    operated = Inputs([sif.pk], date(2021, 1, 1)).result(sif.pk)
    for problem in (state_of(sif).problems[0], planned["reasons"][0], operated["problem"]):
        assert problem.startswith(TOO_OFTEN)


def test_a_group_is_named_with_the_settings_that_would_mend_it():
    inner = group("Detectors", "2oo6", "A, B, C, D, E, F", beta=0.1)
    sif = make_sif("S", group("Top", "1oo1", "G + Detectors"), inner, beta_scaling="iec61508")
    settle()
    (problem,) = state_of(sif).problems
    assert problem.startswith("Group Detectors: Voting: There is no β multiplier for 2oo6")
    assert "_" not in problem
