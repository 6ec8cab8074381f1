import ast
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import adversary
import solvers

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize("package", [adversary, solvers])
def test_every_public_name_is_there(package):
    for name in package.__all__:
        assert not isinstance(getattr(package, name), type(package))


def test_help_imports_no_heavy_library():
    script = "import sys; from adversary.cli.main import build_parser; build_parser(); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True
    )
    assert "adversary.cli.commands" in loaded.stdout.split()
    assert not set(loaded.stdout.split()) & {"numpy", "numba", "optuna", "scipy", "matplotlib", "rich"}


def test_the_version_is_printed(cli):
    assert cli("--version").out == f"adversary {adversary.__version__}\n"


def test_every_library_that_is_imported_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    requirements = project["dependencies"] + project["optional-dependencies"]["dask"]
    declared = {re.match(r"\w+", requirement)[0] for requirement in requirements}
    texts = [
        path.read_text(encoding="utf-8")
        for package in ("adversary", "solvers")
        for path in (ROOT / package).rglob("*.py")
    ]
    imported = {
        (node.module if isinstance(node, ast.ImportFrom) else alias.name).partition(".")[0]
        for text in texts
        for node in ast.walk(ast.parse(text))
        if isinstance(node, ast.Import | ast.ImportFrom)
        for alias in node.names
    }
    assert imported - sys.stdlib_module_names - {"adversary", "solvers"} - declared == set()
