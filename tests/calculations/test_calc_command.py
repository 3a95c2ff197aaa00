import json
import subprocess
import sys
from pathlib import Path

import pytest

from calculations.calc_command import main
from tests.calculations.engine.documents import close, sif, single, voted

DOCUMENT = single(systematic_capability=3) | {"name": "Überdruck", "target": {"sil": 3}}


@pytest.fixture
def calc(tmp_path, capsys):
    def run(content, *options):
        path = tmp_path / "sif.json"
        path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        return main([str(path), *options]), *capsys.readouterr()

    return run


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_one_document_in_any_unicode_encoding_gives_a_list_of_one(calc, encoding):
    content = json.dumps(DOCUMENT, ensure_ascii=False).encode(encoding)
    status, out, err = calc(content, "--json", "--method", "iec61508")
    (result,) = json.loads(out)
    assert (status, err) == (0, "")
    assert (result["name"], result["pfd_avg"], result["meets_target"]) == ("Überdruck", close(4.38e-3), False)


def test_the_table_gives_each_verdict_and_why(calc):
    status, out, _ = calc([DOCUMENT, single(lambda_su=1e-6) | {"name": "Two\nlines\x1b[2J"}])
    rows = [" ".join(line.split()) for line in out.splitlines()]
    assert status == 0
    assert "Überdruck 4.4E-03 9.96E-07 >=0.0E+00 2 MISSES TARGET" in rows
    assert "Two lines [2J 4.4E-03 9.96E-07 1.0E-06 - no target" in rows
    assert "- PFDavg of 4.4E-03 misses its limit of 1.0E-03." in rows
    assert "- Architecture allows SIL 2, where SIL 3 is required." in rows


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not valid JSON"),
        (b'{"name": "S",\n}', "line 2"),
        (b'{"name": "\xdcberdruck"}', "not UTF-8"),
        (
            b'{"tag": "PT-1", "lambda_du": 1, "lambda_du": 0}',
            '"lambda_du" is given more than once in the object for PT-1',
        ),
        (b"[" * 100_000, "nested too deeply"),
        (b"1" * 5000, "too many digits"),
        ([], "no SIF document"),
        (7, "JSON object"),
        ([DOCUMENT, single(lambda_du=float("nan"))], "document 2: SIF-1: subsystems[0].members[0].lambda_du"),
        (
            sif(voted("1oo2D", 0.1), voted("1oo1", prefix="P", lambda_du=-1)),
            "subsystems[1].members[0].lambda_du",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_its_cause_and_prints_no_results(calc, content, cause):
    status, out, err = calc(content, "--json")
    assert (status, out) == (1, "")
    assert cause in err


def test_the_table_lists_the_further_figures_of_a_method(calc):
    status, out, _ = calc(single(p_tif=1e-3), "--method", "pds")
    assert status == 0
    assert "CSU (critical safety unavailability): 5.4E-03" in out


def test_a_method_that_does_not_apply_says_why(calc):
    status, out, err = calc(sif(voted("1oo2", 0.1, test_bypass_h=4)), "--method", "iec61508")
    assert (status, out) == (1, "")
    assert "The iec61508 method does not apply. This method has no term for a bypass" in err


def test_a_missing_file_is_named(tmp_path, capsys):
    assert main([str(tmp_path / "absent.json")]) == 1
    assert "absent.json: Cannot be read" in capsys.readouterr().err


def test_standard_input_is_read_without_loading_the_slow_libraries():
    script = (
        "import sys; from calculations.calc_command import main; status = main(['-', '--json']); "
        "sys.exit(status or ', '.join({'django', 'scipy', 'pandas'} & set(sys.modules)) or 0)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script],
        input=json.dumps(DOCUMENT),
        capture_output=True,
        text=True,
        cwd=Path(__file__).resolve().parents[2],
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert json.loads(done.stdout)[0]["method"] == "time_dependent"


def test_samples_add_the_uncertainty_to_the_json(calc):
    assert "uncertainty" not in json.loads(calc(DOCUMENT, "--json")[1])[0]
    (result,) = json.loads(calc(single(lambda_du=1e-10), "--json", "--samples", "500")[1])
    assert (result["uncertainty"]["samples"], result["uncertainty"]["mean"]) == (500, close(4.38e-7, 1e-5))


def test_samples_add_a_table_of_percentiles_and_the_confidence_of_route_2h(calc):
    # An exponential rate: PFDavg is 4.38E-05 times −ln(1 − p), and under 1E-04 with p = 89.8%.
    document = single(lambda_du=1e-8, type="A", uncertainty={"gamma_shape": 1})
    _, out, _ = calc(document | {"architecture_route": "2h", "target": {"sil": 4}}, "--samples", "1024")
    rows = [" ".join(line.split()) for line in out.splitlines()]
    assert "SIF-1 PFDavg 4.4E-05 2.2E-06 3.0E-05 5.3E-05 1.3E-04 5.3E-05 89%" in rows
    assert "- The confidence of meeting the target is 89%, where Route 2H requires 90%." in rows


@pytest.mark.parametrize("samples", ["-5", "1.5", "100001"])
def test_a_bad_number_of_samples_is_refused_with_the_limit(calc, capsys, samples):
    with pytest.raises(SystemExit, match="2"):
        calc(DOCUMENT, "--samples", samples)
    assert "--samples: must be a whole number from 0 to 100000" in capsys.readouterr().err


def test_a_few_samples_give_no_chance_of_meeting_the_target_in_the_table(calc):
    _, out, _ = calc(single() | {"target": {"sil": 2}}, "--samples", "1")
    (row,) = (line for line in out.splitlines() if line.split()[:2] == ["SIF-1", "PFDavg"])
    assert row.endswith(" -")


def test_the_table_rounds_no_figure_across_a_limit(calc):
    document = single(lambda_du=0, pfd_fixed=9.96e-4, lambda_su=2.04e-6)
    _, out, _ = calc(document | {"target": {"spurious_trip_rate": 2e-6}})
    assert out.splitlines()[3].split()[1:4] == ["9.96E-04", "0.0E+00", "2.04E-06"]
