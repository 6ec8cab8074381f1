"""An instance as the solvers want it: in order of release, without repeats, in whole numbers."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import NamedTuple

from solvers.errors import InputError
from solvers.exact import Number, Surd, exact
from solvers.instance import Instance, Request, Ride, as_request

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


class Scaled(NamedTuple):
    """An instance multiplied by the factors that clear its denominators.

    The requests are in Python's integers, which are many times faster than Surds, unless √2 occurs.
    """

    requests: list[Request]
    time: int
    weight: int


def scale(instance: Instance) -> Scaled:
    """Refuses an instance that is past the limits."""
    if not 1 <= len(instance) <= MAX_REQUESTS:
        raise InputError(f"an instance needs 1 to {MAX_REQUESTS:,} requests, but has {len(instance):,}")
    size = len((Ride if isinstance(instance[0], Ride) else Request)._fields)  # no route depends on others
    positions, releases, weights, *destinations = zip(*(each[:size] for each in instance), strict=True)
    time, times = _cleared("positions and releases", chain(positions, releases, *destinations))
    weight, whole_weights = _cleared("weights", weights)
    count = len(instance)
    columns = [times[first : first + count] for first in range(0, len(times), count)]
    columns.insert(2, whole_weights)
    if type(times[0]) is not type(whole_weights[0]):
        columns = [list(map(exact, column)) for column in columns]
    return Scaled([as_request(row) for row in zip(*columns, strict=True)], time, weight)


def _cleared(name: str, values: Iterable[Number]) -> tuple[int, list[Number]]:
    """The common denominator, and the values times it."""
    parts = [exact(value).as_integers() for value in values]
    common = 1
    for denominator in {d for _, _, d in parts}:
        common = math.lcm(common, denominator)
        if common > _MAX_DENOMINATOR:
            raise InputError(
                f"the {name} have no common denominator of up to {MAX_DENOMINATOR_DIGITS:,} digits; "
                "write them as decimals"
            )
    if any(b for _, b, _ in parts):
        return common, [Surd(a * (common // d), b * (common // d)) for a, b, d in parts]
    return common, [a * (common // d) for a, _, d in parts]
