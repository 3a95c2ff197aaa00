"""Graphs and matrices as tables of plain values, with the chosen path or cell marked.

A cell is {text, rows, chosen, outcome}; `rows` is how many rows it spans.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from calculations.engine.targets import DEMANDS, REQUIRED_PL, ROW_OF, Matrix

Json = dict[str, Any]
Path = tuple[str, ...]

_SHORT = {"-": "–", "a": "a", "b": "b"}
KEY = "– no safety requirement; a: no SIL needed; b: one SIS is not enough."


def graph_grid(outcomes: Sequence[Sequence[str]], path: Path = (), demand: str = "") -> Json:
    leaves = {
        each: [
            _outcome(level, (each, w) == (path, demand))
            for w, level in zip(DEMANDS, outcomes[row], strict=True)
        ]
        for each, row in ROW_OF.items()
    }
    head = [_cell(name, name == demand) for name in ("Consequence", "Exposure", "Avoidance", *DEMANDS)]
    return {"head": head, "rows": _tree(leaves, path), "key": KEY}


def pl_grid(path: Path) -> Json:
    leaves = {each: [_cell(f"PL {pl}", each == path, outcome=True)] for each, pl in REQUIRED_PL.items()}
    head = [_cell(name) for name in ("Severity", "Exposure", "Avoidance", "Required")]
    return {"head": head, "rows": _tree(leaves, path), "key": ""}


def matrix_grid(matrix: Matrix, severity: str = "", likelihood: str = "") -> Json:
    rows = [
        [
            _cell(row, row == severity),
            *(_outcome(matrix.level(row, c), (row, c) == (severity, likelihood)) for c in matrix.likelihoods),
        ]
        for row in matrix.severities
    ]
    head = [_cell("Severity"), *(_cell(name, name == likelihood) for name in matrix.likelihoods)]
    return {"head": head, "rows": rows, "key": KEY}


def _tree(leaves: Mapping[Path, list[Json]], chosen: Path) -> list[list[Json]]:
    """A branch is one cell, as tall as all that follows from it."""
    rows, depth = [], max(map(len, leaves))
    for path, outcomes in leaves.items():
        row = []
        for end in range(1, len(path) + 1):
            below = [other for other in leaves if other[:end] == path[:end]]
            if below[0] == path:
                row.append(_cell(path[end - 1], chosen[:end] == path[:end], len(below)))
        rows.append([*row, *(_cell("any", path == chosen) for _ in range(depth - len(path))), *outcomes])
    return rows


def _outcome(level: str, chosen: bool) -> Json:
    return _cell(_SHORT.get(level, f"SIL {level}"), chosen, outcome=True)


def _cell(text: str, chosen: bool = False, rows: int = 1, outcome: bool = False) -> Json:
    return {"text": text, "rows": rows, "chosen": chosen, "outcome": outcome}
