"""Expected bounds are χ²(0.7, 2n + 2) / 2t, from SciPy's chi-squared distribution. Rates are illustrative."""

import pytest
from pytest import approx
from scipy import stats

from sildata.library.models import Record
from tests import builders
from tests.library.helpers import enter, mode
from tests.pages import text

pytestmark = pytest.mark.django_db


def counted(name, failures, hours, **more):
    return mode(name, None, failures=failures, exposure=hours, **more)


def in_each_style(failures, hours):
    fit = (failures or 0.5) / hours * 1e9
    return {
        "field": {"samples": [{"installation": "A", "failures": failures, "hours": hours}]},
        "oreda": {"modes": [counted("Fail to close", failures, hours)]},
        "certificate": {"unit": "FIT", "lambda_du": fit, "du_failures": failures},
        "pds": {"unit": "FIT", "lambda_d": 2 * fit, "coverage_d": 0.5, "du_failures": failures},
    }


@pytest.mark.parametrize(("failures", "hours", "fit"), [(0, 1e6, 1204), (1, 1e6, 2439), (3, 2.5e6, 1905)])
def test_counted_failures_have_the_chi_squared_bound_in_every_style(login, failures, hours, fit):
    client = login("viewer")
    for style, values in in_each_style(failures, hours).items():
        revision = enter(style, **values)
        assert revision.figures.bounds[1] == approx(stats.chi2.ppf(0.7, 2 * failures + 2) / (2 * hours))
        shown = f"{fit / 1000} per 10⁶ h" if style == "oreda" else f"{fit} FIT"
        assert f"70% upper bound {shown}" in text(client.get(revision.get_absolute_url()))


def test_the_bound_reaches_the_pfd_of_a_sif_although_the_revision_does_not_store_it():
    revision = enter("REC", **in_each_style(0, 1e6)["field"])
    # As release 0.1.0 stored it.
    assert set(revision.derived) == {"rates", "no_effect", "pfd_fixed", "uncertainty", "steps"}
    assert revision.derived["uncertainty"] == approx({"gamma_shape": 0.5})
    sif = builders.make_sif("S", builders.group("G", "1oo1", "XV-1"))
    builders.settle()
    assert builders.state_of(sif).run.result["uncertainty"]["at_70"] == approx(1204e-9 * 8760 / 2, rel=5e-3)


def test_modes_of_one_population_are_counted_together():
    figures = enter(modes=[counted("Stuck", 1, 2.5e6), counted("Slow", 2, 2.5e6)]).figures
    assert figures.bounds[1] * 1e9 == approx(1905, abs=0.5)


def test_many_failures_of_a_rare_mode_do_not_narrow_the_bound_of_another():
    figures = enter(modes=[counted("Rare", 100, 1e11), counted("Unseen", 0, 1e6)]).figures
    assert figures.bounds[1] * 1e9 > 1204


def test_a_stated_spread_keeps_its_own_percentile():
    figures = enter(**in_each_style(1, 1e6)["field"], gamma_shape=4).figures
    assert figures.bounds[1] == approx(stats.gamma(4, scale=1e-6 / 4).ppf(0.7))


def test_a_record_without_bounds_names_the_mode_that_lacks_a_spread(login, api):
    enter(modes=[mode("Fail to close", 2, sd=1), mode("Delayed operation", 1)])
    record, words = Record.objects.get(), "number of failures is given for Delayed operation."
    assert words in text(login("viewer").get(record.get_absolute_url()))
    derived = api("viewer").get(f"/api/v1/records/{record.pk}/").json()["approved"]["derived"]
    assert derived["bounds"] is None and words in derived["no_bounds"]
