"""Form fields that take a quantity in the unit users think in."""

import math
import re
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from sildata.core import display, units


class NumberInput(forms.FloatField):
    """Plain text, since a browser's number box changes its value under the mouse wheel."""

    widget = forms.TextInput
    default_error_messages = {"invalid": "Enter a number, such as 0.25 or 1.2E-07."}

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str) and "," in value:
            if re.fullmatch(r"[1-9]\d{0,2},\d{3}", value.strip()):
                whole, decimal = value.replace(",", ""), value.replace(",", ".")
                raise ValidationError(f"This could mean {whole} or {decimal}. Type the one you mean.")
            value = value.replace(",", ".")
        return super().to_python(value)

    def prepare_value(self, value: Any) -> Any:
        return _exactly(value) if isinstance(value, float) else value


class PercentWidget(forms.TextInput):
    template_name = "core/widgets/percent.html"


class PercentInput(NumberInput):
    """A number that could be a share of 1, such as 0.9, counts only with its % sign."""

    widget = PercentWidget
    default_error_messages = {"invalid": "Enter a percentage, such as 90."}

    def __init__(self, *, is_beta: bool = False, **kwargs: Any) -> None:
        self.is_beta = is_beta
        super().__init__(**kwargs)

    def to_python(self, value: Any) -> Any:
        typed = "" if value is None else str(value).strip()
        text = typed.removesuffix("%").strip()
        percent = super().to_python(text)
        if percent is None or not math.isfinite(percent):
            return percent
        if text == typed and units.could_be_share(percent, is_beta=self.is_beta):
            small, large = f"{display.number(percent)}%", display.percent(percent)
            raise ValidationError(f"Is this {small} or {large}? Type the one you mean, with its % sign.")
        return float(Decimal(text.replace(",", ".")) / 100) if percent else 0.0

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, float):
            return value
        # In decimal, since a float may not have the digits to hold a hundred times another.
        percent = Decimal(repr(value)) * 100
        text = display.number(float(percent))
        text = text if Decimal(text) == percent else str(percent.normalize())
        return f"{text}%" if units.could_be_share(float(percent), is_beta=self.is_beta) else text


class DurationWidget(forms.MultiWidget):
    template_name = "core/widgets/duration.html"
    use_fieldset = False

    def __init__(self) -> None:
        choices = {"": "unit…", **units.DURATION_NAMES}
        super().__init__(
            {
                "": forms.TextInput({"class": "form-control", "inputmode": "decimal"}),
                "unit": forms.Select({"class": "form-select", "aria-label": "Unit"}, list(choices.items())),
            }
        )

    def decompress(self, value: float | None) -> list[str]:
        if value is None:
            return ["", ""]
        count, unit = units.split_hours(float(value))
        return [_exactly(count), unit]

    def id_for_label(self, id_: str) -> str:
        return f"{id_}_0"


class DurationInput(forms.Field):
    widget = DurationWidget

    def to_python(self, value: Any) -> float | None:
        text, unit = value
        count = NumberInput(required=False).clean((text or "").strip())
        if count is None:
            return None
        if unit not in units.HOURS_IN:
            raise ValidationError("Choose a unit: hours, days, months or years.")
        return units.to_hours(count, unit)


def _exactly(value: float) -> str:
    """Text that reads back as the same number, so that saving an untouched form changes nothing."""
    text = display.number(value)
    return text if float(text) == value else repr(value)
