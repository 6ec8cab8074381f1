"""When floats can stand in for exact numbers, and how far they can then be off."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from solvers.exact import Number, exact
from solvers.instance import Request, Ride, as_request, earliest_delivery

# Within this ratio of greatest to least, no product of a time and a weight underflows.
MAX_ORDERS_OF_MAGNITUDE = 100
# Whole numbers up to here are exact in floats, and further apart than the compiled search's NOISE.
_LOSSLESS = 10**14


def tolerance(count: int) -> Fraction:
    """A bound on the relative error of an optimum found on floats, derived in docs/methods/offline.md."""
    return Fraction(max(count, 1000), 1000) ** 2 / 10**9


@dataclass(frozen=True)
class Rounded:
    requests: tuple[Request, ...]
    cost_unit: Number
    lossless: bool  # every sum and product of a search is exact

    def exact_bound(self, bound: float, cost: Number) -> Number:
        """A sound bound on the lateness, from one found on floats and the exact cost of any schedule."""
        slack = 0 if self.lossless else tolerance(len(self.requests)) * exact(cost)
        return exact(Fraction(bound)) * self.cost_unit - slack


def is_whole(requests: Sequence[Request]) -> bool:
    # A scaled instance has integers throughout or Surds throughout.
    return isinstance(requests[0].weight, int)


def farthest(requests: Sequence[Request]) -> Number:
    return max(max(abs(request.position), abs(request.destination)) for request in requests)


def total_weight(requests: Sequence[Request]) -> Number:
    return sum(request.weight for request in requests)


def horizon(requests: Sequence[Request]) -> Number:
    """No schedule takes longer, unless it waits in vain."""
    stops = len(requests) * (2 if isinstance(requests[0], Ride) else 1)
    return max(request.release for request in requests) + 2 * farthest(requests) * (stops + 2)


def round_to_floats(requests: Sequence[Request]) -> Rounded | None:
    """Scaled requests in floats, or None if they span too many orders of magnitude."""
    if is_whole(requests) and (horizon(requests) + 1) * total_weight(requests) < _LOSSLESS:
        return Rounded(tuple(as_request(map(float, request)) for request in requests), 1, lossless=True)
    times = [time for time in map(earliest_delivery, requests) if time] or [1]
    weights = [request.weight for request in requests]
    if any(max(values) > min(values) * 10**MAX_ORDERS_OF_MAGNITUDE for values in (times, weights)):
        return None
    latest, heaviest = max(times), max(weights)
    units = (latest, latest, heaviest, latest)
    floats = (as_request(float(x / unit) for x, unit in zip(row, units, strict=False)) for row in requests)
    return Rounded(tuple(floats), latest * heaviest, lossless=False)
