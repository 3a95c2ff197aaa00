"""A function that lacks a part does not meet its target without a word."""

import pytest

from tests.builders import group, make_sif, settle, state_of

pytestmark = pytest.mark.django_db


def lacking(*groups):
    sif = make_sif("S", *groups)
    settle()
    warnings = state_of(sif).run.result["warnings"]
    return [each.split(".")[0] for each in warnings if each.startswith("No group has")]


@pytest.mark.parametrize(
    ("roles", "words"),
    [
        (["sensor", "logic"], "final element"),
        (["final", "support"], "sensor or logic solver"),
        (["sensor", "logic", "final"], None),
        (["sensor", "logic", ""], None),
    ],
)
def test_the_run_names_the_parts_that_no_group_stands_for(roles, words):
    groups = [group(f"G{number}", "1oo1", f"T{number}", role=role) for number, role in enumerate(roles)]
    assert lacking(*groups) == [f"No group has the role of {words}"] * bool(words)


def test_a_nested_group_counts():
    inner = [group("In", "1oo1", "A", role="sensor"), group("PLC", "1oo1", "B", role="logic")]
    assert lacking(*inner, group("Both", "series", "In, PLC")) == ["No group has the role of final element"]
