"""Numbers as people type them: 1,2E-07, 1.2×10⁻⁷, 8 760."""

import re
from collections.abc import Callable
from decimal import Decimal

SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
PLAIN_SIGNS = str.maketrans("−–‑\xa0\u202f\u2009’％", "---   '%")
NUMBER = re.compile(
    r"(?P<sign>[+-]?)(?:10\s*\^\s*\(?(?P<power>[+-]?\d{1,3})\)?"
    r"|(?P<digits>\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?(?![\d/])|[.,]?\d[\d.,]*)"
    r"(?:\s*(?:[eE]\s*|[×xX*·⋅]\s*10\s*(?:\^|\*\*|(?=-)))\(?(?P<exponent>[+-]?\d{1,3})\)?)?)"
    r"\s*(?P<rest>.*)",
    re.DOTALL,
)
EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


def plain(text: str) -> str:
    raised = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda match: f"^{match[0].translate(SUPERSCRIPTS)}", text)
    return raised.translate(PLAIN_SIGNS)


def split_number(text: str, decimal_mark: Callable[[str], str]) -> tuple[Decimal, str]:
    """The number and what follows it. `decimal_mark` is asked only about a number such as 1,200."""
    match = NUMBER.fullmatch(plain(text))
    if not match:
        raise ValueError(f"“{text}” is not a number.")
    if match["power"]:
        return Decimal(f"{match['sign']}1e{match['power']}"), match["rest"]
    digits = re.sub("[ ']", "", match["digits"])
    mark = _mark_of(match) or (decimal_mark(digits) if EITHER_WAY.fullmatch(digits) else ".")
    whole, _, fraction = digits.partition(mark)
    if not re.fullmatch(r"\d*|[1-9]\d{0,2}(?:[.,]\d{2,3})*[.,]\d{3}", whole) or re.search(r"\D", fraction):
        raise ValueError(f"“{text}” is not a number.")
    number = f"{match['sign']}{re.sub('[.,]', '', whole) or 0}.{fraction or 0}e{match['exponent'] or 0}"
    return Decimal(number), match["rest"]


def shown_mark(text: str) -> str:
    """The decimal mark that this cell proves its file to use, if any."""
    match = NUMBER.fullmatch(plain(text))
    return _mark_of(match) if match and match["digits"] else ""


def _mark_of(match: re.Match[str]) -> str:
    marks = re.findall("[.,]", match["digits"])
    if len(marks) > 1 and len(set(marks)) == 1:
        return "," if marks[0] == "." else "."
    # Nobody writes a thousands separator before an exponent or a percent sign.
    if EITHER_WAY.fullmatch(match["digits"]) and not match["exponent"] and match["rest"] != "%":
        return ""
    return marks[-1] if marks else ""


def write_number(value: float) -> str:
    """The shortest spelling that reads back as the same float, and that no one can take for thousands."""
    text = repr(float(value)).removesuffix(".0")
    return f"{text}0" if EITHER_WAY.fullmatch(text) else text
