"""Every architecture in section 3 of "Formulas SILcet 4.0", written as the docs say."""

import math

import pytest

from calculations.engine import DocumentError, calculate
from tests.calculations.engine.documents import YEAR, close, element, group, sif, single, voted

RATE = 1e-10
X = RATE * YEAR


def legs(vote, count):
    return [voted(vote, 0, f"L{number}-", lambda_du=RATE) for number in range(count)]


def m_oo_n(m, n):
    k = n - m + 1
    return pytest.param(
        voted(f"{m}oo{n}", lambda_du=RATE), n - m, math.comb(n, k) * X**k / (k + 1), id=f"{m}oo{n}"
    )


@pytest.mark.parametrize(
    ("subsystem", "tolerance", "pfd"),
    [
        *(m_oo_n(m, n) for n in range(1, 6) for m in range(1, n + 1)),
        m_oo_n(1, 6),
        m_oo_n(20, 32),
        pytest.param(voted("1oo2D", lambda_du=RATE), 1, X**2 / 3, id="1oo2D"),
        pytest.param(
            group("1oo2", element("A", RATE), element("B", 3 * RATE), beta=0), 1, X**2, id="1oo2div"
        ),
        pytest.param(group("2oo2", element("A", RATE), element("B", 3 * RATE)), 0, 2 * X, id="2oo2div"),
        pytest.param(group("2oo2", *legs("1oo2", 2)), 1, 2 * X**2 / 3, id="1oo2R"),
        pytest.param(group("5oo5", *legs("1oo2", 5)), 1, 5 * X**2 / 3, id="5x1oo2"),
        pytest.param(group("1oo2", *legs("2oo2", 2), beta=0), 1, 4 * X**2 / 3, id="2oo2S"),
    ],
)
def test_each_has_its_published_fault_tolerance_and_its_leading_term(subsystem, tolerance, pfd):
    result = calculate(sif(subsystem))
    assert result.pfd_avg == close(pfd, 1e-4)
    assert (result.subsystems[0].fault_tolerance, result.sil.architecture) == (
        tolerance,
        min(tolerance + 2, 4),
    )


def custom(table, vote="2oo3"):
    return sif(voted(vote, 0.1), beta_scaling="custom", beta_table=table)


def test_a_company_table_needs_no_entry_for_1oo2_and_1oo2d_takes_that_of_1oo2():
    assert calculate(custom({"2oo3": 2}, "1oo2")).pfd_avg == calculate(sif(voted("1oo2", 0.1))).pfd_avg
    assert calculate(custom({"1oo2": 2}, "1oo2D")).pfd_avg == close(
        calculate(sif(voted("1oo2D", 0.2))).pfd_avg
    )


@pytest.mark.parametrize(
    ("document", "path"),
    [
        (custom(None), "beta_table"),
        (custom([1.5]), "beta_table"),
        (custom({"2oo3": 1.5}) | {"beta_scaling": "pds"}, "beta_table"),
        (custom({"1oo3": 0.5}), "subsystems[0].vote"),
        (custom({"2003": 1.5}), "beta_table.2003"),
        (custom({"2oo2": 1.5}), "beta_table.2oo2"),
        *((custom({"2oo3": bad}), "beta_table.2oo3") for bad in (0, -1, math.nan, "1.5", None)),
        (single() | {"repair_philosophy": "never"}, "repair_philosophy"),
        (sif(voted("1oo1") | {"lambda_systematic": -1e-7}), "subsystems[0].lambda_systematic"),
        (sif(voted("1oo1") | {"custom_multiplier": 0.1}), "subsystems[0].custom_multiplier"),
        (single(random_share=1.1), "subsystems[0].members[0].random_share"),
        (single(systematic_factor=2), "subsystems[0].members[0].random_share"),
        (single(random_share=0.5, systematic_factor=0), "subsystems[0].members[0].systematic_factor"),
    ],
)
def test_bad_tables_and_method_inputs_are_refused_with_the_path(document, path):
    with pytest.raises(DocumentError) as refusal:
        calculate(document)
    assert refusal.value.path == path
