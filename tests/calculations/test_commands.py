import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from tests.builders import group, make_sif, make_tag, stale_names

pytestmark = pytest.mark.django_db


def run(*arguments):
    call_command(*arguments, stdout=(output := StringIO()), stderr=StringIO())
    return output.getvalue()


def test_results_give_each_sifs_status_before_and_after_recalculating():
    make_tag("BARE", record=None)
    make_sif("Good", group("G", "1oo1", "A")), make_sif("Lacking", group("G", "1oo1", "BARE"))

    def results():
        return [
            (r["name"], r["status"], r["meets_target"])
            for r in json.loads(run("results", "--plant=P1", "--json"))
        ]

    assert results() == [("Good", "stale", None), ("Lacking", "stale", None)]
    run("recalculate")
    assert results() == [("Good", "current", True), ("Lacking", "incomplete", None)]
    assert "4.4E-03" in run("results", "--plant=P1")


def test_recalculate_keeps_to_the_plant_named():
    make_sif("Here", group("G", "1oo1", "A")), make_sif("There", group("G", "1oo1", "A"), plant="P2")
    run("recalculate", "--plant=P1")
    assert stale_names() == {"There"}


def test_an_unknown_plant_is_refused_with_the_nearest_name():
    make_tag("A", "NORTH")
    with pytest.raises(CommandError, match="Did you mean “NORTH”"):
        run("results", "--plant=north")
