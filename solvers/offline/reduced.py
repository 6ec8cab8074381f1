"""An instance as the solvers want it: in order of release, without repeats, in whole numbers."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from solvers.errors import InputError
from solvers.exact import Number, exact
from solvers.instance import Instance, Request, as_request

MAX_REQUESTS = 20_000
MAX_DENOMINATOR_DIGITS = 5_000
_MAX_DENOMINATOR = 10**MAX_DENOMINATOR_DIGITS


@dataclass(frozen=True)
class Reduced:
    """No release here is earlier than the server can arrive, which changes no schedule's cost.

    The solvers minimise *lateness*, Σ weight·(completion − release). It differs from the cost by a
    constant, without which floats have more digits left for the light requests.
    """

    requests: tuple[Request, ...]
    members: tuple[list[int], ...]  # the rows that each request stands for

    def expand(self, order: Iterable[int]) -> list[int]:
        """An order of these requests, as an order of the rows."""
        return [row for index in order for row in self.members[index]]

    def first_order(self, hint: Sequence[int] | None) -> list[int]:
        """The order to start from: that of release, or `hint`, an order of the rows, if it is no worse."""
        by_release = list(range(len(self.requests)))
        if hint is None:
            return by_release
        index_of = {row: index for index, rows in enumerate(self.members) for row in rows}
        hinted = list(dict.fromkeys(index_of[row] for row in hint))
        return min(hinted, by_release, key=partial(lateness, self.requests))


def reduce_rows(rows: Iterable[Sequence[Number]]) -> Reduced:
    weights: dict[tuple[Number, Number], Number] = {}
    members: dict[tuple[Number, Number], list[int]] = {}
    for row, (position, release, weight) in enumerate(rows):
        key = (max(release, abs(position)), position)
        weights[key] = weights.get(key, 0) + weight
        members.setdefault(key, []).append(row)
    keys = sorted(weights)
    requests = tuple(Request(position, release, weights[release, position]) for release, position in keys)
    return Reduced(requests, tuple(members[key] for key in keys))


def lateness(requests: Sequence[Request], order: Iterable[int]) -> Number:
    """That of the schedule which serves the requests in this order, each as early as it can."""
    total = time = here = 0
    for index in order:
        position, release, weight = requests[index]
        time = max(time + abs(position - here), release)
        here = position
        total += weight * (time - release)
    return total


def least_cost(requests: Iterable[Request]) -> Number:
    """The cost of a schedule without lateness."""
    return sum(weight * release for _, release, weight in requests)


@dataclass(frozen=True)
class Scale:
    """The factors that clear an instance's denominators."""

    time: int
    weight: int

    def apply(self, instance: Instance) -> list[Request]:
        """In Python's integers, which are many times faster than Surds, unless √2 occurs."""
        factors = (self.time, self.time, self.weight, self.time)
        rows = [[exact(value) * by for value, by in zip(row, factors, strict=False)] for row in instance]
        floors = [as_request(map(math.floor, row)) for row in rows]
        requests = [as_request(row) for row in rows]
        return floors if requests == floors else requests


def checked_scale(instance: Instance) -> Scale:
    """The instance's scale. Refuses an instance that is past the limits."""
    if not 1 <= len(instance) <= MAX_REQUESTS:
        raise InputError(f"an instance needs 1 to {MAX_REQUESTS:,} requests, but has {len(instance):,}")
    return Scale(
        _common_denominator(
            "positions and releases", (value for row in instance for value in (*row[:2], *row[3:]))
        ),
        _common_denominator("weights", (row[2] for row in instance)),
    )


def _common_denominator(name: str, values: Iterable[Number]) -> int:
    common = 1
    for value in map(exact, values):
        if value == math.floor(value):  # spares two Fractions
            continue
        common = math.lcm(common, value.rational.denominator, value.root2.denominator)
        if common > _MAX_DENOMINATOR:
            raise InputError(
                f"the {name} have no common denominator of up to {MAX_DENOMINATOR_DIGITS:,} digits; "
                "write them as decimals"
            )
    return common
