"""Passes that change the units and shorten the numbers. An algorithm may notice units, so all are checked."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, pairwise
from typing import NamedTuple

from adversary.files.limits import in_range
from adversary.shrink.decimals import FLOAT_DIGITS, length, magnitude, nearest, power_of_ten, roundings
from adversary.shrink.drafts import Requests
from adversary.shrink.shrinker import Shrinker
from solvers.exact import Surd, exact
from solvers.fields import Kind
from solvers.instance import Request, first_phase_start

_MOST_DIGITS = 2 * FLOAT_DIGITS
# Quotients seldom end. Rounding them at several places gives a near tie several chances to survive.
_QUOTIENT_DIGITS = (*range(FLOAT_DIGITS, FLOAT_DIGITS - 4, -1), _MOST_DIGITS)
_NEAR_TIE = exact(1.00001)
_WEIGHT = ("weight",)
# A number this many times less than the greatest may be an ε, which makes a poor unit.
_TINY = 1000
_MOST_UNITS = 50


class Cell(NamedTuple):
    """One number of an instance."""

    key: int
    field: str

    def size(self, requests: Requests) -> Surd:
        number: Surd = getattr(requests[self.key], self.field)
        return abs(number)


def units(shrinker: Shrinker) -> list[Surd]:
    """What to divide places and times by, the likeliest first: f, and those that leave short quotients."""
    requests = shrinker.requests
    f = first_phase_start(tuple(requests.values()))
    if shrinker.waits_for_f or not f:
        return [f]
    sizes = [tie[0].size(requests) for tie in _groups(requests, _lengths(shrinker), _NEAR_TIE)]
    least = sizes[-1] / _TINY
    others = [size for size in sizes if size > least and not f / _NEAR_TIE < size < f * _NEAR_TIE]
    ranked = sorted([f, *others[-_MOST_UNITS:]], key=partial(_characters, [*map(float, sizes)]))
    return sorted(ranked, key=lambda unit: unit != f) if f > least else ranked


def _characters(sizes: Sequence[float], unit: Surd) -> int:
    divisor = float(unit)
    return sum(len(f"{size / divisor:.5g}") for size in sizes)


def scale_time(shrinker: Shrinker, unit: Surd | None = None) -> None:
    """Divide places and times by the unit."""
    if unit is not None or shrinker.current.complexity.lacks_unit:
        _divide(shrinker, _lengths(shrinker), units(shrinker)[0] if unit is None else unit)


def scale_weights(shrinker: Shrinker) -> None:
    """Divide the weights by the greatest. Where they play no part, make them all 1."""
    if not shrinker.problem.weighted:
        shrinker.attempt([_mapped(shrinker.requests, _WEIGHT, lambda _: Surd(1))])
    _divide(shrinker, _WEIGHT, max(request.weight for request in shrinker.requests.values()))


def mirror(shrinker: Shrinker) -> None:
    """Reflect the line, so that mirror images come out alike. Nothing on the half-line leans left."""
    if shrinker.current.complexity.leans_left:
        places = shrinker.problem.fields_of(Kind.PLACE)
        shrinker.attempt([_mapped(shrinker.requests, places, lambda place: -place)])


def flatten_weights(shrinker: Shrinker) -> None:
    """Cut the heavy weights down to one of them, and make that 1."""
    requests = shrinker.requests
    caps = sorted({request.weight for request in requests.values()})[:-1]

    def capped(weight: Surd, cap: Surd) -> Surd:
        # A quotient gets no more digits than its weight had, or the step would not simplify.
        return nearest(min(weight, cap) / cap, min(length(weight), _MOST_DIGITS))

    shrinker.attempt_least(
        range(len(caps)), lambda level: [_mapped(requests, _WEIGHT, partial(capped, cap=caps[level]))]
    )


def round_all(shrinker: Shrinker) -> None:
    """Round all places and times at the same decimal place, so that sums that were nearly equal become so."""
    requests, fields = shrinker.requests, _lengths(shrinker)
    shrinker.attempt(_mapped(requests, fields, partial(_to_places, places)) for places in range(7))


def shorten_each(shrinker: Shrinker) -> None:
    """Round each number, up or down, to as few digits as will do. Equal requests stay equal."""
    for field in chain(*map(shrinker.problem.fields_of, (Kind.TIME, Kind.WEIGHT, Kind.PLACE))):
        twins: dict[Request, list[Cell]] = {}
        for key, request in shrinker.requests.items():
            twins.setdefault(request, []).append(Cell(key, field))
        for cells in reversed(twins.values()):  # the late ones first, to make room for those before
            _shorten(shrinker, cells)


def shorten_ties(shrinker: Shrinker) -> None:
    """Round numbers that are nearly equal to one value, since none of them may be able to move alone."""
    for fields in (_lengths(shrinker), _WEIGHT):
        for cells in _groups(shrinker.requests, fields, _NEAR_TIE):
            if len(cells) > 1:
                _shorten(shrinker, cells)


def merge_numbers(shrinker: Shrinker) -> None:
    """Replace a number, wherever it stands, by the next greater or smaller one that is in use."""
    for fields in (_lengths(shrinker), _WEIGHT):
        for lower, upper in pairwise(_groups(shrinker.requests, fields)):
            requests = shrinker.requests
            pair = [cells[0].size(requests) for cells in (lower, upper)]
            sizes = [size for size in pair if length(size) == min(map(length, pair))]
            shrinker.attempt(_written(requests, lower + upper, size) for size in sizes)


def raise_weights(shrinker: Shrinker) -> None:
    """Raise each light weight to the greatest power of ten that will do."""
    for cells in _groups(shrinker.requests, _WEIGHT):
        exponents = range(0, magnitude(cells[0].size(shrinker.requests)), -1)
        _write_least(shrinker, cells, exponents, lambda exponent: [power_of_ten(exponent)])


PASSES = (
    *(scale_time, scale_weights, mirror),
    *(flatten_weights, round_all, shorten_each, shorten_ties, merge_numbers, raise_weights),
)


def _lengths(shrinker: Shrinker) -> list[str]:
    """The fields that hold places and times, which have one unit since the top speed is 1."""
    return shrinker.problem.fields_of(Kind.PLACE, Kind.TIME)


def _to_places(places: int, number: Surd) -> Surd:
    return exact(round(number, places))


def _divide(shrinker: Shrinker, fields: Sequence[str], unit: Surd) -> None:
    if unit in (0, 1):
        return
    divided = _mapped(shrinker.requests, fields, lambda number: number / unit)
    # A result must be one that can be read from a file again.
    if all(in_range(number) for request in divided.values() for number in request):
        shrinker.attempt(_mapped(divided, fields, partial(nearest, digits=n)) for n in _QUOTIENT_DIGITS)


def _shorten(shrinker: Shrinker, cells: Sequence[Cell]) -> None:
    longest = max((cell.size(shrinker.requests) for cell in cells), key=length)
    digits = range(cells[0].field in _WEIGHT, min(length(longest), _MOST_DIGITS))  # no weight is 0
    _write_least(shrinker, cells, digits, partial(roundings, longest))


def _write_least(
    shrinker: Shrinker, cells: Sequence[Cell], levels: range, sizes: Callable[[int], Iterable[Surd]]
) -> None:
    requests = shrinker.requests
    shrinker.attempt_least(levels, lambda level: (_written(requests, cells, size) for size in sizes(level)))


def _written(requests: Requests, cells: Sequence[Cell], size: Surd) -> Requests:
    """The requests with `size` in the cells, which keep their signs."""
    result = dict(requests)
    for key, field in cells:
        result[key] = result[key]._replace(**{field: -size if getattr(result[key], field) < 0 else size})
    return result


def _mapped(requests: Requests, fields: Sequence[str], change: Callable[[Surd], Surd]) -> Requests:
    return {
        key: request._replace(**{field: change(getattr(request, field)) for field in fields})
        for key, request in requests.items()
    }


def _groups(requests: Requests, fields: Sequence[str], factor: Surd | int = 1) -> Iterator[list[Cell]]:
    """The cells by size, the smallest first. Those within the factor of each other stand together."""
    cells = [Cell(key, field) for key in requests for field in fields]
    group: list[Cell] = []
    for cell in sorted(cells, key=lambda cell: cell.size(requests)):
        if group and cell.size(requests) > factor * group[0].size(requests):
            yield group
            group = []
        group.append(cell)
    yield group
