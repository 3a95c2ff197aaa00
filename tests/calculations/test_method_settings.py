"""The settings of the methods, from the plant's data to the stored result."""

import pytest
from django.core.exceptions import ValidationError

from sildata.plant.beta_table import read_beta_table
from tests.builders import (
    group,
    make_plant,
    make_record,
    make_sif,
    make_tag,
    save,
    settle,
    stale_names,
    state_of,
)

pytestmark = pytest.mark.django_db
LAMBDA_T = 8.76e-3


def test_a_plants_method_reaches_only_the_sifs_that_have_none_of_their_own():
    follows = make_sif("Follows", group("G", "1oo1", "A"))
    own = make_sif("Own", group("G", "1oo1", "A"), method="markov")
    settle()
    save(make_plant(), method="iec61508")
    assert stale_names() == {"Follows"}
    settle()
    assert (state_of(follows).run.method, state_of(own).run.method) == ("iec61508", "markov")


def test_a_method_that_does_not_apply_says_why():
    make_tag("B", record=make_record("OTHER", lambda_du=5))
    sif = make_sif("S", group("Pair", "1oo2", "A, B", beta=0.1), method="markov")
    settle()
    assert state_of(sif).status == "failed"
    assert "Pair" in state_of(sif).problems[0]


def test_the_companys_table_scales_beta_and_its_change_reaches_only_the_sifs_that_use_it():
    voted = group("G", "2oo3", "A, B, C", beta=0.1)
    sif, _ = make_sif("Custom", voted, beta_scaling="custom", method="iec61508"), make_sif("Plain", voted)
    settle()
    assert state_of(sif).status == "incomplete"
    save(make_plant(), beta_table="1oo3: 0,5; 2OO3 = 3")
    assert stale_names() == {"Custom"}
    settle()
    assert state_of(sif).run.pfd_avg == pytest.approx(0.3 * LAMBDA_T / 2 + (0.7 * LAMBDA_T) ** 2)


@pytest.mark.parametrize(
    "typed", ["1.5", "2oo3", "2oo3: 1; 2oo3: 2", "2oo2: 1", "3oo2: 1", "2oo3: 0", "2oo3: 1 x"]
)
def test_a_bad_table_is_refused(typed):
    with pytest.raises(ValidationError):
        read_beta_table(typed)


def test_a_tags_application_factor_scales_the_systematic_part_of_its_pds_rate():
    rates = {"lambda_d": 2000, "lambda_du": 1000, "lambda_su": 500, "random_share": 0.4}
    make_tag("A", record=make_record("PDS", style="pds", **rates), systematic_factor=3.0)
    sif = make_sif("S", group("G", "1oo1", "A"), method="pds")
    settle()
    assert state_of(sif).run.pfd_avg == pytest.approx((0.4 + 0.6 * 3) * LAMBDA_T / 2)


def test_a_groups_systematic_rate_is_counted_by_the_isa_method():
    sif = make_sif("S", group("G", "1oo1", "A", lambda_systematic=2e-6), method="isa_tr84")
    settle()
    assert state_of(sif).run.pfd_avg == pytest.approx(3 * LAMBDA_T / 2)
