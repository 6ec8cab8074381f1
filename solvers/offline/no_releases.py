"""The O(n²) dynamic program for a server that never has to wait.

The served requests then form an interval around the origin. Going outward adds no lateness, and a turn
at distance d delays all unserved weight by 2d. States with equally many requests served do not depend
on each other, so NumPy does each such diagonal at once, on integers, exact objects or floats.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from solvers.instance import Request
from solvers.offline.budget import Meter


class _Side(NamedTuple):
    """The arrays are indexed by how many of the side's requests are served."""

    indices: list[int]  # nearest first
    detour: NDArray[Any]
    weight_left: NDArray[Any]


class _Turns(NamedTuple):
    """Whether to turn, as packed bits, in the states of a diagonal from `fewest` served on the left."""

    fewest: int
    at_left: bytes
    at_right: bytes


def order_without_releases(requests: Sequence[Request], dtype: DTypeLike, meter: Meter) -> list[int] | None:
    """The best order if all requests were released at once, or None if the budget is too small."""
    outward = sorted(range(len(requests)), key=lambda index: abs(requests[index].position))
    left = _side(requests, [index for index in outward if requests[index].position < 0], dtype)
    right = _side(requests, [index for index in outward if requests[index].position >= 0], dtype)
    if len(left.indices) * len(right.indices) / 4 > meter.bytes:
        return None
    turns = _best_turns(left, right, meter)
    return None if turns is None else _walk(left, right, turns)


def _side(requests: Sequence[Request], indices: list[int], dtype: DTypeLike) -> _Side:
    detour = np.array([0, *(2 * abs(requests[index].position) for index in indices)], dtype)
    weights = np.array([*(requests[index].weight for index in indices), 0], dtype)
    return _Side(indices, detour, weights[::-1].cumsum()[::-1].copy())


def _best_turns(left: _Side, right: _Side, meter: Meter) -> list[_Turns] | None:
    lefts, rights = len(left.indices), len(right.indices)
    total = lefts + rights
    never = 2 * (left.detour[-1] + right.detour[-1]) * (left.weight_left[0] + right.weight_left[0]) + 1
    # The lateness to come at either end of the served interval, by the number served on the left.
    at_left, at_right = np.full((2, lefts + 2), never, left.detour.dtype)
    at_left[lefts] = at_right[lefts] = 0
    turns = []
    for served in reversed(range(total)):
        if not meter.in_time("ignoring releases", total - served, total):
            return None
        fewest, most = max(0, served - rights), min(served, lefts)
        on_left, on_right = slice(fewest, most + 1), slice(served - most, served - fewest + 1)
        weight = left.weight_left[on_left] + right.weight_left[on_right][::-1]
        step_left, step_right = at_left[fewest + 1 : most + 2], at_right[on_left]
        turn_right = step_right + weight * left.detour[on_left]
        turn_left = step_left + weight * right.detour[on_right][::-1]
        turns_at_left, turns_at_right = turn_right < step_left, turn_left < step_right
        at_left[on_left] = np.where(turns_at_left, turn_right, step_left)
        at_right[on_left] = np.where(turns_at_right, turn_left, step_right)
        turns.append(_Turns(fewest, _pack(turns_at_left), _pack(turns_at_right)))
    return turns[::-1]


def _pack(flags: NDArray[np.bool_]) -> bytes:
    return np.packbits(flags, bitorder="little").tobytes()


def _walk(left: _Side, right: _Side, turns: list[_Turns]) -> list[int]:
    order: list[int] = []
    on_left, leftward = 0, True
    for diagonal in turns:
        byte, bit = divmod(on_left - diagonal.fewest, 8)
        if (diagonal.at_left if leftward else diagonal.at_right)[byte] >> bit & 1:
            leftward = not leftward
        order.append(left.indices[on_left] if leftward else right.indices[len(order) - on_left])
        on_left += leftward
    return order
