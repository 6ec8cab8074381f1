"""Runs an algorithm in plain Python on floats, behind the same kind of address as a compiled one."""

import _thread
import threading
from itertools import pairwise
from typing import Any

from solvers.jit.floats import DONE, FAILED, FloatAlgorithm
from solvers.jit.kernels import python_callback
from solvers.jit.native import float_parameters, parameter_types
from solvers.jit.server import LOG_CAPACITY, STATE
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.draws import Luck
from solvers.simulation.inexact import Attempt, FloatRunner


def interpret(algorithm: Algorithm) -> FloatAlgorithm:
    runner = FloatRunner(algorithm)
    kinds = [type(kind) for kind in parameter_types(algorithm)]

    def play(record: Any) -> int:
        try:
            parameters = [kind(value) for kind, value in zip(kinds, record["parameters"], strict=False)]
            rows = record["requests"][list(algorithm.problem.fields)][: record["count"]].tolist()
            luck = Luck(int(record["coins"]), float(record["place"]))
            return _write(runner.run(rows, parameters, luck), record)
        except KeyboardInterrupt:
            # No exception can pass through the compiled caller, so Ctrl-C is delivered again.
            threading.Timer(0.05, _thread.interrupt_main).start()
            return FAILED
        except BaseException:
            return FAILED

    address, code, _ = python_callback(play, STATE)
    return FloatAlgorithm(address, float_parameters(algorithm), code, problem=algorithm.problem)


def _write(run: Attempt, record: Any) -> int:
    """Leave the record as a compiled run would."""
    state, log = run.state, run.log
    record["steps"] = state.steps
    if not run.finished:
        return FAILED
    # An algorithm also commits itself when it ends a wait, and when it loads a ride.
    decisions = {phase.start: phase.position for phase in log.phases}
    decisions |= {
        end.time: end.position for start, end in pairwise(log.route) if start.position == end.position
    }
    for index in range(state.count if state.seats else 0):
        decisions[state.pickups[index]] = state.requests[index].position
    phases = sorted(decisions.items())[:LOG_CAPACITY]
    record["pickups"][: state.count] = state.pickups
    record["completions"][: state.count] = state.completions
    record["phase_count"] = len(phases)
    record["phase_starts"][: len(phases)] = [time for time, _ in phases]
    record["phase_positions"][: len(phases)] = [position for _, position in phases]
    record["time"], record["position"], record["end"] = state.time, state.position, state.end
    record["unserved_count"], record["known_at_rest"] = 0, state.known_at_rest
    if state.may_draw:
        for name in ("coin_count", "drawn", "low", "high"):
            record[name] = getattr(state, name)
    return DONE
