"""PFDavg as printed in makers' manuals, model-transcribed. docs/validation.md lists the inferred inputs."""

import pytest

from calculations.engine import calculate
from tests.calculations.engine.documents import YEAR, close, sif, single, voted


@pytest.mark.parametrize(("vote", "printed"), [("1oo1", 1.93e-4), ("1oo2", 1.97e-6)])
def test_rockwell_1715_um001c_table_69(vote, printed):
    module = voted(vote, 0.01, lambda_du=8.63e-9, lambda_dd=3.53e-7, test_interval_h=5 * YEAR, mttr_h=10)
    assert calculate(sif(module | {"beta_d": 0.01}), "iec61508").pfd_avg == close(printed, 0.005)


@pytest.mark.parametrize(("coverage", "years", "printed"), [(0.699, 1, 2.73e-3), (0.44, 5, 5.56e-3)])
def test_jumo_dtrans_t06_with_imperfect_tests(coverage, years, printed):
    rates = {"lambda_du": 1.581e-7, "lambda_dd": 2.0888e-6, "mttr_h": 72}
    document = single(**rates, test_coverage=coverage, test_interval_h=years * YEAR)
    assert calculate(document, "iec61508").pfd_avg == close(printed, 0.005)


def test_rockwell_1756_um013b_table_8_whose_detected_failures_trip():
    document = single(lambda_du=3.80996e-10, lambda_dd=4.48899e-7, test_interval_h=10 * YEAR, mttr_h=8)
    document["subsystems"][0]["vote"] = "1oo1D"
    assert calculate(document, "iec61508").pfd_avg == close(1.66876e-5, 0.005)
