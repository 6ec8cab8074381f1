import signal
import subprocess
import sys
import threading

import pytest

from solvers.jit import cache
from tests.support.processes import ENVIRONMENT

HOLDER = """
from solvers.jit.cache import first_alone
with first_alone("work"):
    print(flush=True)
    input()
"""


@pytest.fixture
def holder(tmp_path, monkeypatch):
    """Another process, which holds the lock."""
    monkeypatch.setenv("ADVERSARY_CACHE", str(tmp_path))
    monkeypatch.setattr(cache, "SILENCE_SECONDS", 0.5)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    environment = ENVIRONMENT | {"ADVERSARY_CACHE": str(tmp_path)}
    with subprocess.Popen([sys.executable, "-c", HOLDER], env=environment, **pipes) as process:
        process.stdout.readline()
        yield process
        process.kill()


def waiter():
    def enter():
        with cache.first_alone("work"):
            pass

    (thread := threading.Thread(target=enter, daemon=True)).start()
    return thread


def test_a_holder_that_works_is_waited_for_until_it_is_suspended(holder):
    (waiting := waiter()).join(1)
    assert waiting.is_alive()
    holder.send_signal(signal.SIGSTOP)
    waiting.join(60)
    assert not waiting.is_alive()


def test_a_holder_that_never_ends_is_passed_over(holder, monkeypatch):
    monkeypatch.setattr(cache, "LOCK_SECONDS", 0.1)
    (waiting := waiter()).join(60)
    assert (waiting.is_alive(), holder.poll()) == (False, None)
