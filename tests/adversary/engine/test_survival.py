"""Real searches, real workers and real signals."""

import os
import random
import resource
import signal
import sys
import time

import pytest

from adversary.commands.search import search
from tests.support.processes import check_whole, finished, kill_and_check, searching, wait_for

FOREVER = ("--time", 3000, "--max-requests", 5)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "s.db"


def test_kills_at_random_moments_lose_nothing_and_leave_no_process(path):
    moments = random.Random(0)
    for trials in (0, 1):
        with searching(path, *FOREVER, "--jobs", 2) as running:
            running.await_trials(trials)
            time.sleep(moments.uniform(0, 1))
            kept = kill_and_check(running, signal.SIGKILL)
    assert search(study="s", storage=path, trials=1, jobs=1, simplify=False).trials > kept > 0
    assert "abandoned" in {trial.user_attrs.get("failure") for trial in check_whole(path)}


def test_a_killed_worker_costs_one_trial_and_ctrl_c_prints_the_result(path):
    with searching(path, *FOREVER, "--jobs", 2) as running:
        running.await_trials(1)
        running.workers()[0].kill()
        running.await_trials(3)
        wait_for(lambda: len(running.workers()) == 2)
        os.killpg(running.process.pid, signal.SIGINT)  # as a terminal does
        status, result, err = running.end()
        wait_for(lambda: not running.family())
    assert (status, result["stopped_by"], result["trials"]) == (130, "interrupt", len(finished(path)))
    assert "Traceback" not in err
    failures = [trial.user_attrs.get("failure") for trial in check_whole(path)]
    assert failures.count("its worker died") <= 1


def test_two_searches_and_an_export_share_a_study_until_sigterm(path, cli):
    with searching(path, *FOREVER, "--jobs", 1, "--seed", 7) as first:
        first.await_trials(1)
        assert search(study="s", storage=path, trials=2, jobs=1, seed=7, simplify=False).new_trials == 2
        assert cli("export", "--storage", path, "--output", "out.json").status == 0
        kill_and_check(first, signal.SIGTERM)
        status, result, err = first.end()
    assert (status, result["new_trials"] + 2) == (130, len(finished(path)))
    assert "locked" not in err
    assert "abandoned" not in {trial.user_attrs.get("failure") for trial in check_whole(path)}


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux holds a process to this limit")
def test_a_search_that_runs_out_of_memory_says_so(path):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (500_000 * 1024,) * 2)

    with searching(path, "--trials", 1, "--jobs", 1, preexec_fn=limit) as running:
        status, _, err = running.end()
    assert (status, "memory ran out" in err.splitlines()[-1]) == (2, True), err


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="only Linux can limit a running process")
def test_a_file_that_cannot_grow_ends_the_search_and_the_next_carries_on(path):
    with searching(path, *FOREVER, "--jobs", 1) as running:
        running.await_trials(2)
        resource.prlimit(running.process.pid, resource.RLIMIT_FSIZE, (4096, 4096))
        status, _, err = running.end()
        wait_for(lambda: not running.family())
    assert status == 2
    assert "is the disk full?" in err.splitlines()[-1]
    assert search(study="s", storage=path, trials=1, jobs=1, simplify=False).trials >= 3
    check_whole(path)
