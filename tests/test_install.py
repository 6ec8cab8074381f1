"""The committed project, installed outside the checkout as a user would."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]

pytestmark = pytest.mark.install


def run(*command, cwd):
    done = subprocess.run([str(word) for word in command], cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def wheel(folder):
    run("git", "clone", ROOT, "source", cwd=folder)
    run(sys.executable, "-m", "build", "--outdir", "dist", "source", cwd=folder)
    (built,) = (folder / "dist").glob("*.whl")
    return built


def git_url(_):
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("package", [wheel, git_url])
def test_installed_tool_searches_exports_and_verifies(package, tmp_path):
    run(sys.executable, "-m", "venv", "environment", cwd=tmp_path)
    scripts, work = tmp_path / "environment" / "bin", tmp_path / "work"
    run(scripts / "pip", "install", "--no-compile", package(tmp_path), cwd=tmp_path)
    work.mkdir()

    found = run(scripts / "adversary", "search", "--target", "5.1455", "--seed", "1", "--json", cwd=work)
    assert json.loads(found)["ratio"] >= 5.1455
    run(scripts / "adversary", "export", "--output", "worst.json", cwd=work)
    run(scripts / "python", "-m", "adversary", "verify", "worst.json", cwd=work)
    run(scripts / "adversary", "report", "--output", "report.html", cwd=work)
    assert "image/svg+xml" in (work / "report.html").read_text(encoding="utf-8")
