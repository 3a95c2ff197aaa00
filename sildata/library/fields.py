from collections.abc import Callable
from typing import Any

from django.db import models

from sildata.core.display import MISSING


class Rows(models.JSONField):
    """A list of like objects, which the change log shows in words."""

    def __init__(self, *args: Any, describe: Callable[[Any], str] = str, **kwargs: Any) -> None:
        self.describe = describe
        super().__init__(*args, **{"default": list, "blank": True, **kwargs})

    def show(self, rows: list[Any]) -> str:
        return "; ".join(map(self.describe, rows)) or MISSING

    def deconstruct(self) -> Any:
        name, _, args, kwargs = super().deconstruct()
        return name, "django.db.models.JSONField", args, kwargs
