"""Form fields that take a quantity in the unit users think in."""

import re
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
    widget = PercentWidget
    default_error_messages = {"invalid": "Enter a percentage, such as 90."}

    def to_python(self, value: Any) -> Any:
        percent = super().to_python(value.strip().removesuffix("%") if isinstance(value, str) else value)
        return None if percent is None else units.scale(percent, over=100)

    def prepare_value(self, value: Any) -> Any:
        return _exactly(units.scale(value, times=100)) if isinstance(value, float) else value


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
