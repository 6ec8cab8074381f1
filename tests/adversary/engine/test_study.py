import re
import sqlite3
import sys
from contextlib import closing
from dataclasses import replace

import optuna
import pytest

from adversary.commands.studies import studies
from adversary.engine.keeping.study import default_name, read_study
from solvers.algorithms.reroute import REROUTE
from solvers.errors import InputError
from tests.support.stored import make_study, optuna_storage


def execute(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute(statement)


def edited(statement):
    return lambda path: execute(make_study(path), statement)


def truncated(path):
    path.write_bytes(make_study(path).read_bytes()[:20_000])


def foreign(path):
    with optuna_storage(path) as storage:
        optuna.create_study(study_name="s", storage=storage).optimize(lambda _: 1.0, n_trials=1)


def minimising(path):
    with optuna_storage(path) as storage:
        optuna.create_study(study_name="s", storage=storage)


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "command", [("search", "--trials", 1, "--jobs", 1), ("export", "--output", "o.json")]
)
@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda path: path.write_text("position,release\n1,0\n"), "no SQLite database"),
        (lambda path: path.write_text("\n"), "no SQLite database"),
        (lambda path: path.mkdir(), "is not a file"),
        (lambda path: execute(path, "CREATE TABLE recipes (name)"), "another program's database"),
        (truncated, "is corrupt"),
        (foreign, "belongs to another program"),
        (edited("UPDATE alembic_version SET version_num = 'v2.6.0.a'"), "older Optuna schema"),
        (edited("UPDATE alembic_version SET version_num = 'v10.0.0.a'"), "newer Optuna schema"),
        (edited("UPDATE study_user_attributes SET value_json = 4 WHERE key LIKE '%format'"), "has format 4"),
        (edited("UPDATE trial_user_attributes SET value_json = '7'"), "malformed value"),
        (minimising, "must maximise|no finished trial"),
        (edited("UPDATE trial_user_attributes SET value_json = '[[1,'"), "malformed value"),
    ],
)
def test_an_unusable_storage_gets_one_line_and_is_not_touched(cli, tmp_path, command, make, message):
    make(tmp_path / "s.db")
    before = files(tmp_path)
    outcome = cli(*command, "--storage", "s.db", "--study", "s")
    assert (outcome.status, outcome.err.count("\n")) == (2, 1)
    assert re.search(message, outcome.err)
    assert files(tmp_path) == before


def test_reading_creates_nothing(cli, tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        read_study()
    assert cli("studies", "--storage", "typo.db").status == 2
    assert cli("studies", "--json").json["studies"] == []
    assert list(tmp_path.iterdir()) == []


def test_without_a_name_the_latest_study_is_taken_and_named(tmp_path):
    path = make_study(tmp_path / "s.db", name="a")
    assert read_study(None, path).notices == ()
    for name in "bcb":
        make_study(path, name=name)
    contents = read_study(None, path)
    assert (contents.name, len(contents.trials)) == ("b", 4)
    assert "'b'" in contents.notices[0]
    with pytest.raises(InputError, match=r"no study 'd' \(it has 'a', 'b', 'c'\)"):
        read_study("d", path)


def test_other_peoples_studies_are_left_alone_and_not_listed(cli, tmp_path):
    name = "[bold]x'; DROP TABLE trials; --"
    foreign(tmp_path / "s.db")
    make_study(tmp_path / "s.db", name=name)
    listing = cli("studies", "--storage", "s.db", "--json").json
    assert [(study["name"], study["trials"], study["ratio"]) for study in listing["studies"]] == [
        (name, 2, 4.5)
    ]
    assert listing["other_studies"] == 1
    assert name in cli("studies", "--storage", "s.db").out
    with optuna_storage(tmp_path / "s.db") as storage:
        theirs = optuna.load_study(study_name="s", storage=storage)
        theirs.optimize(lambda _: 2.0, n_trials=1)
        assert [(trial.number, trial.value) for trial in theirs.trials] == [(0, 1.0), (1, 2.0)]


def test_ratios_of_an_edited_algorithm_are_shelved_and_come_back_if_the_edit_is_undone(tmp_path):
    first, second = (replace(REROUTE, fingerprint=letter * 16) for letter in "ab")
    path = make_study(tmp_path / "s.db", [9.0], algorithm=first)
    make_study(path, [3.0], algorithm=second)
    assert [trial.ratio for trial in read_study("s", path).trials] == [3.0]
    assert [trial.ratio for trial in read_study("s@aaaaaaaa", path).trials] == [9.0]
    make_study(path, [8.0], algorithm=first)
    assert [trial.ratio for trial in read_study("s", path).trials] == [9.0, 8.0]


def test_a_kill_while_a_study_is_shelved_loses_and_doubles_nothing(tmp_path, monkeypatch):
    first, second = (replace(REROUTE, fingerprint=letter * 16) for letter in "ab")
    path, add_trial = make_study(tmp_path / "s.db", [9.0, 8.0], algorithm=first), optuna.Study.add_trial
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(optuna.Study, "add_trial", lambda *arguments: add_trial(*arguments) or sys.exit())
        make_study(path, algorithm=second)
    assert len(read_study("s", path).trials) == 2
    make_study(path, [3.0], algorithm=second)
    assert [trial.ratio for trial in read_study("s@aaaaaaaa", path).trials] == [9.0, 8.0]


def test_a_study_holds_one_problem(tmp_path):
    other = REROUTE.with_problem(unit_weights=True)
    assert "unit-weights" in default_name(other)
    path = make_study(tmp_path / "s.db", algorithm=other)
    assert read_study("s", path).subject.resolve() == other
    with pytest.raises(InputError, match=r"holds reroute .*unit weights\), not"):
        make_study(path)


def test_values_that_round_alike_get_different_studies():
    near = [REROUTE.with_parameters(beta=beta) for beta in (0.84, 0.84000000001)]
    assert default_name(near[0]).startswith("reroute-beta-0.84-")
    assert default_name(near[0]) != default_name(near[1])


def test_trials_that_someone_added_through_optuna_are_passed_over(tmp_path):
    path = make_study(tmp_path / "s.db")
    with optuna_storage(path) as storage:
        study = optuna.load_study(study_name="s", storage=storage)
        study.add_trial(optuna.trial.create_trial(value=100.0))
        study.enqueue_trial({"heat": 0.5})
    assert [trial.ratio for trial in read_study("s", path).trials] == [3.5, 4.5]
    (listed,) = studies(storage=path).studies
    assert (listed.trials, listed.ratio) == (2, 4.5)
