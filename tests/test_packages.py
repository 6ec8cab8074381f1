import subprocess
import sys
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
