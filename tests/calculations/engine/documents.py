"""Short ways to write SIF documents. All rates here are illustrative."""

import pytest

YEAR = 8760


def element(tag="E", lambda_du=1e-6, **keys):
    """With no repair time unless one is given, which keeps hand derivations short."""
    return {"tag": tag, "lambda_du": lambda_du, "test_interval_h": YEAR, "mttr_h": 0} | keys


def group(vote, *members, **keys):
    return {"vote": vote, "members": list(members)} | keys


def series(*members, **keys):
    return group("series", *members, **keys)


def voted(vote, beta=0.0, prefix="E", **keys):
    """Like channels; `keys` go to each element."""
    count = int(vote.removesuffix("D").split("oo")[1])
    return group(vote, *(element(f"{prefix}{number}", **keys) for number in range(count)), beta=beta)


def sif(*subsystems, **keys):
    return {"name": "SIF-1", "mission_time_h": 10 * YEAR, "subsystems": list(subsystems)} | keys


def single(**keys):
    return sif(voted("1oo1", **keys))


def close(expected, rel=1e-7):
    """Relative only: pytest's default absolute tolerance would let any small PFH pass."""
    return pytest.approx(expected, rel=rel, abs=0)


def warned(result, words):
    return any(words in warning for warning in result.warnings)
