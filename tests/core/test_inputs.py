import pytest
from django.core.exceptions import ValidationError

from sildata.core.inputs import DurationInput, NumberInput, PercentInput


def test_a_decimal_comma_is_read():
    assert NumberInput().clean("1,2E-07") == 1.2e-7


def test_a_comma_that_could_mean_thousands_is_refused():
    with pytest.raises(ValidationError, match=r"1200 or 1\.200"):
        NumberInput().clean("1,200")


@pytest.mark.parametrize("typed", ["nan", "inf", "1e999", "two"])
def test_what_is_not_a_finite_number_is_refused(typed):
    with pytest.raises(ValidationError, match="Enter a number"):
        NumberInput().clean(typed)


def test_a_percentage_becomes_a_share():
    assert PercentInput().clean("82,5 %") == 0.825


def test_a_duration_needs_its_unit():
    assert DurationInput().clean(["18", "mo"]) == 13140
    with pytest.raises(ValidationError, match="Choose a unit"):
        DurationInput().clean(["18", ""])
