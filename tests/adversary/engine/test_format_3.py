"""Studies and exports of format 3, which every later version must open. Never regenerate them."""

import gzip
import math
import shutil
from pathlib import Path

import pytest

FIXTURES = Path(__file__).parents[2] / "data" / "format_3"
WHERE = ("--where", "rule.py:positive")
# The best ratios, as they were printed.
STUDIES = {"lift": 4 / 3, "predicted": 1.923076923030592, "where": 4.41421356236533, "flow": math.inf}


@pytest.fixture(autouse=True)
def files(tmp_path):
    shutil.copytree(FIXTURES, tmp_path, dirs_exist_ok=True)
    (tmp_path / "rule.py.txt").rename(tmp_path / "rule.py")  # so named that no formatter edits it
    (tmp_path / "old.db").write_bytes(gzip.decompress((FIXTURES / "studies.db.gz").read_bytes()))


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_is_exported(cli, name):
    own = WHERE if name == "where" else ()
    exported = cli("export", "--storage", "old.db", "--study", name, "--no-simplify", "--json", *own)
    assert exported.json["ratio"] == pytest.approx(STUDIES[name], rel=1e-14)


@pytest.mark.parametrize("name", [*STUDIES, "lemma"])
def test_an_export_is_verified(cli, name):
    outcome = cli("verify", f"{name}.json", *(WHERE if name == "where" else ()))
    assert (outcome.status, outcome.err) == (0, "")
