"""Runs an algorithm in plain Python on floats, behind the same kind of address as a compiled one."""

import _thread
import ctypes
import functools
import io
import itertools
import math
import threading
from collections.abc import Callable
from contextlib import redirect_stdout, suppress
from typing import Any, TypeAlias

import numpy as np

from solvers.instance import Request
from solvers.jit.floats import DONE, FAILED, PLAY, FloatAlgorithm
from solvers.jit.native import float_parameters, parameter_types
from solvers.jit.reuse import ReusedDrive
from solvers.jit.server import LOG_CAPACITY, STATE
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.lowering import Function, Lowering
from solvers.simulation.mechanics import MAX_STEPS
from solvers.simulation.server import Log, Server, initial_state
from solvers.simulation.watchdog import Stuck, watching

Completions: TypeAlias = list[float] | None  # None if the algorithm failed

_RECORD = ctypes.c_char * STATE.itemsize


def interpret(algorithm: Algorithm, lowering: Callable[[], Lowering] = Lowering) -> FloatAlgorithm:
    first = lowering()
    drive = first.entry(algorithm.fresh_drive())
    reused = ReusedDrive(lambda: lowering().entry(algorithm.fresh_drive())) if first.may_hold_state else None
    kinds = [type(kind) for kind in parameter_types(algorithm)]

    def play(address: int) -> int:
        try:
            record = np.frombuffer(memoryview(_RECORD.from_address(address)), STATE)[0]
            parameters = [kind(value) for kind, value in zip(kinds, record["parameters"], strict=False)]
            attempt = functools.partial(_attempt, algorithm, record, parameters)
            with redirect_stdout(io.StringIO()):
                completions = reused.run(attempt) if reused else attempt(drive)
            return FAILED if completions is None else DONE
        except KeyboardInterrupt:
            # No exception can pass through the compiled caller, so Ctrl-C is delivered again.
            threading.Timer(0.05, _thread.interrupt_main).start()
            return FAILED
        except BaseException:
            return FAILED

    callback = PLAY(play)
    address = ctypes.cast(callback, ctypes.c_void_p).value or 0
    return FloatAlgorithm(address, float_parameters(algorithm), callback)


def _attempt(algorithm: Algorithm, record: Any, parameters: list[float], drive: Function) -> Completions:
    with suppress(Exception, SystemExit, Stuck):
        try:
            return _play(record, drive, parameters)
        except (TypeError, AttributeError):  # the code may need its exact constants as they are
            return _play(record, algorithm.fresh_drive(), parameters)
    return None


def _play(record: Any, drive: Function, parameters: list[float]) -> Completions:
    requests = [Request(*row) for row in record["requests"][: record["count"]].tolist()]
    state, log = initial_state(requests, 0.0), Log()
    try:
        with watching(state):
            drive(Server(state, _finite, log), *parameters)
    finally:
        record["steps"] = state.steps
    if state.unserved_count or state.steps > MAX_STEPS:
        return None
    starts = [phase.start for phase in log.phases[:LOG_CAPACITY]]
    legs = itertools.pairwise(log.route)
    arrivals = [end for start, end in legs if end.position != start.position][:LOG_CAPACITY]
    record["completions"][: state.count] = state.completions
    record["phase_starts"][: len(starts)], record["phase_count"] = starts, len(starts)
    record["route"][: len(arrivals)], record["route_count"] = arrivals, len(arrivals)
    record["time"], record["position"], record["unserved_count"] = state.time, state.position, 0
    return state.completions


def _finite(value: float) -> float:
    if not math.isfinite(value):
        raise ValueError(value)
    return float(value)
