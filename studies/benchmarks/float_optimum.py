"""The offline optimum on floats, for the general optimisers."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from solvers.errors import InputError
from solvers.offline.budget import Budget, Meter
from solvers.offline.float_search import FloatSearch
from solvers.offline.reduced import lateness, least_cost, reduce_rows
from solvers.offline.widening import close_bracket

# Memory alone, so that the result does not depend on the machine's speed.
_BUDGET = Budget(seconds=math.inf, megabytes=20)


def best_order(
    rows: NDArray[np.float64], hint: Sequence[int] | NDArray[np.integer] | None = None
) -> tuple[float, NDArray[np.int64]]:
    """The least cost for the rows (position, release, weight), and an order that has it.

    The order is optimal up to rounding. In the rare case that this takes more than about 200,000
    labels, it is the best one found. Either way the cost is that order's, and no more than the hint's.
    """
    if len(rows) == 0 or not np.isfinite(rows).all():
        raise InputError("the offline optimum needs at least one request, and finite numbers")
    problem = reduce_rows(rows.tolist())
    requests = problem.requests
    start = problem.first_order(None if hint is None else np.asarray(hint).tolist())
    order = close_bracket(requests, FloatSearch(requests), start, Meter(_BUDGET), "searching").order
    return least_cost(requests) + lateness(requests, order), np.array(problem.expand(order), np.int64)
