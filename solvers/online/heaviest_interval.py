"""The interval that ReturnFirst and Reroute serve in a phase."""

from collections.abc import Sequence

from solvers.exact import Number
from solvers.instance import Request


def heaviest_interval(pending: Sequence[Request], side: int, T: Number) -> tuple[Number, Number]:
    """The ends (x, y), nearer one first, of the heaviest interval that a route of length T from 0 covers.

    `pending` runs from left to right. With `side` = -1 the line is mirrored, and so is the result.
    Ties go to the shorter route, then to the greater right end.
    """
    zero = 0 * T
    count = len(pending)
    first_right = 0
    while first_right < count and pending[first_right].position < 0:
        first_right += 1

    best_weight, best_left, best_right = zero, zero, zero
    left, left_weight = zero, zero
    for left_end in range(first_right, -1, -1):
        if left_end < first_right:
            left = -pending[left_end].position
            if left > T:
                break
            left_weight = left_weight + pending[left_end].weight
        # Weights are positive, so for this left end only the farthest right end in reach can win.
        right, weight = zero, left_weight
        for right_end in range(first_right, count):
            if _route_length(left, pending[right_end].position) > T:
                break
            right, weight = pending[right_end].position, weight + pending[right_end].weight
        if weight > best_weight or (
            weight == best_weight and _wins_tie(left, right, best_left, best_right, side)
        ):
            best_weight, best_left, best_right = weight, left, right

    b, u = (-best_left, best_right) if side > 0 else (-best_right, best_left)
    return (u, b) if u <= -b else (b, u)


def _route_length(left: Number, right: Number) -> Number:
    return 2 * left + right if left < right else 2 * right + left


def _wins_tie(left: Number, right: Number, best_left: Number, best_right: Number, side: int) -> bool:
    length, best_length = _route_length(left, right), _route_length(best_left, best_right)
    if length != best_length:
        return bool(length < best_length)
    return bool(right > best_right if side > 0 else left > best_left)
