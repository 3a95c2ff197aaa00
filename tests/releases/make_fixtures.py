"""Records a release: `python -m tests.releases.make_fixtures THAT_RELEASES_SILDATA NEW_FOLDER`.

Run it once for each release that changes a stored format or adds to the public surface.
"""

import gzip
import json
import re
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from tests.live.site import Site
from tests.releases import small_site


def main(program, folder):
    folder.mkdir()
    with (
        tempfile.TemporaryDirectory() as scratch,
        closing(Site(Path(scratch), program, DATABASE_URL="").start()) as site,
    ):
        tokens, issued = small_site.fill(site)
        admin = small_site.Api(site, tokens["administrator"])
        for kind, pk in issued.items():
            (folder / f"{kind}.pdf").write_bytes(admin.send("GET", f"reports/{pk}/pdf/").content)
        site.run("export", "--plant", "NORD", "-o", folder / "export.xlsx")
        site.run("export", "--plant", "NORD", "-o", folder / "export.zip")
        # As a script, so that it is the release's own code that is described.
        script = [program.with_name("python"), Path(__file__).with_name("surface.py")]
        surface = json.loads(subprocess.check_output(script, env=site.env, cwd=scratch))
        answers = _answers(small_site.Api(site, tokens["engineer"]), admin, surface["routes"])
        runs = [answer for path, answer in answers.items() if re.fullmatch(r"runs/\d+/", path)]
        documents = list({run["sif"]: run["document"] for run in runs}.values())
        (folder / "sif-documents.json").write_text(json.dumps(documents, indent=1) + "\n")
        (folder / "tokens.json").write_text(json.dumps(tokens, indent=1) + "\n")
        _pack(folder / "surface.json.gz", surface)
        _pack(folder / "answers.json.gz", answers)
        _pack(folder / "printed.json.gz", _printed(site, folder))
        site.stop()
        site.run("backup", folder / "backup.zip")
        with closing(sqlite3.connect(site.home / "sildata.sqlite3")) as database:
            database.execute("VACUUM INTO ?", [f"{scratch}/copy"])
        (folder / "sildata.sqlite3.gz").write_bytes(gzip.compress(Path(scratch, "copy").read_bytes()))


def _answers(engineer, admin, routes):
    """What the API gives for every list, and for everything in it."""
    answers = {}

    def read(path):
        for api in (engineer, admin):
            answer = api.session.get(api.url + path)
            if answer.ok and answer.headers["Content-Type"] == "application/json":
                return answers.setdefault(path, answer.json())
        return None

    paths = [name.removeprefix("GET /api/v1/") for name in routes if name.startswith("GET ")]
    # The status names this machine and its processes.
    for path in (path for path in paths if "{" not in path and path != "status/"):
        listed = read(path)
        for row in listed.get("results", []) if isinstance(listed, dict) else []:
            for below in (each for each in paths if each.startswith(path + "{id}") and "id" in row):
                read(below.format(id=row["id"]))
    return answers


def _printed(site, folder):
    commands = (
        "results --plant NORD --json",
        "follow-up --plant NORD --as-of 2025-12-31 --json",
        "plan-tests --plant SYD --json",
        "check-integrity --json",
        "calc {folder}/sif-documents.json --samples 64 --json",
        "import {folder}/export.zip --dry-run --json",
    )
    return {each: json.loads(site.run(*each.format(folder=folder).split()).stdout) for each in commands}


def _pack(path, content):
    path.write_bytes(gzip.compress(json.dumps(content, indent=1).encode()))


if __name__ == "__main__":
    main(*(Path(argument).absolute() for argument in sys.argv[1:]))
