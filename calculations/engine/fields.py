"""Reads the values of one JSON object, and refuses a bad one with the path to it."""

import difflib
from collections.abc import Collection
from numbers import Real
from typing import Any, NoReturn, TypeVar

from .errors import DocumentError
from .limits import MAX_DURATION_H, MAX_RATE, MAX_TEXT_LENGTH, MIN_DURATION_H

Default = TypeVar("Default")


class Fields:
    """A key whose value is null counts as left out."""

    def __init__(self, data: object, path: str, kind: str, keys: Collection[str]) -> None:
        if not isinstance(data, dict):
            raise DocumentError(path, f"Expected {kind} as a JSON object, not {_shown(data)}.")
        self.data: dict[str, Any] = data
        self.path = path
        for key in data:
            if key not in keys:
                name = str(key)[:60]
                close = difflib.get_close_matches(name.lower(), keys, n=1)
                self.refuse(
                    name, f"Unknown key for {kind}." + (f" Did you mean {close[0]}?" if close else "")
                )

    def path_to(self, key: str) -> str:
        return f"{self.path}.{key}" if self.path else key

    def refuse(self, key: str, message: str) -> NoReturn:
        raise DocumentError(self.path_to(key), message)

    def has(self, key: str) -> bool:
        return self.data.get(key) is not None

    def require(self, *keys: str) -> None:
        for key in keys:
            if self.data.get(key) is None:
                self.refuse(key, "This value is required.")

    def number(self, key: str, default: Default, low: float, high: float, kind: str) -> float | Default:
        value = self.data.get(key)
        if value is None:
            return default
        is_number = type(value) in (float, int) or (isinstance(value, Real) and not isinstance(value, bool))
        # NaN fails the comparison too.
        if not (is_number and low <= value <= high):
            self.refuse(key, f"Must be {kind} from {low:g} to {high:g}, not {_shown(value)}.")
        return float(value) + 0.0

    def rate(self, key: str) -> float:
        return self.number(key, 0.0, 0, MAX_RATE, "a rate per hour")

    def share(self, key: str, default: float) -> float:
        return self.number(key, default, 0, 1, "a share")

    def hours(self, key: str, default: float) -> float:
        return self.number(key, default, 0, MAX_DURATION_H, "a number of hours")

    def period(self, key: str, default: Default) -> float | Default:
        """A number of hours that cannot be zero."""
        return self.number(key, default, MIN_DURATION_H, MAX_DURATION_H, "a number of hours")

    def whole(self, key: str, default: Default, low: int, high: int) -> int | Default:
        value = self.number(key, None, low, high, "a whole number")
        if value is None:
            return default
        if not value.is_integer():
            self.refuse(key, f"Must be a whole number from {low} to {high}, not {value}.")
        return int(value)

    def flag(self, key: str) -> bool:
        value = self.data.get(key)
        if value is not None and not isinstance(value, bool):
            self.refuse(key, f"Must be true or false, not {_shown(value)}.")
        return bool(value)

    def text(self, key: str, default: Default) -> str | Default:
        value = self.data.get(key)
        if value is None:
            return default
        if not isinstance(value, str) or not value.strip():
            self.refuse(key, f"Must be text that is not empty, not {_shown(value)}.")
        if len(value) > MAX_TEXT_LENGTH:
            self.refuse(key, f"Is longer than the limit of {MAX_TEXT_LENGTH} characters.")
        return value

    def choice(self, key: str, default: Default, choices: Collection[str]) -> str | Default:
        value = self.data.get(key)
        if value is None:
            return default
        if not isinstance(value, str) or value not in choices:
            self.refuse(key, f"Must be one of {', '.join(choices)}, not {_shown(value)}.")
        return value

    def items(self, key: str) -> list[Any]:
        value = self.data.get(key)
        if not isinstance(value, list | tuple) or not value:
            self.refuse(key, f"Must be a list with at least one entry, not {_shown(value)}.")
        return list(value)


def _shown(value: object) -> str:
    if value is None:
        return "null"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, dict):
        return "an object"
    if isinstance(value, list | tuple):
        return "a list" if value else "an empty list"
    if isinstance(value, int) and abs(value) > 10**30:
        return "a number of this size"
    return f"the text {value[:40]!r}" if isinstance(value, str) else f"{value!s:.40}"
