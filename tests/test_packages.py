import ast
import subprocess
import sys
from pathlib import Path

import pytest

import adversary
import solvers

ROOT = Path(__file__).parents[1]


def imported_packages(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield (node.module or "").partition(".")[0]


def test_solvers_know_nothing_of_the_tool():
    imported = {name for path in (ROOT / "solvers").rglob("*.py") for name in imported_packages(path)}
    assert "numba" in imported
    assert not imported & {"adversary", "optuna", "rich", "sqlalchemy", "argparse"}


@pytest.mark.parametrize("package", [adversary, solvers])
def test_every_public_name_is_there(package):
    for name in package.__all__:
        assert not isinstance(getattr(package, name), type(package))


def test_help_imports_no_heavy_library():
    script = "import sys; from adversary.cli.main import build_parser; build_parser(); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True
    )
    assert "adversary.cli.commands.search" in loaded.stdout.split()
    assert not set(loaded.stdout.split()) & {"numpy", "numba", "optuna", "scipy", "matplotlib", "rich"}
