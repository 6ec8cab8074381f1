"""Real workers, with tasks that need no compiling."""

import multiprocessing
import os
import threading
import time
from concurrent.futures import BrokenExecutor, wait
from contextlib import closing
from functools import partial

import joblib
import psutil
import pytest
from joblib.parallel import ThreadingBackend

from adversary import search
from adversary.engine.running.pool import Pool
from tests.support.processes import PATIENCE_SECONDS, wait_for


def result(future):
    return future.result(PATIENCE_SECONDS)


def test_a_dead_or_stuck_worker_costs_its_own_task_alone():
    with closing(Pool(2)) as pool:
        stuck = pool.submit(partial(time.sleep, 3000))
        with pytest.raises(BrokenExecutor):
            result(pool.submit(partial(os._exit, 1)))
        with pytest.raises(ZeroDivisionError):
            result(pool.submit(lambda: 1 / 0))
        assert not stuck.done()
        pool.abandon(stuck)
        worker = result(pool.submit(os.getpid))
    assert worker != os.getpid()
    wait_for(lambda: not psutil.pid_exists(worker))


@pytest.mark.parametrize("backend", ["loky", "multiprocessing"])
def test_a_configured_backend_recovers_from_a_stuck_task(backend):
    with joblib.parallel_config(backend, n_jobs=2), closing(Pool()) as pool:
        stuck = pool.submit(partial(time.sleep, 3000))
        wait([stuck], 0.1)
        pool.abandon(stuck)
        assert os.getpid() not in [result(task) for task in [pool.submit(os.getpid) for _ in range(4)]]


def test_a_configured_backend_runs_as_many_tasks_at_once_as_it_has_jobs():
    meeting = threading.Barrier(3, timeout=PATIENCE_SECONDS)
    with joblib.parallel_config("threading", n_jobs=3), closing(Pool()) as pool:
        pool.submit(partial(time.sleep, 0.1))
        time.sleep(0.05)
        assert sorted(map(result, [pool.submit(meeting.wait) for _ in range(6)])) == [0, 0, 1, 1, 2, 2]


def test_minus_one_means_all_cores():
    with closing(Pool(-1)) as pool:
        assert pool.slots() == joblib.cpu_count()


def test_a_search_runs_on_the_configured_backend():
    class Counting(ThreadingBackend):
        calls = 0

        def submit(self, func, callback=None):
            self.calls += 1
            return super().submit(func, callback)

    with joblib.parallel_config(backend := Counting(), n_jobs=2):
        assert search(storage=":memory:", trials=3, max_requests=3, simplify=False).trials == 3
    assert backend.calls == 1 + 3


def test_a_daemonic_process_searches_without_children(monkeypatch):
    monkeypatch.setattr(multiprocessing.current_process(), "daemon", True)
    with closing(Pool(1)) as pool:
        assert result(pool.submit(os.getpid)) == os.getpid()
    assert search(storage=":memory:", trials=1, max_requests=3, simplify=False).trials == 1


def test_one_job_is_one_process_that_outlasts_tasks_that_print_or_cannot_be_sent():
    with closing(Pool(1)) as pool:
        worker = result(pool.submit(os.getpid))
        assert result(pool.submit(partial(os.write, 1, b"noise\n"))) == 6
        assert result(pool.submit(partial(os.read, 0, 1))) == b""
        for unpicklable in (threading.Lock, threading.Lock().locked):
            with pytest.raises(TypeError, match="pickle"):
                result(pool.submit(unpicklable))
        assert {result(task) for task in [pool.submit(os.getpid) for _ in range(4)]} == {worker}
        psutil.Process(worker).kill()
        wait_for(lambda: psutil.Process(worker).status() == psutil.STATUS_ZOMBIE)
        wait_for(lambda: psutil.Process(worker).num_threads() == 1)
        assert result(pool.submit(os.getpid)) not in (worker, os.getpid())
