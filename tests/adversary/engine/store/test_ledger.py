import json
import sqlite3
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime, timedelta

import optuna
import pytest

from adversary.engine.store import database as database_module
from adversary.engine.store.database import StorageError, run
from adversary.engine.store.owners import new_owner
from adversary.engine.store.reading import read_study
from adversary.engine.store.standings import Standings
from tests.support.servers import postgres
from tests.support.stored import SPACE, finish, make_study, optuna_storage, optuna_trials, states, writing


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
    assert (best.number, best.value, best.params) == (1, 4.5, {"heat": 0.25, "move": "drop"})
    assert best.distributions == SPACE
    assert (best.user_attrs["instance"], best.user_attrs["exact_ratio"]) == ([[0.1, 0, 4.5]], "9/2")
    record = read_study("s", storage).trials[1]
    assert (record.number, record.ratio, record.rows, record.candidates) == (1, 4.5, ((0.1, 0, 4.5),), 1000)
    assert before <= record.finished == best.datetime_complete.astimezone(UTC)


def test_searches_that_start_together_share_one_study_and_no_number(storage):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: make_study(storage, [3.0] * 15), range(4)))
    assert [trial.number for trial in optuna_trials(storage)] == list(range(60))


def test_a_commit_that_is_repeated_stores_one_trial(storage):
    with writing(storage) as (_, _, ledger):
        ticket = ledger.begin()
        finish(ledger, ticket, 3.0)
        finish(ledger, ticket, 3.0)
    assert len(read_study("s", storage).trials) == 1


def test_each_trial_of_another_search_is_picked_up_once_whenever_it_ends(storage):
    finds = []
    with writing(storage) as (database, study, ours), writing(storage) as (_, _, theirs):
        standings = Standings(database, study, finds.extend, max_requests=2)
        slow = theirs.begin()
        finish(theirs, theirs.begin(), 5.0, size=3)
        own = ours.begin()
        standings.add_own(own.id, finish(ours, own, 3.0))
        standings.catch_up()
        assert (standings.trials, standings.best_ratio) == (2, 3.0)
        late = finish(theirs, slow, 4.0, size=2)
        standings.catch_up()
        standings.catch_up()
        assert (standings.trials, standings.best_rows()) == (3, late.rows)
    assert sorted(find.ratio for find in finds) == [3.0, 4.0, 5.0]


def hand_over(database, ticket, owner):
    statement = "UPDATE trial_system_attributes SET value_json = :owner WHERE trial_id = :id"
    database.write(lambda connection: run(connection, statement, owner=json.dumps(owner), id=ticket.id))


def test_only_the_trials_of_dead_processes_are_marked_failed(storage):
    with subprocess.Popen([sys.executable, "-c", ""]) as gone:
        pass
    alive = new_owner()
    with writing(storage) as (database, _, ours), writing(storage) as (_, _, theirs):
        ours.begin()
        for owner in (alive, alive._replace(pid=gone.pid), alive._replace(started=alive.started - 60)):
            hand_over(database, theirs.begin(), owner)
        ours.tend()
    assert states(storage) == ["RUNNING", "RUNNING", "FAIL", "FAIL"]


def test_another_machine_is_judged_by_its_heartbeat_and_may_still_finish(storage):
    with writing(storage) as (database, _, ours), writing(storage) as (_, _, theirs):
        ticket = theirs.begin()
        hand_over(database, ticket, new_owner()._replace(machine="elsewhere"))
        for minutes, state in ((1, "RUNNING"), (3, "FAIL")):
            ours.tend()
            then = f"{datetime.now(UTC) - timedelta(minutes=minutes):%Y-%m-%d %H:%M:%S}"
            database.write(lambda c, then=then: run(c, "UPDATE trial_heartbeats SET heartbeat = :t", t=then))
            ours.tend()
            assert states(storage) == [state]
        finish(theirs, ticket, 3.0)
    assert states(storage) == ["COMPLETE"]


def test_an_open_reader_does_not_block_and_a_writer_is_waited_for(tmp_path, monkeypatch):
    monkeypatch.setattr("adversary.engine.store.engines._LOCK_WAIT_SECONDS", 0.01)
    path, waited = make_study(tmp_path / "s.db"), threading.Event()
    with closing(sqlite3.connect(path, isolation_level=None)) as other:

        def release(_):
            waited.set()
            other.execute("COMMIT")

        other.execute("BEGIN")
        other.execute("SELECT * FROM trials").fetchone()
        with writing(path, waiting=release) as (_, _, ledger):
            finish(ledger, ledger.begin(), 3.0)
            assert not waited.is_set()
            other.execute("COMMIT")
            other.execute("BEGIN IMMEDIATE")
            finish(ledger, ledger.begin(), 3.0)
    assert waited.is_set()
    assert states(path) == ["COMPLETE"] * 4


def test_a_full_disk_keeps_whole_trials_only(tmp_path, monkeypatch):
    monkeypatch.setattr(database_module, "FULL_DISK_SECONDS", 0)
    path, stored = tmp_path / "s.db", 0
    with writing(path) as (database, _, ledger), pytest.raises(StorageError, match="disk full"):
        database.attempt(lambda connection: run(connection, "PRAGMA max_page_count = 50").all())
        while stored < 1000:
            finish(ledger, ledger.begin(), 3.0, size=20)
            stored += 1
    assert len(read_study("s", path).trials) == stored > 0
    make_study(path, [4.0])
    assert len(read_study("s", path).trials) == stored + 1
