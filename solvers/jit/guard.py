"""Runs a user's compiled algorithm under a deadline, and goes on in plain Python once it hangs or crashes."""

import ctypes
from dataclasses import replace
from typing import Any

from solvers.jit import escape
from solvers.jit.floats import FAILED, PLAY, FloatAlgorithm
from solvers.jit.interpreted import interpret
from solvers.jit.kernels import python_callback
from solvers.jit.news import tell
from solvers.jit.server import STATE
from solvers.simulation.algorithm import Algorithm

# A caller that holds the compiled address measures out its work for that speed, and counts steps of planning.
# A run in plain Python takes about as long as this many.
_PLAIN_RUN_STEPS = 3_000


class Guard:
    """The run that is cut off is repeated in plain Python, so its caller notices nothing but the delay."""

    def __init__(self, algorithm: Algorithm, compiled: FloatAlgorithm, rescues: bool = True) -> None:
        """Unless it `rescues`, that run and all later ones fail instead."""
        self._algorithm, self._compiled, self._lapse = algorithm, compiled, ctypes.c_int(0)
        self._plain: FloatAlgorithm | None = None
        self._rescue = python_callback(self._play_plainly, STATE)
        self._address, self._entry = escape.escapable(compiled.address, self._rescue.address, self._lapse)
        self._rescues = rescues

    def code(self) -> FloatAlgorithm:
        """The compiled algorithm, or the plain one that has taken its place."""
        return self._plain or replace(self._compiled, address=self._address, code=self)

    @property
    def cause(self) -> str | None:
        """Why the compiled code was given up, if it was."""
        where = self._algorithm.defined_at or self._algorithm.name
        if self._lapse.value == escape.OVERDUE:
            return (
                f"{where}: compiled, a run did not end within {escape.DEADLINE_SECONDS:g} s; "
                "if you add to a set and remove from it, use a list, since numba's sets can loop for ever"
            )
        if self._lapse.value:
            return (
                f"{where}: compiled, a run crashed; give each variable and attribute a value before its use"
            )
        return None

    def _play_plainly(self, record: Any) -> int:
        escape.hear_crashes_again()
        if not self._rescues:
            return FAILED
        if self._plain is None:
            try:
                self._plain = replace(interpret(self._algorithm), interpreted_because=self.cause)
            except Exception:  # Nothing can be raised through the compiled caller. The exact run will tell.
                return FAILED
            tell(str(self.cause))
        record["planning"] = min(_PLAIN_RUN_STEPS, record["planning_limit"])
        return int(PLAY(self._plain.address)(record.base.ctypes.data))
