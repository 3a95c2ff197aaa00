"""The chains of a SIF's blocks, in series over one mission."""

import numpy as np

from ...errors import MethodNotApplicable
from ...limits import MAX_MARKOV_STATES, MAX_MARKOV_WORK
from ...model import Element, Node, Sif
from ...schedule import Array, stretch_edges
from ..availability import with_availability
from ..base import Figures, Measures
from ..channels import parts_in_series
from .chain import PIECES, Chain, state_count
from .channel import Model, model_of

_CHUNK_SIZE = 1_000_000


def evaluate(sif: Sif) -> Figures:
    sets = [parts_in_series(node) for node in (sif.root, *sif.subsystems)]
    means, defeated_h = solve(sif, sets)
    total, *subsystems = (Measures(min(pfd, 1.0), pfh) for pfd, pfh, _ in means.tolist())
    return with_availability(
        sif, Figures(total, tuple(subsystems), float(means[0, 2]), defeated_h=defeated_h)
    )


def solve(sif: Sif, sets: list[list[Node]]) -> tuple[Array, float]:
    """PFDavg, PFH and PFH without the safe state for each set of parts in series; and the hours in bypass.

    The first set holds the parts of all the others.
    """
    models = {part: _model(part, sif) for part in sets[0]}
    chains = {model: Chain(model) for model in dict.fromkeys(models.values())}
    edges_h = stretch_edges({model.schedule for model in chains}, sif.mission_time_h)
    # Widths that differ by rounding alone must share one matrix exponential.
    widths_h = np.round(np.diff(edges_h), 7)
    _check_work(list(chains.values()), edges_h, widths_h, sum(map(len, sets)))
    tests = {model: chain.tests(edges_h) for model, chain in chains.items()}
    areas, bypassed_h = np.zeros((len(sets), 3)), 0.0
    step = max(_CHUNK_SIZE // sum(len(chain.rows) + 3 * PIECES for chain in chains.values()), 1)
    for first in range(0, len(widths_h), step):
        chunk = slice(first, first + step)
        width_h = np.diff(edges_h[first : first + step + 1])
        middle_h = edges_h[:-1][chunk] + width_h / 2
        readings = {
            model: chain.advance(widths_h[chunk], tests[model][chunk]) for model, chain in chains.items()
        }
        for number, parts in enumerate(sets):
            joint, bypassed = np.zeros((3, len(width_h), PIECES)), np.zeros(len(width_h), dtype=bool)
            for model in (models[part] for part in parts):
                joint = _in_series(joint, readings[model], model.pfd_fixed)
                if model.schedule.test_bypass_h:
                    bypassed |= model.schedule.bypassed(middle_h)
            joint[0, bypassed] = 1.0
            areas[number] += joint.sum(axis=2) @ width_h
            bypassed_h += 0.0 if number else float(width_h[bypassed].sum())
    return areas / (PIECES * sif.mission_time_h), bypassed_h


def _in_series(joint: Array, readings: Array, pfd_fixed: float) -> Array:
    """Either side's failure counts only while the other side works."""
    if pfd_fixed:
        readings = readings * (1 - pfd_fixed)
        readings[0] += pfd_fixed
    both = readings * np.maximum(1 - joint[0], 0.0)
    both[0] += joint[0]
    both[1:] += joint[1:] * np.maximum(1 - readings[0], 0.0)
    return both


def _model(part: Node, sif: Sif) -> Model:
    model = model_of(part, sif)
    if not isinstance(part, Element) and state_count(model) > MAX_MARKOV_STATES:
        raise MethodNotApplicable(
            f"{part.name} needs {state_count(model):,} Markov states; the limit is {MAX_MARKOV_STATES}."
        )
    return model


def _check_work(chains: list[Chain], edges_h: Array, widths_h: Array, parts: int) -> None:
    """Estimates the multiplications, before any is made. A step in Python counts as many."""
    phases, work = len(np.unique(widths_h)), 6_000.0 * len(widths_h) * parts
    for chain in chains:
        runs = 1 + np.count_nonzero((np.diff(widths_h) != 0) | (np.diff(chain.tests(edges_h)) != 0))
        size = len(chain.rows)
        work += phases * (50 * size**3 + 3e6) + runs * (size**3 + 3e5) + len(widths_h) * size**2
        if work > MAX_MARKOV_WORK:
            raise MethodNotApplicable(
                "This many tests on a SIF of this size are beyond the limit of the Markov model. "
                "Check the test intervals and the mission time."
            )
