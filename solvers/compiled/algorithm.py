"""An online algorithm as a C function that compiled code calls by its address."""

import ctypes
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numba
import numpy as np

from solvers.compiled import server
from solvers.compiled.intrinsics import cast_like
from solvers.compiled.kernels import cache_folder, helper_lowering
from solvers.compiled.lowering import Function
from solvers.compiled.server import STATE, StateRecord, compiled_start
from solvers.exact import Surd
from solvers.online.algorithm import Algorithm

DONE, FAILED = 0, 1

# Placeholders in `_play`, which gets a copy of its globals for each algorithm.
_drive: Any = None
_parameter_types: Any = None


def _play(state: StateRecord) -> int:
    arguments = (compiled_start(state), *cast_like(state.parameters, _parameter_types))
    try:
        _drive(*arguments)
    except Exception:
        return FAILED
    return FAILED if state.unserved_count else DONE


@dataclass(frozen=True)
class FloatAlgorithm:
    """`call_address(address, state)` plays the state's requests, and returns DONE or FAILED."""

    address: int
    parameters: tuple[float, ...]
    code: object  # keeps the address alive
    # Why the algorithm runs in plain Python, if it does.
    interpreted_because: str | None = None

    def new_state(self) -> Any:
        """An array of one STATE record."""
        states = np.zeros(1, STATE)
        states["parameters"][0, : len(self.parameters)] = self.parameters
        return states

    def completions(self, rows: Sequence[Sequence[float]]) -> list[float] | None:
        """The completion times on rows (position, release, weight), or None if the algorithm fails."""
        states = self.new_state()
        states["count"] = len(rows)
        states["requests"][0, : len(rows)] = [tuple(map(float, row)) for row in rows]
        if ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p)(self.address)(states.ctypes.data) != DONE:
            return None
        return [float(time) for time in states["completions"][0, : len(rows)]]


_compiled: dict[tuple[object, ...], Any] = {}


def compile_algorithm(algorithm: Algorithm) -> FloatAlgorithm:
    """Compile, or load from the cache. One compilation serves all values of the parameters."""
    parameter_types = tuple(0.0 if isinstance(value, Surd) else 0 for value in algorithm.parameters.values())
    key = (algorithm.fingerprint or algorithm.drive, repr(parameter_types))
    if key not in _compiled:
        _compiled[key] = _compile(algorithm.drive, parameter_types)
    code = _compiled[key]
    return FloatAlgorithm(code.address, tuple(map(float, algorithm.parameters.values())), code)


def _compile(drive: Function, parameter_types: tuple[float, ...]) -> Any:
    lowering = helper_lowering(boundscheck=True)
    play = lowering.entry(_play)
    play.__globals__.update(
        _drive=lowering.helper(drive), _parameter_types=parameter_types, compiled_start=compiled_start
    )
    with cache_folder(lowering.digest(), server.LOWERING.digest(), repr((parameter_types, STATE))) as cached:
        return numba.cfunc(numba.int32(numba.from_dtype(STATE)), cache=cached)(play)
