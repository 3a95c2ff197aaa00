"""How numbers are written on pages and in reports. Inputs keep every digit; results show two."""

from collections.abc import Mapping

from sildata.core import units

MISSING = "–"


def number(value: float | None) -> str:
    """An input, as entered."""
    if value is None:
        return MISSING
    if value == 0 or 1e-3 <= abs(value) < 1e12:
        return f"{value:.12g}"
    digits, exponent = f"{value:.11E}".split("E")
    return f"{digits.rstrip('0').rstrip('.')}E{exponent}"


def sci(value: float | None, limit: float | None = None) -> str:
    """A result, to two digits. More where rounding would carry it onto a SIL boundary or `limit`."""
    if value is None:
        return MISSING
    if value == 0:
        return "0"
    for decimals in range(1, 6):
        text = f"{value:.{decimals}E}"
        shown = float(text)
        boundary = float(f"1E{text.split('E')[1]}")
        in_its_band = boundary >= 1 or (shown < boundary) == (value < boundary)
        if in_its_band and _side(shown, limit) == _side(value, limit):
            break
    return text


def limit(value: float) -> str:
    """A target, in the notation of the results but with every digit that it has."""
    digits, exponent = f"{value:.11E}".split("E")
    return f"{digits.rstrip('0').ljust(3, '0')}E{exponent}" if value else "0"


def target(parts: Mapping[str, float]) -> str:
    """A SIF document's `target`."""
    forms = {"pfd": "PFDavg ≤ {}", "pfh": "PFH ≤ {}/h", "spurious_trip_rate": "spurious trips ≤ {}/h"}
    level = [f"SIL {parts['sil']}"] if "sil" in parts else []
    return (
        ", ".join(level + [form.format(limit(parts[key])) for key, form in forms.items() if key in parts])
        or MISSING
    )


def _side(value: float, limit: float | None) -> int:
    return 0 if limit is None else (value > limit) - (value < limit)


def rounded(value: float | None) -> str:
    """A factor or a number of years, to two digits, never rounded up: more is better for these."""
    if value is None:
        return MISSING
    digits, exponent = f"{value:.9E}".split("E")
    floor = float(f"{digits[:3]}E{exponent}")
    if not 0.01 <= floor < 1e7:
        return sci(floor)
    return f"{floor:,.0f}" if floor >= 10 else f"{floor:#.2g}"


def percent(share: float | None) -> str:
    """An input share, as entered."""
    return MISSING if share is None else f"{number(units.scale(share, times=100))}%"


def portion(share: float | None) -> str:
    """A calculated share of a whole."""
    if share is None:
        return MISSING
    if 0 < share < 0.001:
        return "<0.1%"
    if 0.999 < share < 1:
        return ">99.9%"
    return f"{share:.1%}" if 0 < share < 0.1 or 0.99 < share < 1 else f"{share:.0%}"


def duration(hours: float | None) -> str:
    if hours is None:
        return MISSING
    count, unit = units.split_hours(hours)
    name = units.DURATION_NAMES[unit]
    return f"{number(count)} {name[:-1] if count == 1 else name}"


def sil(level: int | None) -> str:
    if level is None:
        return "Not assessed"
    return f"SIL {level}" if level else "No SIL"
