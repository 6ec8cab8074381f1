"""Studies, a tuning and exports as version 0.2.0 wrote them, which every later version must open.

Never regenerate them. The ratios below are those that it printed.
"""

import gzip
import shutil
from pathlib import Path

import joblib
import pytest

from adversary.engine.keeping.study import read_study
from tests.support.stored import optuna_trials

FIXTURES = Path(__file__).parents[2] / "data" / "format_2"
OWN = ("--algorithm", "doubling.py:doubling")
# By name: the algorithm, the finished trials and the best ratio.
STUDIES = {
    "reroute": ("reroute", 3, 5.145584411584975),
    "rides": ("ignore", 3, 2.4999999999377156),
    "random": ("random-zigzag", 2, 5.0534571930502326),
    "own": ("doubling.py:doubling", 2, 4.999999999981673),
    "tuning": ("reroute", 6, 5.292626740066862),
}
SEARCHES = {
    "reroute": ("--max-requests", 4),
    "rides": (
        "--algorithm",
        "ignore",
        "--objective",
        "closed-makespan",
        "--capacity",
        2,
        "--max-requests",
        3,
    ),
    "random": ("--algorithm", "random-zigzag", "--max-requests", 2),
    "own": (*OWN, "--max-requests", 3),
}
EXPORTS = {
    "reroute.json": 5.145578262,
    "rides.json": 2.499995,
    "rides.csv": 2.499995,
    "random.json": 5.053454395,
    "own.json": 4.9999951,
    "tuning.json": 5.292626009,
}


@pytest.fixture
def path(tmp_path):
    shutil.copytree(FIXTURES, tmp_path, dirs_exist_ok=True)
    (tmp_path / "doubling.py.txt").rename(tmp_path / "doubling.py")  # so named that no formatter edits it
    (tmp_path / "old.db").write_bytes(gzip.decompress((FIXTURES / "studies.db.gz").read_bytes()))
    return tmp_path / "old.db"


def test_all_studies_are_listed_and_left_unchanged(cli, path):
    before = path.read_bytes()
    listed = cli("studies", "--storage", path, "--json").json["studies"]
    assert {each["name"]: (each["algorithm"], each["trials"], each["ratio"]) for each in listed} == STUDIES
    assert listed[-1]["parameters"] == {"beta": "0.845"}
    assert path.read_bytes() == before


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_is_verified_and_has_its_ratio(cli, path, name):
    named = OWN if name == "own.json" else ()
    assert cli("verify", name, *named).status == 0
    assert cli("evaluate", name, *named, "--json").json["ratio"] == pytest.approx(EXPORTS[name], abs=2e-9)


@pytest.mark.parametrize("name", SEARCHES)
def test_a_study_is_read_whole_and_exported(cli, path, name):
    stored, contents = optuna_trials(path, name), read_study(name, path)
    for trial, record in zip(stored, contents.trials, strict=True):
        finds = trial.user_attrs["adversary:result"]["finds"]
        assert [list(row) for row in record.rows] == trial.user_attrs["instance"]
        assert [[list(map(list, find.rows)), find.ratio] for find in record.finds] == [f[:2] for f in finds]
    (command,) = contents.commands
    assert command.endswith("--seed 1")
    named = OWN if name == "own" else ()
    exported = cli(
        "export", "--storage", path, "--study", name, *named, "--no-simplify", "--output", "x.json"
    )
    assert exported.status == 0
    assert cli("verify", "x.json", *named).status == 0
    assert cli("evaluate", "x.json", *named, "--json").json["ratio"] == pytest.approx(STUDIES[name][2], 1e-9)


def resumed(cli, path, command, name, *flags):
    """One more trial, which leaves the old ones as they are. It runs here, to spare a worker's start."""
    before = optuna_trials(path, name)
    with joblib.parallel_config("sequential"):
        result = cli(command, "--storage", path, "--study", name, *flags, "--trials", 1, "--json").json
    assert (result["study"], result["new_trials"], result["trials"]) == (name, 1, len(before) + 1)
    assert optuna_trials(path, name)[: len(before)] == before
    return result


@pytest.mark.parametrize("name", SEARCHES)
def test_a_study_is_resumed(cli, path, name):
    result = resumed(cli, path, "search", name, *SEARCHES[name], "--no-simplify")
    assert result["found_ratio"] >= STUDIES[name][2] - 1e-12


def test_a_tuning_is_resumed(cli, path):
    result = resumed(cli, path, "tune", "tuning", "--vary", "beta=0.83:1", "--max-requests", 3)
    ratios = {setting["parameters"]["beta"]: setting["ratio"] for setting in result["settings"]}
    assert len(ratios) >= 3
    assert ratios[0.845] >= STUDIES["tuning"][2] - 1e-12
