"""Python's everyday functions, as loops that numba can compile in the place of their calls.

Each has at most one `for` loop, over its `items`, into which a generator expression can be fused.
"""

import math
from collections.abc import Callable, Collection
from typing import Any

from solvers.simulation.lowering import Function


def _same(item: Any) -> Any:
    return item


def _best(items: Any, greatest: bool, key: Any = _same) -> Any:
    found = False
    for item in items:
        value = key(item)
        if not found:
            found, best, record = True, item, value
        elif value > record if greatest else value < record:
            best, record = item, value
    if not found:
        raise ValueError
    return best


def _best_or(items: Any, greatest: bool, default: Any, key: Any = _same) -> Any:
    found, best = False, default
    for item in items:
        value = key(item)
        if not found:
            found, best, record = True, item, value
        elif value > record if greatest else value < record:
            best, record = item, value
    return best


def _sum(items: Any, start: Any = 0) -> Any:
    for item in items:
        start = start + item
    return start


def _any(items: Any) -> bool:
    for item in items:  # noqa: SIM110
        if item:
            return True
    return False


def _all(items: Any) -> bool:
    for item in items:  # noqa: SIM110
        if not item:
            return False
    return True


def _first(items: Any, default: Any) -> Any:
    for item in items:
        return item
    return default


def _first_or_fail(items: Any) -> Any:
    for item in items:
        return item
    raise StopIteration


def listed(items: Any) -> list[Any]:
    return _map(_same, items)


def _map(function: Any, items: Any) -> list[Any]:
    results = []
    for item in items:
        results.append(function(item))
    return results


def _filter(function: Any, items: Any) -> list[Any]:
    return [item for item in items if function(item)]


def _reversed(items: Any) -> Any:
    return listed(items)[::-1]


def _sorted(items: Any, key: Any = _same, reverse: bool = False) -> list[Any]:
    """By insertion, since numba's own sort is not stable, and takes seconds to compile."""
    ranked: list[Any] = []
    for item in items:
        pair, slot = (key(item), item), len(ranked)
        ranked.append(pair)
        while slot > 0 and (ranked[slot - 1][0] < pair[0] if reverse else pair[0] < ranked[slot - 1][0]):
            ranked[slot] = ranked[slot - 1]
            slot -= 1
        ranked[slot] = pair
    return _map(lambda pair: pair[1], ranked)


def sort_in_place(items: Any, key: Any = _same, reverse: bool = False) -> None:
    items[:] = _sorted(items, key, reverse)


def is_false(value: Any) -> bool:
    return False if value else True  # noqa: SIM211  # numba has `not` for numbers only


def item_of(items: Any, index: int) -> Any:
    return items[index]


def _log(number: float, base: float) -> float:
    return math.log(number) / math.log(base)


def _is_close(one: float, other: float, rel_tol: float = 1e-9, abs_tol: float = 0.0) -> bool:
    gap = abs(one - other)
    return one == other or (gap < math.inf and gap <= max(rel_tol * max(abs(one), abs(other)), abs_tol))


_ALWAYS: dict[object, Function] = {
    any: _any,
    all: _all,
    sum: _sum,
    sorted: _sorted,
    reversed: _reversed,
    math.isclose: _is_close,
}
_WITH_TWO_ARGUMENTS: dict[object, Function] = {map: _map, filter: _filter, math.log: _log}


def stand_in(
    function: Callable[..., Any], count: int, keywords: Collection[str], lazy: bool
) -> Function | None:
    """For a call with so many positional arguments. It is `lazy` if the first is a generator expression."""
    if function in (min, max):
        return (_best_or if "default" in keywords else _best) if count == 1 or keywords else None
    if lazy and function is next:
        return _first if count == 2 else _first_or_fail
    if lazy and function is list:
        return listed
    return _ALWAYS.get(function) or (_WITH_TWO_ARGUMENTS.get(function) if count == 2 else None)
