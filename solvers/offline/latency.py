"""Visits under latency: chooses the solvers for an instance, and combines what they prove.

NumPy and numba are imported late, so that a small instance needs neither.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from solvers.errors import InputError
from solvers.instance import Request
from solvers.offline import rounding
from solvers.offline.budget import Incumbent, Meter
from solvers.offline.exact_search import search_exactly
from solvers.offline.reduced import lateness, least_cost, reduce_rows
from solvers.offline.rounding import Rounded
from solvers.offline.schedule import patrol_order
from solvers.offline.widening import close_bracket
from solvers.problem import Problem

UNCOMPILED_REQUESTS = 24
EXACT_REQUESTS = 64
# Where floats cannot hold the instance, and exact arithmetic is the only way.
EXTREME_REQUESTS = 200
# Without releases, for rational numbers and for numbers with √2.
EXACT_UNRELEASED_REQUESTS = 2_000
EXACT_UNRELEASED_SURDS = 400


def solve(
    requests: Sequence[Request], problem: Problem, hint: Sequence[int] | None, meter: Meter
) -> Incumbent:
    reduced = reduce_rows(requests)
    incumbent = decide(reduced.requests, reduced.first_order(hint), meter)
    return replace(
        incumbent,
        order=reduced.expand(incumbent.order),
        bound=least_cost(reduced.requests) + incumbent.bound,
    )


def decide(requests: Sequence[Request], order: list[int], meter: Meter) -> Incumbent:
    """The best order of reduced requests, starting from `order`. Its bound is on the lateness."""
    count, incumbent = len(requests), Incumbent(order)
    if count <= UNCOMPILED_REQUESTS:
        return _search_exactly(requests, incumbent, meter)
    rounded = rounding.round_to_floats(requests)
    if count > EXACT_REQUESTS or all(release == abs(position) for position, release, _ in requests):
        incumbent = _ignore_releases(requests, rounded, incumbent, meter)
        if incumbent.optimal:
            return incumbent
        incumbent = replace(incumbent, order=_better(requests, incumbent.order, patrol_order(requests)))
    if rounded is None:
        if count > EXTREME_REQUESTS:
            raise InputError(
                f"the times or the weights span more than {rounding.MAX_ORDERS_OF_MAGNITUDE} orders of "
                f"magnitude, too many for floats; the limit is then {EXTREME_REQUESTS} requests"
            )
        return _search_exactly(requests, incumbent, meter)
    incumbent = _search_floats(requests, rounded, incumbent, meter)
    if incumbent.optimal and not incumbent.checked_exactly and count <= EXACT_REQUESTS:
        return _search_exactly(requests, incumbent, meter)
    return incumbent


def _search_exactly(requests: Sequence[Request], known: Incumbent, meter: Meter) -> Incumbent:
    found = close_bracket(requests, partial(search_exactly, requests), known.order, meter, "exact search")
    return Incumbent(found.order, max(known.bound, found.bound), known.optimal or found.closed, found.closed)


def _search_floats(
    requests: Sequence[Request], rounded: Rounded, known: Incumbent, meter: Meter
) -> Incumbent:
    from solvers.offline.float_search import FloatSearch

    found = close_bracket(rounded.requests, FloatSearch(rounded.requests), known.order, meter, "search")
    order = _better(requests, known.order, found.order)
    bound = rounded.exact_bound(found.bound, least_cost(requests) + lateness(requests, order))
    return Incumbent(order, max(known.bound, bound), found.closed, found.closed and rounded.lossless)


def _ignore_releases(
    requests: Sequence[Request], rounded: Rounded | None, known: Incumbent, meter: Meter
) -> Incumbent:
    """The optimum without releases is a lower bound, and the optimum itself if its order never waits."""
    from solvers.offline.no_releases import order_without_releases

    if dtype := _exact_dtype(requests):
        order = order_without_releases(requests, dtype, meter)
    elif rounded is not None:
        order = order_without_releases(rounded.requests, "float64", meter)
    else:
        return known
    if order is None:
        return known
    released = [request._replace(release=0) for request in requests]
    relaxed_cost = lateness(released, order)
    bound = relaxed_cost - least_cost(requests)
    best = _better(requests, known.order, order)
    if lateness(requests, best) <= bound:
        return Incumbent(best, optimal=True, checked_exactly=bool(dtype))
    slack = 0 if dtype else relaxed_cost * rounding.tolerance(1)
    return replace(known, order=best, bound=max(0, bound - slack))


def _exact_dtype(requests: Sequence[Request]) -> str | None:
    """The type in which the O(n²) program is exact and quick, if there is one."""
    if not rounding.is_whole(requests):
        return "object" if len(requests) <= EXACT_UNRELEASED_SURDS else None
    if 16 * (rounding.farthest(requests) + 1) * rounding.total_weight(requests) < 2**63:
        return "int64"
    return "object" if len(requests) <= EXACT_UNRELEASED_REQUESTS else None


def _better(requests: Sequence[Request], order: list[int], other: list[int]) -> list[int]:
    return min(order, other, key=partial(lateness, requests))
