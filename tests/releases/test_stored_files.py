"""A release's exports, SIF documents and PDFs open without the site that made them."""

import json
import re

import pytest
from pypdf import PdfReader

from calculations import calc_command
from reports import verify_command
from tests.releases.released import RELEASES, lost, name_of, read, run

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=name_of)
# The designs whose figures no later engine has had to correct.
UNCORRECTED = ("LIKE", "DIAGNOSED")
FIGURES = ("pfd_avg", "pfh", "spurious_trip_rate")


def assert_same_results(before, after, path):
    before, after = ({row["name"]: row for row in rows} for rows in (before, after))
    assert list(lost(before, after, path, values=False)) == []
    for name in UNCORRECTED:
        expected = {key: before[name][key] for key in FIGURES}
        assert {key: after[name][key] for key in FIGURES} == pytest.approx(expected, rel=1e-9, abs=0)
        assert after[name]["verdict"] == before[name]["verdict"]


@pytest.mark.parametrize("name", ["export.xlsx", "export.zip"])
def test_an_export_rebuilds_its_plant_in_an_empty_site(db, release, name, api):
    printed = read(release, "printed.json.gz")
    outcome = json.loads(run("import", release / name, "--approve", "--json"))
    exported = printed["import {folder}/export.zip --dry-run --json"]["tables"]
    rows = {
        each["table"]: each["created"] + each["changed"] + each["unchanged"] for each in outcome["tables"]
    }
    assert rows == {table["table"]: table["unchanged"] for table in exported}
    run("recalculate")
    command = "results --plant NORD --json"
    assert_same_results(printed[command], json.loads(run(*command.split())), command)
    before = read(release, "printed.json.gz")["follow-up --plant NORD --as-of 2025-12-31 --json"]
    after = json.loads(run("follow_up", "--plant", "NORD", "--as-of", "2025-12-31", "--json"))
    counts = ("equipment_group", "tags", "hours", "du_failures", "unclassified")
    assert [[row[key] for key in counts] for row in after] == [[row[key] for key in counts] for row in before]


def test_sif_documents_are_calculated(release, capsys):
    command = "calc {folder}/sif-documents.json --samples 64 --json"
    assert calc_command.main(command.format(folder=release).split()[1:]) == 0
    assert_same_results(
        read(release, "printed.json.gz")[command], json.loads(capsys.readouterr().out), "calc"
    )


def test_the_report_of_a_sif_is_confirmed(release, capsys):
    assert verify_command.main([str(release / "sif.pdf")]) == 0
    [stored] = json.loads(PdfReader(release / "sif.pdf").attachments["results.json"][0])
    assert re.search(rf"LIKE: confirmed\. PFDavg {stored['pfd_avg']:.3E}", capsys.readouterr().out)


@pytest.mark.parametrize("kind", ["follow_up", "dossier"])
def test_a_report_with_no_calculations_says_so(release, kind, capsys):
    assert verify_command.main([str(release / f"{kind}.pdf")]) == 1
    assert "Has no calculations attached" in capsys.readouterr().err
