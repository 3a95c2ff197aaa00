"""Model fields for the quantities of the field. Each checks its range and knows how it is shown."""

import math
from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.text import capfirst

from sildata.core import display, inputs

SILS = {level: f"SIL {level}" for level in (1, 2, 3, 4)}


class Quantity(models.FloatField):
    """A finite number that is not negative."""

    input_class: type = inputs.NumberInput
    show = staticmethod(display.number)

    def __init__(self, *args: Any, positive: bool = False, **kwargs: Any) -> None:
        self.positive = positive
        super().__init__(*args, **kwargs)

    def validate(self, value: Any, model_instance: models.Model | None) -> None:
        super().validate(value, model_instance)
        if not math.isfinite(value):
            raise ValidationError("Must be a finite number.")
        if value < 0:
            raise ValidationError("Cannot be negative.")
        if self.positive and value == 0:
            raise ValidationError("Must be more than zero.")

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        return super().formfield(*args, **{"form_class": self.input_class, **kwargs})

    def deconstruct(self) -> Any:
        # The column is a plain float, so migrations need not depend on these classes.
        name, _, args, kwargs = super().deconstruct()
        return name, "django.db.models.FloatField", args, kwargs


class Hours(Quantity):
    input_class = inputs.DurationInput
    show = staticmethod(display.duration)  # type: ignore[assignment]


class Share(Quantity):
    input_class = inputs.PercentInput
    show = staticmethod(display.percent)  # type: ignore[assignment]

    @property
    def is_beta(self) -> bool:
        return self.name.startswith("beta")

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        return super().formfield(*args, is_beta=self.is_beta, **kwargs)

    def validate(self, value: Any, model_instance: models.Model | None) -> None:
        super().validate(value, model_instance)
        if value > 1:
            raise ValidationError("Cannot be more than 100% (a share of 1).")


def label_of(field: models.Field) -> str:
    label = str(field.verbose_name)
    # A capital λ or β means something else.
    return capfirst(label) if label[0].isascii() else label


def show_value(field: models.Field, value: Any) -> str:
    """A stored value as users read it."""
    if value is None or value == "":
        return display.MISSING
    if hasattr(field, "show"):
        return field.show(value)
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(field, models.DateTimeField):
        # The change log holds it as text.
        moment = field.to_python(value).astimezone(timezone.get_current_timezone())
        return moment.strftime("%Y-%m-%d %H:%M:%S %Z" if moment.second else "%Y-%m-%d %H:%M %Z")
    choices: Mapping[Any, Any] = dict(field.flatchoices)
    return str(choices.get(value, value))
