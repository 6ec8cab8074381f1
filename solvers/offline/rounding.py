"""When floats can stand in for exact numbers, and how far they can then be off."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from solvers.exact import Number, exact
from solvers.instance import Request

# Within this ratio of greatest to least, no product of a time and a weight underflows.
MAX_ORDERS_OF_MAGNITUDE = 100
# Whole numbers up to here are exact in floats, and further apart than the compiled search's NOISE.
_LOSSLESS = 10**14


def tolerance(count: int) -> Fraction:
    """A bound on the relative error of an optimum found on floats, derived in docs/offline.md."""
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
    return max(abs(request.position) for request in requests)


def total_weight(requests: Sequence[Request]) -> Number:
    return sum(request.weight for request in requests)


def round_to_floats(requests: Sequence[Request]) -> Rounded | None:
    """A problem's requests in floats, or None if they span too many orders of magnitude."""
    latest, heaviest = requests[-1].release, max(request.weight for request in requests)
    longest_schedule = latest + 2 * farthest(requests) * (len(requests) + 2)
    if is_whole(requests) and (longest_schedule + 1) * total_weight(requests) < _LOSSLESS:
        return Rounded(tuple(Request(*map(float, request)) for request in requests), 1, lossless=True)
    earliest = next((request.release for request in requests if request.release), 0)
    lightest = min(request.weight for request in requests)
    if latest > earliest * 10**MAX_ORDERS_OF_MAGNITUDE or heaviest > lightest * 10**MAX_ORDERS_OF_MAGNITUDE:
        return None
    unit = latest or 1
    floats = tuple(Request(float(p / unit), float(r / unit), float(w / heaviest)) for p, r, w in requests)
    return Rounded(floats, unit * heaviest, lossless=False)
