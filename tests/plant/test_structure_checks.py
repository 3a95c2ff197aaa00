import pytest

from sildata.plant.structure_checks import check_structure
from tests.builders import group

TAGS = {"PT-1A", "PT-1B", "XV-1"}


def test_nested_groups_with_a_shared_tag_are_accepted():
    inner = group("Pair", "1oo2", "PT-1A, PT-1B", beta=0.1)
    assert check_structure([group("All", "1oo2", "Pair + XV-1, PT-1A", beta=0.0), inner], TAGS) == []


@pytest.mark.parametrize(
    ("groups", "field", "words"),
    [
        ([group("G", "1oo2", "PT-1A, PT-1B")], "beta", "needs a common-cause factor"),
        ([group("G", "2oo3", "PT-1A, PT-1B", beta=0.1)], "vote", "needs 3 channels"),
        ([group("G", "1oo2", "PT-1A, PT-1B", beta=5.0)], "beta", "more than 100%"),
        ([group("G", "1oo2", "PT-1A, PT-1A", beta=0.1)], "channels", "no redundancy"),
        ([group("G", "1oo1", "XV-01")], "channels", "Did you mean “XV-1”"),
        ([group("XV-1", "1oo1", "PT-1A")], "name", "A tag has this name"),
        ([group("G", "1oo1", "H"), group("H", "1oo1", "G")], "channels", "contain each other"),
    ],
)
def test_a_fault_names_its_field_and_cause(groups, field, words):
    (fault,) = check_structure(groups, TAGS)
    assert fault.field == field
    assert words in fault.message


def test_nesting_cannot_multiply_without_end():
    doubling = [group(f"G{n}", "2oo2", f"G{n + 1} + PT-1A, G{n + 1} + PT-1B") for n in range(60)]
    (fault,) = check_structure([*doubling, group("G60", "1oo1", "XV-1")], TAGS)
    assert "at most" in fault.message
