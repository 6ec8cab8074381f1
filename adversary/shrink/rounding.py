"""Passes that shorten numbers and even out the weights."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from adversary.shrink.decimals import FLOAT_DIGITS, length, magnitude, nearest, power_of_ten, roundings
from adversary.shrink.drafts import Requests
from adversary.shrink.shrinker import Shrinker
from solvers.exact import Surd, exact

_MOST_DIGITS = 2 * FLOAT_DIGITS
_NEAR_TIE = exact(1.00001)


class Cell(NamedTuple):
    """One number of an instance."""

    key: int
    field: str

    def read(self, requests: Requests) -> Surd:
        number: Surd = getattr(requests[self.key], self.field)
        return number


def shorten_each(shrinker: Shrinker) -> None:
    """Round each number, up or down, to as few digits as will do."""
    for field in ("release", "weight", "position"):
        for cell in _cells(shrinker.requests, field):
            _shorten(shrinker, [cell])


def shorten_ties(shrinker: Shrinker) -> None:
    """Round numbers that are nearly equal to one value, since none of them may be able to move alone."""
    for fields in (("position", "release"), ("weight",)):
        for cells in _near_ties(shrinker.requests, _cells(shrinker.requests, *fields)):
            _shorten(shrinker, cells)


def flatten_weights(shrinker: Shrinker) -> None:
    """Cut the heavy weights down to one of them, and make that 1."""
    requests = shrinker.requests
    caps = _weights(requests)[:-1]

    def capped(level: int) -> Iterator[Requests]:
        cap = caps[level]
        # A quotient gets no more digits than its weight had, or the step would not simplify.
        yield {
            key: each._replace(weight=nearest(min(each.weight, cap) / cap, _digits(each.weight)))
            for key, each in requests.items()
        }

    shrinker.attempt_least(range(len(caps)), capped)


def _digits(number: Surd) -> int:
    return min(length(number), _MOST_DIGITS)


def merge_weights(shrinker: Shrinker) -> None:
    """Give the requests of one weight the next greater or smaller weight that is in use."""
    weights = _weights(shrinker.requests)
    for pair in pairwise(weights):
        requests = shrinker.requests
        cells = [cell for cell in _cells(requests, "weight") if cell.read(requests) in pair]
        # After a merge upward the lighter weight is gone; after one downward the heavier is.
        if len({cell.read(requests) for cell in cells}) == 2:
            shrinker.attempt(_written(requests, cells, weight) for weight in sorted(pair, key=length))


def raise_weights(shrinker: Shrinker) -> None:
    """Raise each light weight to the greatest power of ten that will do."""
    for weight in _weights(shrinker.requests):
        requests = shrinker.requests
        _raise(shrinker, [cell for cell in _cells(requests, "weight") if cell.read(requests) == weight])


def _raise(shrinker: Shrinker, cells: Sequence[Cell]) -> None:
    requests = shrinker.requests
    exponents = range(0, magnitude(cells[0].read(requests)), -1)
    shrinker.attempt_least(exponents, lambda exponent: [_written(requests, cells, power_of_ten(exponent))])


def _shorten(shrinker: Shrinker, cells: Sequence[Cell]) -> None:
    requests = shrinker.requests
    longest = max((abs(cell.read(requests)) for cell in cells), key=length)
    fewest = 1 if cells[0].field == "weight" else 0
    shrinker.attempt_least(
        range(fewest, min(length(longest), _MOST_DIGITS)),
        lambda digits: (_written(requests, cells, size) for size in roundings(longest, digits)),
    )


def _written(requests: Requests, cells: Sequence[Cell], size: Surd) -> Requests:
    """The requests with `size` in the cells, which keep their signs."""
    result = dict(requests)
    for cell in cells:
        result[cell.key] = result[cell.key]._replace(
            **{cell.field: -size if cell.read(requests) < 0 else size}
        )
    return result


def _cells(requests: Requests, *fields: str) -> list[Cell]:
    return [Cell(key, field) for key in requests for field in fields]


def _weights(requests: Requests) -> list[Surd]:
    return sorted({request.weight for request in requests.values()})


def _near_ties(requests: Requests, cells: Sequence[Cell]) -> Iterator[list[Cell]]:
    group: list[Cell] = []
    for cell in sorted(cells, key=lambda cell: abs(cell.read(requests))):
        if group and abs(cell.read(requests)) > _NEAR_TIE * abs(group[0].read(requests)):
            if len(group) > 1:
                yield group
            group = []
        group.append(cell)
    if len(group) > 1:
        yield group
