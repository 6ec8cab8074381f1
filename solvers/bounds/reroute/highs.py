"""Solves the paper's programs P(L, β, ξ) and D(L, β, ξ) with HiGHS, in floats.

As printed, their coefficients span α^L, which HiGHS refuses from L = 45 on. So each phase's variables are
measured in that phase's own unit, and each constraint is replaced by its difference from the same constraint
one phase away. What is left is a band of coefficients near 1.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import linprog

from solvers.bounds.reroute.partition import Partition
from solvers.bounds.reroute.programs import (
    Inequality,
    Matrix,
    dual_constraints,
    offline_times,
    online_times,
    primal_constraints,
    weighted_sum,
)
from solvers.errors import InputError
from solvers.exact import ALPHA

Floats = NDArray[np.floating]

MAX_L = 500  # α^L must be a float
MAX_PARTS_IN_ALL = 2100  # the constraints are dense before they are reduced
_ALPHA = float(ALPHA)


def check_size(L: int, parts: int) -> None:
    greatest = min(MAX_L, MAX_PARTS_IN_ALL // parts - 1)
    if not 0 <= L <= greatest:
        raise InputError(f"phases must lie between 0 and {greatest} with {parts} parts, but is {L}")


def solve_primal(partition: Partition, L: int) -> float:
    """P*(L, β, ξ): a bound on the ratio of the instances whose optimum ends by phase L."""
    check_size(L, partition.parts)
    units = _ALPHA ** np.arange(L + 1)
    variables = np.eye(2 * (L + 1) * partition.parts).reshape(2, L + 1, partition.parts, -1)
    online, offline = variables / units[:, None, None]
    online_cost = weighted_sum(_floats(online_times(partition, L)), online)
    offline_cost = weighted_sum(_floats(offline_times(partition, L)), offline)
    # These constraints sum over the later phases, so the differences run backward.
    equations = _banded(primal_constraints(online, offline)[::-1], 1 / units[::-1])
    return -_minimise(-online_cost, equations, normal=offline_cost)


def solve_dual(partition: Partition, L: int) -> float:
    """The least R of D(L, β, ξ)."""
    check_size(L, partition.parts)
    units = _ALPHA ** np.arange(L + 1)
    variables = np.eye((L + 1) * partition.parts + 2)
    R, one = variables[-2:]  # a variable that is held at 1 carries the constant terms
    q = variables[:-2].reshape(L + 1, partition.parts, -1) * units[:, None, None]
    online = [[time * one for time in row] for row in _floats(online_times(partition, L))]
    rows = dual_constraints(list(q), R, online, _floats(offline_times(partition, L)))
    return _minimise(R, _banded(rows, units), normal=one)


def _floats(table: Matrix) -> list[list[float]]:
    return [[float(value) for value in row] for row in table]


def _banded(rows: Sequence[Sequence[Inequality]], units: Floats) -> sparse.csr_array:
    """The equations right − left − slack = 0, each less the one a row before, in their own row's unit.

    The slacks are new variables, which follow the given ones.
    """
    slacks = sparse.vstack([sparse.csr_array(np.array([each.slack for each in row])) for row in rows])
    count, width = slacks.shape[0], len(rows[0])
    unit = np.repeat(units, width)
    difference = sparse.eye_array(count) - sparse.eye_array(count, k=-width)
    return sparse.diags_array(1 / unit) @ (difference @ sparse.hstack([slacks, sparse.diags_array(-unit)]))


def _minimise(objective: Floats, equations: sparse.csr_array, normal: Floats) -> float:
    """The least objective·x over x ≥ 0 with equations·x = 0 and normal·x = 1."""
    count = equations.shape[0]
    result = linprog(
        np.pad(objective, (0, count)),
        A_eq=sparse.vstack([equations, sparse.csr_array(np.pad(normal, (0, count))[None])]),
        b_eq=np.append(np.zeros(count), 1),
        method="highs",
        options={"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10},
    )
    if not result.success:
        raise ArithmeticError(f"HiGHS did not solve the paper's LP: {result.message}")
    return float(result.fun)
