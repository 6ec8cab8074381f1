"""An online algorithm on floats, as a C function that compiled code calls by its address."""

import ctypes
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from solvers.errors import InputError
from solvers.instance import Ride
from solvers.jit.server import CAPACITY, REQUEST, STATE
from solvers.problem import DEFAULT_PROBLEM, Problem
from solvers.simulation.draws import TYPICAL
from solvers.simulation.schedules import MAX_PLANNING_STEPS

DONE, FAILED = 0, 1
PLAY = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p)


def as_records(rows: Sequence[Sequence[float]], fields: Sequence[str] = Ride._fields) -> Any:
    """An array of REQUEST. A place that the rows lack, such as a visit's destination, is their position."""
    if not 1 <= len(rows) <= CAPACITY:
        raise InputError(f"compiled code takes 1 to {CAPACITY} requests, not {len(rows)}")
    given = fields[: len(rows[0])]
    slots = [given.index(name) if name in given else 0 for name in REQUEST.names or ()]
    return np.array([tuple([float(row[slot]) for slot in slots]) for row in rows], REQUEST)


@dataclass(frozen=True)
class FloatAlgorithm:
    """`call_address(address, state)` plays the state's requests, and returns DONE or FAILED."""

    address: int
    parameters: tuple[float, ...]
    code: object  # keeps the address alive
    # Why the algorithm runs in plain Python, if it does.
    interpreted_because: str | None = None
    problem: Problem = DEFAULT_PROBLEM
    presets: Mapping[str, float] = field(default_factory=dict)  # fields of the state
    led_home: bool = False

    def new_state(self) -> Any:
        """An array of one STATE record, set up for the parameters and the problem."""
        states = np.zeros(1, STATE)
        states["seats"], states["closed"] = self.problem.seats, self.problem.closed
        states["stands_still"] = not self.led_home
        states["planning_limit"] = MAX_PLANNING_STEPS
        states["parameters"][0, : len(self.parameters)] = self.parameters
        states["coins"], states["place"] = TYPICAL.coins, float(TYPICAL.place)
        for name, value in self.presets.items():
            states[name] = value
        return states

    def completions(self, rows: Sequence[Sequence[float]]) -> list[float] | None:
        """The completion times on these rows, or None if the algorithm fails."""
        state = self.play(rows)
        return None if state is None else [float(time) for time in state["completions"][: len(rows)]]

    def play(self, rows: Sequence[Sequence[float]]) -> Any:
        """The STATE record after the run, or None if the algorithm fails."""
        records, states = as_records(rows, self.problem.fields), self.new_state()
        if not np.isfinite(records.view(float)).all():
            raise InputError("compiled code takes only finite numbers")
        states["count"] = len(rows)
        states["requests"][0, : len(rows)] = records
        return states[0] if PLAY(self.address)(states.ctypes.data) == DONE else None
