"""Tells whether the process that began a trial is still there."""

import os
import socket
import uuid
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

# The system derives a process's start from the boot time, which it corrects now and then.
_START_TOLERANCE_SECONDS = 5


class Owner(NamedTuple):
    machine: str
    pid: int
    started: float  # tells the process from a later one with the same id
    run: str  # tells two searches of one process apart

    def is_alive(self) -> bool | None:
        """None if the process is on another machine, where only its heartbeat can tell."""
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


def new_owner() -> Owner:
    return Owner(_this_machine(), os.getpid(), psutil.Process().create_time(), uuid.uuid4().hex[:12])


def _this_machine() -> str:
    """The same for two processes only if each can see the other's id: containers may share a host name."""
    parts = [socket.gethostname()]
    with suppress(OSError):
        parts.append(Path("/proc/sys/kernel/random/boot_id").read_text()[:8])
        parts.append(str(Path("/proc/self/ns/pid").stat().st_ino))
    return "/".join(parts)
