"""A problem's costs and conditions as C functions of a record. They return DONE, or FAILED on an error.

A user's function is compiled as a user's algorithm is, and runs in plain Python if that fails.
"""

import functools
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from solvers.jit import cache
from solvers.jit.floats import DONE, FAILED, PLAY, as_records
from solvers.jit.intrinsics import JIT_IS_OFF
from solvers.jit.kernels import CFunction, c_function, compile_callback, on_records, python_callback
from solvers.jit.probes import instances
from solvers.jit.reasons import collecting
from solvers.jit.sequences import as_requests
from solvers.jit.server import STATE, StateRecord
from solvers.jit.users import users_lowering
from solvers.objectives.costs import named_for
from solvers.problem import Problem, in_order_of_release
from solvers.restrictions.restriction import Admits
from solvers.simulation.blame import describe
from solvers.simulation.lowering import Lowering
from solvers.simulation.mechanics import comes_after
from solvers.user_function import UserFunction

REFUSED = 2
Judging = Callable[[Any], int]


def judge(
    function: Judging,
    record: np.dtype[Any],
    calls: UserFunction | None,
    allocates: bool = False,
    in_python: Judging | None = None,
) -> CFunction:
    """`calls` is the user's function that it runs, if any. `in_python` stands in for it in plain Python."""
    if calls is None and not JIT_IS_OFF:
        return c_function(function, record, allocates)
    if JIT_IS_OFF:
        return _in_python(in_python or function, record, calls, "NUMBA_DISABLE_JIT is set")
    try:
        with collecting() as explanations, warnings.catch_warnings(action="ignore"):
            return _with_users_code(_caught(function), record)
    except Exception as error:  # numba raises errors of many kinds
        cause = ": ".join(filter(None, explanations[-1])) if explanations else describe(error)
        return _in_python(in_python or function, record, calls, cause)


def _in_python(function: Judging, record: np.dtype[Any], calls: UserFunction | None, cause: str) -> CFunction:
    plain = python_callback(_caught(on_records(Lowering().entry(function))), record)
    return plain._replace(
        interpreted_because=f"{calls} runs in plain Python, far slower: {cause}." if calls else None
    )


def _caught(function: Judging) -> Judging:
    """Nothing can be raised through a compiled caller. The same call on exact numbers will tell."""

    def caught(record: Any) -> int:
        try:
            return function(record)
        except Exception:
            return FAILED

    return caught


def _with_users_code(function: Judging, record: np.dtype[Any]) -> CFunction:
    survey = Lowering()
    survey.entry(function)
    if survey.recursive:
        raise RecursionError(f"{survey.recursive.__name__} is recursive")
    tag = cache.digest(survey.digest(), cache.solvers_digest())[:16]
    return compile_callback(users_lowering(tag, {}).entry(function), record, tag)


@functools.cache
def pricing(problem: Problem) -> CFunction:
    """Fills in the `online_cost` of a finished run."""
    run_cost = problem.cost

    def price(played: StateRecord) -> int:
        played.online_cost = run_cost(played.requests, played.completions, played.count, played.end)
        return DONE

    return judge(price, STATE, problem.functions.get("objective"))


@functools.cache
def admitting(problem: Problem) -> CFunction | None:
    """Returns REFUSED for a state whose requests fail one of the problem's conditions."""
    conditions = [each.admits for each in problem.restrictions if each.admits and not each.is_repaired]
    if not conditions:
        return None
    admits, kind, fields = (
        functools.reduce(_both, conditions),
        problem.request_type,
        [*problem.fields],
    )

    def check(state: StateRecord) -> int:
        requests = [request for request in as_requests(state.requests[: state.count], kind)]  # noqa: C416
        for index in range(1, len(requests)):
            request, slot = requests[index], index
            while slot and _is_later(requests[slot - 1], request):
                requests[slot], slot = requests[slot - 1], slot - 1
            requests[slot] = request
        return DONE if admits(requests) else REFUSED

    def check_in_python(state: StateRecord) -> int:
        requests = [kind._make(row) for row in state.requests[fields][: state.count].tolist()]
        return DONE if admits(in_order_of_release(requests)) else REFUSED

    compiled = judge(check, STATE, problem.where, allocates=True, in_python=check_in_python)
    if problem.where is None or compiled.interpreted_because:
        return compiled
    plain = _in_python(
        check_in_python, STATE, problem.where, "compiled, it gives another answer on a test instance"
    )
    for rows in instances(problem):
        state = np.zeros(1, STATE)
        state["count"], state["requests"][0, : len(rows)] = len(rows), as_records(rows, fields)
        if len({PLAY(each.address)(state.ctypes.data) for each in (compiled, plain)}) > 1:
            return plain
    return compiled


def _is_later(one: Any, other: Any) -> bool:
    return bool(one.release > other.release or (one.release == other.release and comes_after(one, other)))


def _both(one: Admits, other: Admits) -> Admits:
    def both(requests: list[Any]) -> bool:
        return bool(one(requests)) and bool(other(requests))

    return named_for(both, one, other)
