"""Keeps out of the archive what owes its float ratio to rounding: it would block its niche for good."""

import math
from collections.abc import Sequence

import numpy as np

from adversary.engine.tasks import Find
from solvers.errors import TooLargeError
from solvers.instance import Request, Rows, make_instance, offline_arrival
from solvers.jit.algorithm import compile_algorithm
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.run import simulate

# Far above a rounding error, and far below the margins that moves keep from an edge.
_SHAKE = 1e-13


def offline_completions(rows: Rows) -> list[float]:
    """The completion times if the rows are served in their order."""
    time = here = 0.0
    completions = []
    for request in map(Request._make, rows):
        time, here = offline_arrival(request, time, here), request.position
        completions.append(time)
    return completions


def is_sound(find: Find, algorithm: Algorithm) -> bool:
    """A find that survives a shake either way rests on no rounding error. Any other is run exactly."""
    table = np.array(find.rows)
    # Equal numbers get equal shakes, since a tie between two of them is exact.
    shake = _SHAKE * np.cos(np.abs(table).view(np.int64) % 1009)
    code = compile_algorithm(algorithm)
    if all(_confirms(code.completions((table * (1 + way * shake)).tolist()), find) for way in (1, -1)):
        return True
    try:
        run = simulate(make_instance(find.rows), algorithm)
    except TooLargeError:
        return False
    return _confirms([float(time) for time in run.completions], find)


def _confirms(completions: Sequence[float] | None, find: Find) -> bool:
    if completions is None:
        return False
    weights = np.array([weight for _, _, weight in find.rows])
    return math.isclose(
        weights @ completions, find.ratio * (weights @ offline_completions(find.rows)), rel_tol=1e-10
    )
