"""The product works as installed, away from the checkout.

To need no network, a new environment borrows the dependencies from this one: only those that
pyproject.toml declares, so that an import of a test tool or an undeclared package fails here.
"""

import os
import re
import subprocess
import sys
import sysconfig
import tomllib
import venv
from importlib.metadata import distribution
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from pypdf import PdfReader

from tests.live.site import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())


def lend(requirements, folder):
    """Link the packages into the folder, with all that they need."""
    waiting, seen = [Requirement(text) for text in requirements], set()
    while waiting:
        wanted = waiting.pop()
        if (key := (wanted.name, frozenset(wanted.extras))) in seen:
            continue
        seen.add(key)
        package = distribution(wanted.name)
        for top in {file.parts[0] for file in package.files} - {"..", "__pycache__"}:
            if not (folder / top).exists():
                (folder / top).symlink_to(package.locate_file(top))
        for needed in map(Requirement, package.requires or []):
            if not needed.marker or any(needed.marker.evaluate({"extra": e}) for e in {"", *wanted.extras}):
                waiting.append(needed)


def run(*arguments, **options):
    done = subprocess.run([sys.executable, "-m", *arguments], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr


def wheel(folder):
    run("build", "--wheel", "--no-isolation", "--outdir", folder / "dist", ROOT)
    return next(folder.glob("dist/*.whl"))


def git_url(folder):
    if not (ROOT / ".git").exists():
        pytest.skip("This is not a git checkout.")
    return f"git+{ROOT.as_uri()}"


def install(origin, tmp_path):
    environment, build_tools = tmp_path / "venv", tmp_path / "build-tools"
    venv.create(environment, symlinks=True)
    lend(
        PROJECT["project"]["dependencies"], Path(sysconfig.get_path("purelib", "venv", {"base": environment}))
    )
    build_tools.mkdir()
    lend(PROJECT["build-system"]["requires"], build_tools)
    run(
        *("pip", "--python", environment, "install", "--no-index", "--no-build-isolation", origin(tmp_path)),
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(build_tools)},
    )
    return environment


def installed_files(environment):
    [record] = environment.glob("lib/*/site-packages/sildata-*.dist-info/RECORD")
    paths = (line.partition(",")[0] for line in record.read_text().splitlines())
    return {path for path in paths if ".dist-info/" not in path}


def test_a_git_url_installs_all_that_git_holds_of_the_product(tmp_path):
    files = installed_files(install(git_url, tmp_path))
    listed = ["git", "ls-tree", "-r", "--name-only", "HEAD", "sildata", "calculations", "reports"]
    held = subprocess.check_output(listed, cwd=ROOT, text=True).splitlines()
    assert held and set(held) <= files
    assert any(path.endswith("demo-plant/tags.csv") for path in files)


def test_an_installed_copy_serves_the_demo_and_makes_a_pdf(tmp_path, new_site):
    site = new_site(start=False, program=install(wheel, tmp_path) / "bin/sildata").start("--demo")

    assets = re.findall(r'(?:href|src)="(/static/[^"]+)"', site.get("/").decode())
    assert {".css", ".js"} <= {Path(asset).suffix for asset in assets}
    assert all(site.get(asset) for asset in assets)
    site.run("report", "--plant", "DEMO", "--sif", "SIF-00001", "-o", "x.pdf")
    text = " ".join(page.extract_text() for page in PdfReader(site.folder / "x.pdf").pages)
    assert "SIF-00001" in text and "PFDavg" in text
    assert "Traceback" not in site.output
