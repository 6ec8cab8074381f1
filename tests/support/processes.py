"""Runs searches as users do, in processes of their own, and checks what a kill leaves."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from adversary.engine.keeping.study import read_study
from solvers.errors import InputError
from tests.support.stored import optuna_trials

ROOT = Path(__file__).parents[2]
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT)}
# Only ends a test that would otherwise hang. It leaves room for compiling on a busy machine.
PATIENCE_SECONDS = 600


def wait_for(condition, seconds=PATIENCE_SECONDS):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return outcome


def finished(storage, name="s"):
    try:
        return read_study(name, storage).trials
    except InputError as error:
        if any(words in str(error) for words in ("does not exist", "no stud", "no finished trial")):
            return ()
        raise


class Search:
    def __init__(self, process, storage):
        self.process, self.storage = process, storage

    def await_trials(self, count):
        """Wait until the study has this many more finished trials."""
        wanted = len(finished(self.storage)) + count

        def enough():
            assert self.process.poll() is None, self.process.communicate()
            return len(finished(self.storage)) >= wanted

        wait_for(enough)

    def family(self):
        """The living processes that the search started, orphans too: they keep its process group."""
        members = []
        for process in psutil.process_iter():
            with suppress(OSError, psutil.Error):
                if os.getpgid(process.pid) == self.process.pid and process.status() != psutil.STATUS_ZOMBIE:
                    members.append(process)
        return members

    def workers(self):
        return [process for process in self.family() if "import serve" in " ".join(process.cmdline())]

    def end(self):
        """The exit status, the JSON result if there is one, and standard error."""
        out, err = self.process.communicate(timeout=PATIENCE_SECONDS)
        return self.process.returncode, json.loads(out) if out else None, err


@contextmanager
def searching(storage, *options, folder=None, **popen):
    command = [sys.executable, "-m", "adversary", "search", "--json", "--study", "s", "--storage", storage]
    with subprocess.Popen(
        list(map(str, [*command, *options])),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env=ENVIRONMENT,
        cwd=folder,
        process_group=0,
        **popen,
    ) as process:
        try:
            yield Search(process, storage)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def kill_and_check(search, number):
    """Signal the parent alone. Returns how many trials had finished, all of which must remain."""
    before = finished(search.storage)
    search.process.send_signal(number)
    search.process.wait(PATIENCE_SECONDS)
    wait_for(lambda: not search.family(), seconds=60)
    assert set(before) <= set(finished(search.storage))
    return len(before)


def check_whole(storage):
    """After a search that ended well: no trial runs, is half written, or shares its number or seed."""
    trials = optuna_trials(storage)
    assert [trial.number for trial in trials] == list(range(len(trials)))
    assert {trial.state.name for trial in trials} <= {"COMPLETE", "FAIL"}
    complete = [trial for trial in trials if trial.state.name == "COMPLETE"]
    assert all(trial.params and trial.value >= 1 and trial.user_attrs["instance"] for trial in complete)
    seeds = {trial.user_attrs.get("adversary:result", trial.user_attrs)["seed"] for trial in complete}
    assert len(seeds) == len(complete)
    return trials
