"""Slips of unit, in every style and by every way in. Rates are illustrative."""

import pytest
from django.db.models import QuerySet

from sildata.library import flags, rows
from sildata.library.models import Policy, Record, Revision
from tests.builders import make_source
from tests.exchange.sheets import counts, errors, load
from tests.library.helpers import enter, flag_kinds, mode, refusal
from tests.pages import submit, text

pytestmark = pytest.mark.django_db
FIT = {"unit": "FIT", "lambda_du": 100}
HEADER = "record,mode,unit,mean,failures,exposure,counts_as\n"


@pytest.mark.parametrize(
    ("values", "field", "words"),
    [
        ({"unit": "FIT", "lambda_du": 3.2e-6}, "lambda_du", "too low"),
        ({"modes": [mode("A", 3.2e-6, unit="FIT")]}, "modes", "too low"),
        ({"modes": [mode("A", 1), mode("B", 3.2e-6, "safe", unit="FIT")]}, "modes", "Row 2, mean"),
        ({"modes": [mode("A", 1), mode("B", 3, "non_critical", unit="1/h")]}, "modes", "too high"),
        ({"modes": [mode("A", None, failures=0, exposure=1e15)]}, "modes", "too low"),
        ({"samples": [{"installation": "A", "failures": 0, "hours": 1e15}]}, "samples", "too low"),
        ({"unit": "FIT", "lambda_d": 1, "coverage_d": 0.999999}, "lambda_d", "too low"),
        ({"modes": [mode("A", 3.2, unit="FIT", failures=3, exposure=1e6)]}, "modes", "times off"),
        ({"modes": [mode("A", 3000, lower=1, upper=9, unit="FIT")]}, "modes", "between the bounds"),
        ({"modes": [mode("Stuck", 1), mode("STUCK", 2)]}, "modes", "listed twice"),
        ({**FIT, "du_sd": 50_000}, "du_sd", "too large for a mean of 100. Give both in the same unit: FIT"),
        ({**FIT, "du_sd": 0.05}, "du_sd", "too small for a mean of 100"),
        ({**FIT, "du_sd": 5e-8, "distribution": "lognormal"}, "du_sd", "too small"),
        ({"modes": [mode("A", 2, sd=2000)]}, "modes", "Row 1, sd: A standard deviation of 2000 is too large"),
        (
            {"modes": [mode("A", 2, sd=2e-6)]},
            "modes",
            "Row 1, sd: A standard deviation of 2E-06 is too small",
        ),
    ],
)
def test_a_slip_of_unit_is_refused_and_named(values, field, words):
    message = refusal(**values)[field]
    assert words in message and "gamma" not in message


def test_the_page_the_api_and_an_import_refuse_the_same_row(login, api, tmp_path):
    source, words = make_source(), "3.2E-06 FIT is too low"
    row = {"mode": "Stuck", "unit": "FIT", "mean": 3.2e-6, "counts_as": "dangerous", "coverage": 0}
    typed = {f"rows-0-{name}": value for name, value in row.items()}
    assert words in text(
        submit(login("engineer"), "/records/new/?style=oreda", code="R", source=source.pk, **typed)
    )
    body = {"code": "R", "source": source.code, "modes": [row]}
    assert words in api("engineer").post("/api/v1/records/", body, format="json").json()["modes"][0]
    (tmp_path / "failure_modes.csv").write_text(f"{HEADER}R,Leak,FIT,50,,,DU\nR,Stuck,FIT,3.2e-6,,,DU\n")
    message = errors(load(tmp_path, source=source.code))
    assert words in message and "row 3" in message
    assert not Record.objects.exists()


@pytest.mark.parametrize(("mean", "kinds"), [(1, []), (0.2, ["figures"]), (40, ["figures"])])
def test_a_mean_ten_times_off_its_own_count_is_flagged(mean, kinds):
    enter(modes=[mode("A", mean, failures=3, exposure=1e6)])
    assert flag_kinds("R") == kinds


def test_a_row_that_an_earlier_release_took_is_flagged_and_stays_usable(login, tmp_path):
    revision = enter(modes=[mode("Stuck", 3.2, unit="FIT")])
    stored = rows.clean_mode(mode("Stuck", 3.2, unit="FIT", failures=3, exposure=1e6))
    QuerySet(Revision).filter(pk=revision.pk).update(modes=[stored])
    Policy.objects.update(flags_as_of="")
    flags.follow_calendar()
    assert flag_kinds("R") == ["figures"]
    (tmp_path / "failure_modes.csv").write_text(f"{HEADER}R,Stuck,FIT,3.2,3,1000000,DU\n")
    assert counts(load(tmp_path))["failure_modes"] == (0, 0, 1)
    client, url = login("approver"), f"/records/{revision.record_id}/edit/"
    assert submit(client, url, code="RENAMED", reason="Tidying").status_code == 302
    assert submit(client, url, reason="Unit", **{"rows-0-mean": "3200"}).status_code == 302
    assert Record.objects.get(code="RENAMED").draft.du_per_h == pytest.approx(3.2e-6)
