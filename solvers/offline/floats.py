"""The offline optimum on floats, for the search."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.instance import Request
from solvers.offline.optimum import cheapest_order


def best_order(rows: NDArray[np.float64], hint: Any = None) -> tuple[float, NDArray[np.int64]]:
    cost, order = cheapest_order([Request(*row) for row in rows.tolist()])
    return cost, np.array(order, np.int64)
