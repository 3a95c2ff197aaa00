"""Numbers that remember how they were made, so that the equation shown is the equation calculated."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable
from functools import reduce

_ATOM, _POWER, _PRODUCT, _SUM = range(4)
_BINDING = {"^": _POWER, "·": _PRODUCT, "/": _PRODUCT, " + ": _SUM, " − ": _SUM}


class Term:
    """A plain number (no `sign`), a named one (`sign` is its symbol), or `sign` applied to two operands."""

    __slots__ = ("operands", "sign", "value")

    def __init__(self, value: float, sign: str = "", operands: tuple[Term, ...] = ()) -> None:
        self.value = value
        self.sign = sign
        self.operands = operands

    def __add__(self, other: Term) -> Term:
        return Term(self.value + other.value, " + ", (self, other))

    def __rsub__(self, other: float) -> Term:
        return Term(other - self.value, " − ", (Term(other), self))

    def __sub__(self, other: Term) -> Term:
        return Term(self.value - other.value, " − ", (self, other))

    def __mul__(self, other: Term) -> Term:
        # Zero times an overflow is still zero.
        return Term(self.value and other.value and self.value * other.value, "·", (self, other))

    def __rmul__(self, other: int) -> Term:
        return self if other == 1 else Term(float(other)) * self

    def __truediv__(self, other: Term | int) -> Term:
        divisor = other if isinstance(other, Term) else Term(other)
        return Term(self.value / divisor.value, "/", (self, divisor))

    def __pow__(self, exponent: Term | int) -> Term:
        power = exponent if isinstance(exponent, Term) else Term(exponent)
        if power.value == 1:
            return self
        try:
            value = self.value**power.value
        except OverflowError:
            value = math.inf
        return Term(value, "^", (self, power))

    def text(self, *, numbers: bool) -> str:
        if not self.operands:
            return self.sign if self.sign and not numbers else f"{self.value:.6G}"
        (left, right), binding = self.operands, self.binding
        # a/b·c is correct, but is misread.
        close_left = left.binding > binding or (left.binding == binding and left.sign in ("^", "/"))
        close_left |= numbers and self.sign == "^" and "E" in left.text(numbers=True)
        close_right = right.binding > binding or (right.binding == binding and self.sign not in ("·", " + "))
        close_right |= self.sign == "·" and right.sign == "/" and bool(right.operands)
        return self.sign.join(
            f"({term.text(numbers=numbers)})" if close else term.text(numbers=numbers)
            for term, close in ((left, close_left), (right, close_right))
        )

    @property
    def binding(self) -> int:
        return _BINDING[self.sign] if self.operands else _ATOM


ZERO = Term(0.0)


def total(terms: Iterable[Term]) -> Term:
    """ZERO stands for a term that does not exist, and is left out."""
    present = [term for term in terms if term is not ZERO]
    return reduce(operator.add, present) if present else ZERO


def product(terms: Iterable[Term]) -> Term:
    return reduce(operator.mul, terms)


def geometric_mean(terms: list[Term]) -> Term:
    return product(terms) ** (Term(1) / len(terms))
