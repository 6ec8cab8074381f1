"""Which process runs which trial, so that a later search can fail the trials that a kill left running."""

import os
import socket
import time
import uuid
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil
from optuna import Study, Trial
from optuna.exceptions import UpdateFinishedTrialError
from optuna.storages import BaseStorage
from optuna.trial import FrozenTrial, TrialState

from adversary.engine.keeping.history import decoding

OWNER_KEY = "adversary:owner"
_RUN_PREFIX = "adversary:run:"
# No living search leaves a trial running for so long, even if it times out and the database is away.
ABANDONED_SECONDS = 15 * 60
# The system derives a process's start from the boot time, which it corrects now and then.
_START_TOLERANCE_SECONDS = 5


class Owner(NamedTuple):
    machine: str
    pid: int
    started: float  # tells the process from a later one with the same id
    run: str  # tells two searches of one process apart

    @classmethod
    def here(cls) -> "Owner":
        return cls(_this_machine(), os.getpid(), psutil.Process().create_time(), uuid.uuid4().hex[:12])

    def is_alive(self) -> bool | None:
        """None if the process is on another machine."""
        if self.machine != _this_machine():
            return None
        try:
            process = psutil.Process(self.pid)
            same = abs(process.create_time() - self.started) < _START_TOLERANCE_SECONDS
            return bool(same and process.status() != psutil.STATUS_ZOMBIE)
        except psutil.NoSuchProcess:
            return False
        except psutil.AccessDenied:
            return None


def _this_machine() -> str:
    """The same for two processes only if each can see the other's id: containers may share a host name."""
    parts = [socket.gethostname()]
    with suppress(OSError):
        parts.append(Path("/proc/sys/kernel/random/boot_id").read_text()[:8])
        parts.append(str(Path("/proc/self/ns/pid").stat().st_ino))
    return "/".join(parts)


class RunLog:
    """One search's stay in a study. Optuna's heartbeats would not do: they work with `optimize` alone."""

    def __init__(self, study: Study, storage: BaseStorage | None, command: str) -> None:
        self.owner = Owner.here()
        self._study, self._storage, self._command, self._began = study, storage, command, time.time()
        self._open: dict[int, Trial] = {}
        self._asking_since: float | None = None

    def record(self, ended: bool = False) -> None:
        entry = {"command": self._command, "owner": list(self.owner), "began": self._began, "ended": ended}
        self._study.set_user_attr(_RUN_PREFIX + self.owner.run, entry)

    def is_evicted(self) -> bool:
        """Whether the study in which it was recorded is gone. Another may have got its name, or its id."""
        try:
            return _RUN_PREFIX + self.owner.run not in self._study.user_attrs
        except KeyError:
            return True

    def ask(self) -> Trial:
        if self._asking_since is not None:  # The last attempt may have got as far as a trial.
            self.fail_abandoned()
        self._asking_since = time.time()
        trial = self._study.ask()
        trial.set_user_attr(OWNER_KEY, list(self.owner))
        self._open[trial.number], self._asking_since = trial, None
        return trial

    def tell(self, trial: Trial, value: float | None) -> FrozenTrial:
        """None prunes the trial."""
        state = TrialState.PRUNED if value is None else None
        told = self._study.tell(trial, value, state, skip_if_finished=True)
        self._open.pop(trial.number, None)
        return told

    def fail(self, trial: Trial, reason: str) -> FrozenTrial:
        with suppress(UpdateFinishedTrialError):
            trial.set_user_attr("failure", reason)
        told = self._study.tell(trial, state=TrialState.FAIL, skip_if_finished=True)
        self._open.pop(trial.number, None)
        return told

    def end(self, reason: str) -> None:
        for trial in list(self._open.values()):
            self.fail(trial, reason)
        self.record(ended=self._asking_since is None)

    def fail_abandoned(self) -> None:
        running = self._study.get_trials(deepcopy=False, states=(TrialState.RUNNING,))
        with decoding(self._study.study_name):
            runs = {key: run for key, run in self._study.user_attrs.items() if key.startswith(_RUN_PREFIX)}
            killed = {
                key: run
                for key, run in runs.items()
                if not run["ended"] and Owner(*run["owner"]).is_alive() is False
            }
            since = min((run["began"] for run in killed.values()), default=self._asking_since)
            abandoned = [trial for trial in running if self._is_abandoned(trial, since)]
        for trial in abandoned:
            with suppress(UpdateFinishedTrialError):  # Another search was quicker.
                if (storage := self._storage) is not None:
                    study_id = storage.get_study_id_from_name(self._study.study_name)
                    trial_id = storage.get_trial_id_from_study_id_trial_number(study_id, trial.number)
                    storage.set_trial_user_attr(trial_id, "failure", "abandoned")
                self._study.tell(trial.number, state=TrialState.FAIL, skip_if_finished=True)
        for key, run in killed.items():
            self._study.set_user_attr(key, run | {"ended": True})

    def _is_abandoned(self, trial: FrozenTrial, unsigned_since: float | None) -> bool:
        began = trial.datetime_start.timestamp() if trial.datetime_start else time.time()
        if (signed := trial.user_attrs.get(OWNER_KEY, trial.system_attrs.get("owner"))) is None:
            # Someone else's, unless a search was cut off between asking for it and signing it.
            return unsigned_since is not None and began >= unsigned_since and not trial.params
        if (owner := Owner(*signed)) == self.owner:
            return trial.number not in self._open
        alive = owner.is_alive()
        return time.time() - began > ABANDONED_SECONDS if alive is None else not alive


def commands_of(study: Study, storage: BaseStorage | None) -> tuple[str, ...]:
    """Oldest first. Format 1 kept them in system attributes, which only the storage shows."""
    old = storage.get_study_system_attrs(storage.get_study_id_from_name(study.study_name)) if storage else {}
    with decoding(study.study_name):
        runs = [run for key, run in study.user_attrs.items() if key.startswith(_RUN_PREFIX)]
        commands = [command for key, command in old.items() if key.startswith("command:")]
        commands += [run["command"] for run in sorted(runs, key=lambda run: run["began"])]
    return tuple(map(str, commands))
