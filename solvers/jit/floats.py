"""An online algorithm on floats, as a C function that compiled code calls by its address."""

import ctypes
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.jit.server import REQUEST, STATE
from solvers.problem import DEFAULT_PROBLEM, Problem
from solvers.simulation.schedules import MAX_PLANNING_STEPS

DONE, FAILED = 0, 1
PLAY = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p)


def as_records(rows: Sequence[Sequence[float]]) -> Any:
    """An array of REQUEST. A visit's destination is its position."""
    return np.array([(*map(float, row), float(row[0]))[:4] for row in rows], REQUEST)


@dataclass(frozen=True)
class FloatAlgorithm:
    """`call_address(address, state)` plays the state's requests, and returns DONE or FAILED."""

    address: int
    parameters: tuple[float, ...]
    code: object  # keeps the address alive
    # Why the algorithm runs in plain Python, if it does.
    interpreted_because: str | None = None
    problem: Problem = DEFAULT_PROBLEM

    def new_state(self) -> Any:
        """An array of one STATE record, set up for the parameters and the problem."""
        states = np.zeros(1, STATE)
        states["seats"], states["closed"] = self.problem.seats, self.problem.closed
        states["planning_limit"] = MAX_PLANNING_STEPS
        states["parameters"][0, : len(self.parameters)] = self.parameters
        return states

    def completions(self, rows: Sequence[Sequence[float]]) -> list[float] | None:
        """The completion times on these rows, or None if the algorithm fails."""
        states = self.new_state()
        states["count"] = len(rows)
        states["requests"][0, : len(rows)] = as_records(rows)
        if PLAY(self.address)(states.ctypes.data) != DONE:
            return None
        return [float(time) for time in states["completions"][0, : len(rows)]]
