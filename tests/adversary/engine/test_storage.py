import sqlite3
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime

import optuna
import pytest

from adversary.engine.keeping.history import history_of
from adversary.engine.keeping.runs import OWNER_KEY
from adversary.engine.keeping.storage import Database, StorageError
from adversary.engine.keeping.study import read_study
from tests.support.servers import postgres
from tests.support.stored import finish, make_study, optuna_storage, optuna_trials, states, writing


@pytest.fixture(scope="module")
def server():
    with postgres() as started:
        yield started


@pytest.fixture(params=["sqlite", pytest.param("postgres", marks=pytest.mark.cluster)])
def storage(request, tmp_path):
    return (
        tmp_path / "s.db" if request.param == "sqlite" else request.getfixturevalue("server").new_database()
    )


def test_optuna_reads_what_we_write(storage):
    before = datetime.now(UTC)
    make_study(storage, [3.5, 4.5, 4.0])
    with optuna_storage(storage) as opened:
        best = optuna.load_study(study_name="s", storage=opened).best_trial
    assert (best.number, best.value) == (1, 4.5)
    assert (best.user_attrs["instance"], best.user_attrs["exact_ratio"]) == ([[0.1, 0, 4.5]], "9/2")
    record = read_study("s", storage).trials[1]
    assert (record.number, record.ratio, record.rows, record.candidates) == (1, 4.5, ((0.1, 0, 4.5),), 1000)
    assert before <= record.finished == best.datetime_complete.astimezone(UTC)


def test_searches_that_start_together_share_one_study_and_no_number(storage):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: make_study(storage, [3.0] * 3), range(4)))
    assert [trial.number for trial in optuna_trials(storage)] == list(range(12))


def test_each_trial_of_another_search_is_picked_up_whenever_it_ends(storage):
    with writing(storage) as (_, study, ours), writing(storage) as (_, _, theirs):
        slow = theirs.ask()
        finish(theirs, 5.0, size=3)
        finish(ours, 3.0)
        assert (len(history_of(study).records), history_of(study).best(2).ratio) == (2, 3.0)
        finish(theirs, 4.0, size=2, trial=slow)
        assert (len(history_of(study).records), history_of(study).best(2).ratio) == (3, 4.0)
        assert [find.ratio for find in history_of(study).elites(24)] == [5.0, 4.0, 3.0]


@pytest.fixture(scope="module")
def dead_pid():
    with subprocess.Popen([sys.executable, "-c", ""]) as gone:
        return gone.pid


def test_only_the_trials_of_dead_processes_are_marked_failed(storage, dead_pid, monkeypatch):
    with writing(storage) as (_, study, ours), writing(storage) as (_, _, theirs):
        ours.ask()
        study.ask()
        alive = theirs.owner
        for change in ({}, {"machine": "elsewhere"}, {"pid": dead_pid}, {"started": alive.started - 60}):
            theirs.ask().set_user_attr(OWNER_KEY, alive._replace(**change))
        ours.fail_abandoned()
        assert states(storage) == ["RUNNING"] * 4 + ["FAIL"] * 2
        monkeypatch.setattr("adversary.engine.keeping.runs.ABANDONED_SECONDS", 0)
        ours.fail_abandoned()
    assert states(storage) == ["RUNNING"] * 3 + ["FAIL"] * 3


def test_a_trial_that_a_kill_left_unsigned_is_failed_but_not_a_users_own(storage, dead_pid):
    with writing(storage) as (_, study, ours):
        study.ask()
        with writing(storage) as (_, _, killed):
            killed.owner = killed.owner._replace(pid=dead_pid)
            killed.record()
        study.ask()
        ours.fail_abandoned()
        study.ask()
        ours.fail_abandoned()
    assert states(storage) == ["RUNNING", "FAIL", "RUNNING"]


def test_an_open_reader_does_not_block_and_a_writer_is_waited_for(tmp_path, monkeypatch):
    monkeypatch.setattr("adversary.engine.keeping.storage._LOCK_WAIT_SECONDS", 0.01)
    path, waited = make_study(tmp_path / "s.db"), threading.Event()
    with closing(sqlite3.connect(path, isolation_level=None)) as other:

        def release(_):
            waited.set()
            other.execute("COMMIT")

        other.execute("BEGIN")
        other.execute("SELECT * FROM trials").fetchone()
        with writing(path, waiting=release) as (database, _, run):
            finish(run, 3.0)
            trial = run.ask()
            other.execute("COMMIT")
            other.execute("BEGIN IMMEDIATE")
            database.attempt(lambda: finish(run, 3.0, trial=trial))
    assert waited.is_set()
    assert states(path) == ["COMPLETE"] * 4


def test_a_full_disk_keeps_whole_trials_only(tmp_path, monkeypatch):
    monkeypatch.setattr("adversary.engine.keeping.storage.FULL_DISK_SECONDS", 0)
    path, stored = tmp_path / "s.db", 0
    with writing(path) as (database, _, run), pytest.raises(StorageError, match="disk full"):
        with database.storage.engine.connect() as connection:
            pages = connection.exec_driver_sql("PRAGMA page_count").scalar()
            connection.exec_driver_sql(f"PRAGMA max_page_count = {pages + 2}")
        while stored < 100:
            trial = run.ask()
            database.attempt(lambda trial=trial: finish(run, 3.0, size=60, trial=trial))
            stored += 1
    assert len(read_study("s", path).trials) == stored > 0
    make_study(path, [4.0])
    assert len(read_study("s", path).trials) == stored + 1


def test_a_journal_is_known_by_its_content_and_survives_half_a_line(tmp_path):
    path = make_study(tmp_path / "s.journal").rename(tmp_path / "renamed")
    path.write_bytes(path.read_bytes() + b'{"op_code":4,"wor')
    make_study(path, [5.0])
    journal = optuna.storages.JournalStorage(optuna.storages.journal.JournalFileBackend(str(path)))
    assert [trial.value for trial in optuna.load_study(study_name="s", storage=journal).trials] == [
        3.5,
        4.5,
        5,
    ]


def test_tables_that_a_kill_left_half_made_are_completed(tmp_path):
    with closing(sqlite3.connect(make_study(tmp_path / "whole.db"))) as whole:
        (first,) = whole.execute("SELECT sql FROM sqlite_master ORDER BY rowid").fetchone()
    with closing(sqlite3.connect(tmp_path / "s.db")) as half:
        half.execute(first)
    assert states(make_study(tmp_path / "s.db")) == ["COMPLETE"] * 2


def test_a_search_that_is_suspended_as_it_starts_holds_up_another_only_so_long(storage, monkeypatch):
    monkeypatch.setattr("adversary.engine.keeping.storage.TURN_SECONDS", 0.1)
    with Database(storage) as suspended, suspended.exclusively():  # noqa: SIM117
        with pytest.raises(StorageError, match="is it suspended"):
            make_study(storage)
    assert states(make_study(storage)) == ["COMPLETE"] * 2
