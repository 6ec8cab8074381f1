"""A study as format 1 wrote it, which every later version must open. Never regenerate it."""

import gzip
import json
import subprocess
import sys
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import optuna
import pytest

from adversary import Objective, report
from adversary.engine.keeping.study import read_study
from adversary.engine.method.tasks import Find
from tests.support.processes import check_whole, wait_for
from tests.support.servers import free_port, is_listening
from tests.support.stored import optuna_storage, optuna_trials

FIXTURE = Path(__file__).parents[2] / "data" / "study_format_1.db.gz"


@pytest.fixture
def path(tmp_path):
    (tmp_path / "old.db").write_bytes(gzip.decompress(FIXTURE.read_bytes()))
    return tmp_path / "old.db"


def test_a_study_of_format_1_is_listed_exported_and_resumed(cli, path):
    (listed,) = cli("studies", "--storage", path, "--json").json["studies"]
    assert (listed["name"], listed["algorithm"], listed["trials"]) == ("s", "reroute", 4)
    assert cli("export", "--storage", path, "--output", "worst.json").status == 0
    assert cli("evaluate", "worst.json", "--json").json["ratio"] == pytest.approx(listed["ratio"], abs=1e-4)
    before = read_study("s", path).trials
    resumed = cli("search", "--storage", path, "--study", "s", "--trials", 1, "--jobs", 1, "--json").json
    assert resumed["trials"] == 5
    assert resumed["found_ratio"] >= listed["ratio"] - 1e-12
    assert read_study("s", path).trials[:4] == before
    check_whole(path)


def test_the_parents_and_commands_of_format_1_are_read_as_they_are(path):
    old = optuna_trials(path)
    finds = [
        Find(tuple(map(tuple, rows)), *rest) for trial in old for rows, *rest in trial.system_attrs["finds"]
    ]
    before = read_study("s", path)
    assert [find for trial in before.trials for find in trial.finds] == finds != []
    with optuna_storage(path) as storage:
        study = optuna.load_study(study_name="s", storage=storage)
        study.optimize(Objective(), n_trials=1)
        study.set_user_attr("parameters", "mine")
        assert (study.trials[:4], study.user_attrs["adversary_format"]) == (old, 2)
        assert max(finds, key=lambda find: find.ratio) in Objective().plan(study.ask()).parents
    after = read_study("s", path)
    assert (after.subject, after.commands) == (before.subject, before.commands)
    assert before.commands
    assert report(path.with_name("r.html"), storage=path, top=1).trials == 5


@pytest.mark.rendering
def test_the_dashboard_shows_a_study_while_a_search_adds_to_it(cli, path):
    port, program = free_port(), Path(sys.executable).with_name("optuna-dashboard")

    def fetch(route):
        with build_opener(ProxyHandler({})).open(f"http://127.0.0.1:{port}/api/{route}") as response:
            return json.load(response)

    with subprocess.Popen(
        [program, f"sqlite:///{path}", "--host", "127.0.0.1", "--port", str(port)]
    ) as server:
        try:
            wait_for(lambda: is_listening(port), seconds=120)
            assert [study["study_name"] for study in fetch("studies")["study_summaries"]] == ["s"]
            assert cli("search", "--storage", path, "--study", "s", "--trials", 2, "--jobs", 1).status == 0
            study = fetch("studies/1")
        finally:
            server.kill()
    assert study["objective_names"] == ["ratio"]
    assert [trial["values"] for trial in study["trials"]] == [[t.ratio] for t in read_study("s", path).trials]
    assert study["trials"][-1]["params"]
    assert {"instance", "requests", "exact_ratio"} <= {
        entry["key"] for entry in study["trials"][-1]["user_attrs"]
    }
