"""What the closed-form methods have in common: a sheet for each subsystem, and their sum."""

from collections.abc import Callable, Iterator

from ..errors import MethodNotApplicable
from ..model import Element, Group, Node, Sif
from ..wording import about, listed
from .base import Figures, Measures
from .channels import Channel, block_of, channel_of, is_chain, parts_in_series, refuse_fixed_pfd
from .sheet import Sheet
from .terms import ZERO, Term, total

PFD, PFH = "PFDavg", "PFH"
# Expressions by the symbol of the figure that they give.
Terms = dict[str, Term]

# Above this, 1 − exp(−λt) is no longer close to λt.
_LINEAR_LIMIT = 0.2


def fill_sheets(sif: Sif, formula: Callable[[Sheet, Group], Terms], kind: type[Sheet] = Sheet) -> list[Sheet]:
    if late := listed(e.tag for e in sif.elements if e.first_test_h > e.test_interval_h * (1 + 1e-9)):
        raise MethodNotApplicable(
            f"The first proof test of {late} comes after more than one interval, which no formula allows."
        )
    sheets = [kind(sif, subsystem) for subsystem in sif.subsystems]
    for sheet in sheets:
        for symbol, term in formula(sheet, sheet.subsystem).items():
            sheet.results[symbol] = sheet.let(symbol, sheet.subsystem, term).value
    return sheets


def in_series(sheet: Sheet, parts: list[Node], formula: Callable[[Sheet, Node], Terms]) -> Terms:
    """The sum of each figure that every part has."""
    if len(parts) == 1:
        return formula(sheet, parts[0])
    lines = [
        {key: term if term is ZERO else sheet.let(key, p, term) for key, term in formula(sheet, p).items()}
        for p in parts
    ]
    return {key: total(line[key] for line in lines) for key in lines[0] if all(key in line for line in lines)}


def by_blocks(
    single: Callable[[Sheet, Element], Terms], voted: Callable[[Sheet, Group, Channel], Terms]
) -> Callable[[Sheet, Group], Terms]:
    """A subsystem's formula, from those for one element and for a group of like channels."""

    def part(sheet: Sheet, node: Node) -> Terms:
        group, channel = block_of(node)
        if group is None:
            return single(sheet, channel[0])
        refuse_constant_terms(group)
        return voted(sheet, group, channel)

    return lambda sheet, subsystem: in_series(sheet, parts_in_series(subsystem), part)


def refuse_constant_terms(group: Group) -> None:
    refuse_fixed_pfd(group)
    if any(element.test_bypass_h for element in group.elements):
        raise MethodNotApplicable(
            f"This method has no term for a bypass inside a redundant group, as in {group.name}."
        )


def refuse_diagnostic(group: Group) -> None:
    if group.vote.diagnostic:
        raise MethodNotApplicable(f"This method has no formula for 1oo2D voting, as in {group.name}.")


def add_up(sif: Sif, sheets: list[Sheet]) -> Figures:
    without_pfh = listed(sheet.subsystem.name for sheet in sheets if PFH not in sheet.results)
    if without_pfh and not sif.low_demand:
        raise MethodNotApplicable(
            f"A SIF in this mode is judged on PFH, and this method has no PFH formula for {without_pfh}."
        )
    return Figures(
        total=_measures(sheets),
        subsystems=tuple(_measures([sheet]) for sheet in sheets),
        warnings=(
            *_warnings(sheets),
            *about(
                (element.tag for element in sif.elements if element.test_bypass_h and not sif.low_demand),
                "PFH does not count demands that arrive while {} is bypassed for testing.",
            ),
        ),
    )


def sum_of(symbol: str, sheets: list[Sheet]) -> float:
    """Capped at 1: the formulas know no bound, and far outside their range they overflow."""
    return min(sum(sheet.results[symbol] for sheet in sheets), 1.0)


def _measures(sheets: list[Sheet]) -> Measures:
    has_pfh = all(PFH in sheet.results for sheet in sheets)
    return Measures(sum_of(PFD, sheets), sum_of(PFH, sheets) if has_pfh else None)


def _channels(node: Node) -> Iterator[Channel]:
    for part in parts_in_series(node):
        for member in (part,) if isinstance(part, Element) else part.members:
            yield from (channel_of(member),) if is_chain(member) else _channels(member)


def _warnings(sheets: list[Sheet]) -> list[str]:
    def exposure(sheet: Sheet, element: Element) -> float:
        return sheet.du(element).value * (sheet.covered_h(element).value + sheet.uncovered_h(element).value)

    return about(
        (
            element.tag
            for sheet in sheets
            for channel in _channels(sheet.subsystem)
            if sum(exposure(sheet, part) for part in channel) > _LINEAR_LIMIT
            for element in channel
        ),
        f"λDU·T is above {_LINEAR_LIMIT} for {{}}, with T weighted by test coverage. The formulas hold only "
        "for small values: use the time-dependent method.",
    )


def common_assumptions(sif: Sif, *, bypass: bool = True) -> list[str]:
    elements = sif.elements
    return [
        *about(
            (e.tag for e in elements if e.first_test_h != e.test_interval_h),
            "No credit is taken for the staggered proof tests of {}.",
        ),
        *about(
            (e.tag for e in elements if e.partial_coverage),
            "For {}, the equations are extended to partial tests: the share of λDU that these cover counts "
            "with the partial-test interval in place of the proof-test interval.",
        ),
        *about(
            (e.tag for e in elements if e.test_bypass_h and bypass),
            "The bypass time divided by the proof-test interval is added to the PFDavg of {}.",
        ),
        *about(sif.shared_tags, "Every subsystem or redundant group that uses {} counts it in full."),
    ]


def weighted_interval(sif: Sif) -> list[str]:
    return about(
        (element.tag for element in sif.elements if element.test_coverage < 1),
        "For the imperfect proof test of {}, the test interval T is replaced by C·T + (1 − C)·L.",
    )
