import json
import shlex

import pytest
from django.core.management import CommandError

from sildata.plant.models import Tag
from tests.exchange.sheets import command

OWN_HEADERS = "Loop;Every;Since\n{};12;01/02/2024"
FLAGS = shlex.split("--table tags --map Loop=tag --map Every=test_interval --map Since=in_service --plant P1")


def test_a_dry_run_shows_what_would_change(write, capsys):
    command(capsys, "import", write("tags.csv", "plant,tag,pti\nP1,A,1 y"))
    path = write("tags.csv", "plant,tag,pti\nP1,A,2 y\nP1,B,1 y")
    printed = command(capsys, "import", path, "--dry-run")
    assert (
        "tags: 1 created, 1 changed, 0 unchanged\n  A: Proof-test interval: 12 months → 24 months" in printed
    )
    assert json.loads(command(capsys, "import", path, "--dry-run", "--json"))["applied"] is False
    assert Tag.objects.get().test_interval_h == 8760


def test_a_refusal_names_the_flags_that_settle_it(write, capsys):
    with pytest.raises(CommandError) as refusal:
        command(capsys, "import", write("own.csv", OWN_HEADERS.format("A")), *FLAGS)
    assert "--unit test_interval=mo  months" in str(refusal.value)
    assert "--dates dmy  1 February 2024" in str(refusal.value)


def test_a_saved_mapping_reads_the_next_file(write, capsys):
    answers = "--unit", "test_interval=months", "--dates", "dmy", "--save-mapping", "ours"
    command(capsys, "import", write("a.csv", OWN_HEADERS.format("A")), *FLAGS, *answers)
    command(capsys, "import", write("b.csv", OWN_HEADERS.format("B")), "--mapping", "ours", "--plant", "P1")
    tag = Tag.objects.get(name="B")
    assert (tag.test_interval_h, tag.in_service.month) == (8760, 2)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("missing.csv", "There is no file or folder missing.csv"),
        ("--table tag", "“tag” is not a choice for table"),
        ("--table other.csv=tags", "no such sheet"),
        ("--unit mttr=FIT", "“FIT” is not a unit of mttr"),
        ("--unit mo", "takes NAME=VALUE"),
        ("--map pti=lambda_du", "has no column lambda_du"),
        ("--mapping ours", "no saved mapping"),
    ],
)
def test_a_mistaken_argument_is_refused(write, capsys, flags, message):
    with pytest.raises(CommandError, match=message):
        command(capsys, "import", write("tags.csv", "plant,tag,pti\nP1,A,1 y"), *flags.split())
    assert not Tag.objects.exists()
