import json
import os
import subprocess
from io import StringIO
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from calculations.engine import ENGINE_VERSION
from reports.attachments import DOCUMENTS, MANIFEST, RESULTS, Calculation, pack
from reports.verify_command import main
from tests import builders
from tests.live.site import SILDATA
from tests.reports import making


@pytest.fixture
def run(sif):
    return builders.state_of(sif).run


@pytest.fixture
def verify(tmp_path, capsys):
    def of_files(files, cover=None):
        status = main([str(making.sealed_pdf(tmp_path, files, cover))])
        return status, "".join(capsys.readouterr())

    return of_files


def packed(run):
    version = run.result["engine_version"]
    return pack("N", 1, False, [Calculation(1, run.method, version, run.document, run.result)], [])


def test_the_commands_report_is_confirmed_with_no_database_and_no_home(sif, tmp_path):
    call_command("report", plant="P1", sif="SIF-1", output=tmp_path / "out.pdf", stdout=StringIO())
    home = tmp_path / "home"
    done = subprocess.run(
        [SILDATA, "verify-report", tmp_path / "out.pdf"],
        env={**os.environ, "SILDATA_HOME": str(home), "DATABASE_URL": "nonsense"},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr, home.exists()) == (0, "", False)
    # 1 − (1 − exp(−λT))/λT for λT = 8.76E-03
    assert "SIF-1: confirmed. PFDavg 4.367E-03" in done.stdout
    assert "attached results follow from the attached inputs" in done.stdout
    assert "revision 1: a DRAFT, not issued" in done.stdout


def test_a_report_that_an_earlier_release_issued_is_still_confirmed(capsys):
    """Never make this file anew. Where it fails on a warning or a detail, raise ENGINE_VERSION."""
    assert main([str(Path(__file__).with_name("issued-by-0.1.0.pdf"))]) == 0
    said = capsys.readouterr().out
    assert "SIF-1: confirmed. PFDavg 4.367E-03" in said and "DRAFT" not in said


def test_a_write_that_fails_leaves_the_earlier_file_as_it_was(sif, sketched, tmp_path, monkeypatch):
    def half(path, content):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    (output := tmp_path / "out.pdf").write_text("earlier")
    monkeypatch.setattr(Path, "write_bytes", half)
    with pytest.raises(CommandError, match="No space left"):
        call_command("report", plant="P1", output=output)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--plant=P1", "--sif=SIF-11", "-o", "x.pdf"], "no SIF “SIF-11”.*SIF-1"),
        (["--plant=P1", "-o", "absent/x.pdf"], "a folder that exists"),
        (["--plant=P1", "--as-of=2999-01-01", "-o", "x.pdf"], "--as-of: Choose a day before today"),
        (["--dossier", "--source=NONE", "-o", "x.pdf"], "no approved record"),
    ],
)
def test_the_report_command_names_what_it_refuses_and_writes_nothing(
    sif, tmp_path, monkeypatch, arguments, words
):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(CommandError, match=words):
        call_command("report", *arguments)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("alter", "words"),
    [
        (lambda run: run.result.update(pfd_avg=4.36e-3), "pfd_avg is 0.00436 in the report"),
        (lambda run: run.result["sil"].update(achieved=3), "sil.achieved is 3"),
        (lambda run: run.result["sil"].pop("achieved"), "sil.achieved is missing"),
        (lambda run: run.result.pop("verdict"), "verdict is missing"),
        (lambda run: run.result.update(praise="safe"), "praise is not a result"),
        (lambda run: run.result["uncertainty"].update(p95=1e-3), "uncertainty.p95"),
        (lambda run: run.document["subsystems"][0]["members"][0].update(lambda_du=2e-6), "calculates to"),
        (lambda run: run.document.pop("mission_time_h"), "cannot be calculated again"),
        (lambda run: run.result.update(engine_version="0.1", pfd_avg=1e-3), "may come from the engine"),
    ],
)
def test_altered_data_fail_even_under_a_matching_manifest(run, verify, alter, words):
    alter(run)
    status, said = verify(packed(run))
    assert status == 1 and words in said


def test_an_edit_that_changes_no_figure_is_caught_by_the_manifest(run, verify):
    files = packed(run)
    assert verify(files)[0] == 0
    status, said = verify(files | {DOCUMENTS: files[DOCUMENTS].replace(b"REC", b"FAB")})
    assert status == 1 and "has been altered" in said


def test_attachments_that_agree_with_each_other_but_not_with_the_cover_fail(run, verify):
    original = packed(run)
    run.result["warnings"] = []
    status, said = verify(packed(run), cover=original)
    assert status == 1 and "not the one on the cover" in said


def test_other_words_or_fewer_details_in_an_earlier_releases_result_are_no_disagreement(run, verify):
    run.result["assumptions"] = ["Other words."]
    run.result["methods"][0]["label"] = "Another name"
    del run.result["mttfs_y"], run.result["sil"]["limited_by"]
    assert verify(packed(run))[0] == 0


@pytest.mark.parametrize("name", [MANIFEST, DOCUMENTS, RESULTS])
def test_a_missing_or_garbled_attachment_fails(run, verify, name):
    files = packed(run)
    assert verify(files | {name: b"[1"})[0] == 1
    del files[name]
    status, said = verify(files)
    assert status == 1 and f"{name} is missing" in said


def test_a_sif_that_the_manifest_lists_but_the_files_lack_fails(run, verify):
    files = packed(run)
    manifest = json.loads(files[MANIFEST])
    manifest["sifs"] *= 2
    assert verify(files | {MANIFEST: json.dumps(manifest).encode()})[0] == 1


def test_a_report_of_another_engine_is_compared_on_its_figures_and_says_so(run, verify):
    run.result.update(engine_version="0.1", assumptions=["Other words."])
    status, said = verify(packed(run))
    assert status == 0 and f"Engine 0.1 made these results, and this is {ENGINE_VERSION}" in said


def test_a_file_that_is_no_report_is_refused_in_words(verify, tmp_path, capsys):
    assert "no calculations attached" in verify({})[1]
    (tmp_path / "text.pdf").write_text("hello")
    assert [main([str(tmp_path / name)]) for name in ("text.pdf", "absent.pdf")] == [1, 1]
    errors = capsys.readouterr().err
    assert "not a PDF" in errors and "No such file" in errors
