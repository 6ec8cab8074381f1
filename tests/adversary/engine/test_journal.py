import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor, wait

import pytest
from optuna.storages.journal import JournalFileOpenLock, JournalFileSymlinkLock

from adversary.engine.keeping import journal
from adversary.engine.keeping.journal import JournalLock
from adversary.engine.keeping.storage import StorageError
from adversary.engine.keeping.study import read_study
from tests.support.processes import ENVIRONMENT
from tests.support.stored import finish, make_study, writing


@pytest.fixture
def path(tmp_path):
    return make_study(tmp_path / "s.journal", [3.0])


def ratios(path):
    return sorted(trial.ratio for trial in read_study("s", path).trials)


def test_a_write_that_stalls_loses_its_lock_and_both_searches_go_on(path, monkeypatch):
    monkeypatch.setattr(journal, "STALE_SECONDS", 0.2)
    stalls, goes_on, fsync = threading.Event(), threading.Event(), os.fsync

    def stall_once(file):
        if not stalls.is_set():
            stalls.set()
            goes_on.wait(60)
        fsync(file)

    with writing(path) as (_, _, slow), ThreadPoolExecutor(1) as thread:
        monkeypatch.setattr(os, "fsync", stall_once)
        stalled = thread.submit(finish, slow, 4.0)
        assert stalls.wait(60)
        make_study(path, [5.0])
        goes_on.set()
        stalled.result()
    assert ratios(path) == [3, 4, 5]


def test_a_holder_that_comes_back_leaves_the_next_ones_lock_alone(path, monkeypatch):
    monkeypatch.setattr(journal, "STALE_SECONDS", 0.05)
    first, second = JournalLock(path), JournalLock(path)
    assert first.acquire() and second.acquire()
    first.release()
    assert path.with_name("s.journal.lock").exists()
    second.release()
    assert not path.with_name("s.journal.lock").exists()


@pytest.mark.parametrize("kind", [JournalLock, JournalFileOpenLock, JournalFileSymlinkLock])
def test_a_living_holder_is_waited_for(path, kind):
    (lock := kind(path if kind is JournalLock else str(path))).acquire()
    with ThreadPoolExecutor(1) as thread:
        other = thread.submit(make_study, path, [4.0])
        assert not wait([other], 0.2).done
        lock.release()
    assert ratios(path) == [3, 4]


def test_a_dead_holder_is_not_waited_for(path, monkeypatch):
    monkeypatch.setattr(journal, "STALE_SECONDS", float("inf"))
    program = f"from adversary.engine.keeping.journal import *; JournalLock(Path({str(path)!r})).acquire()"
    subprocess.run([sys.executable, "-c", program], env=ENVIRONMENT, check=True)
    assert ratios(make_study(path, [4.0])) == [3, 4]


def test_ctrl_c_ends_the_wait(path, monkeypatch):
    monkeypatch.setattr(journal, "_CANCEL_SECONDS", 0)
    with writing(path, cancelled=lambda: True) as (database, _, run):
        JournalLock(path).acquire()
        with pytest.raises(StorageError, match="another program is writing"):
            database.attempt(run.ask)
