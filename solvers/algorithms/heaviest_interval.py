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
    first_right = count_left_of(pending, zero)
    right_end, right = first_right, zero
    while right_end < len(pending) and pending[right_end].position <= T:
        right_end, right = right_end + 1, pending[right_end].position

    # As the left end moves out, the right end must move in. Weights count against the best so far.
    best_left, best_right, gained, lost = zero, right, zero, zero
    for left_end in range(first_right - 1, -1, -1):
        left = -pending[left_end].position
        if left > T:
            break
        gained = gained + pending[left_end].weight
        while right_end > first_right and _out_of_reach(left, right, T):
            right_end -= 1
            lost = lost + pending[right_end].weight
            right = pending[right_end - 1].position if right_end > first_right else zero
        if gained > lost or (gained == lost and _wins_tie(left, right, best_left, best_right, side)):
            best_left, best_right, gained, lost = left, right, zero, zero

    b, u = (-best_left, best_right) if side > 0 else (-best_right, best_left)
    return (u, b) if u <= -b else (b, u)


def count_left_of(requests: Sequence[Request], point: Number) -> int:
    """How many of `requests`, which run from left to right, lie strictly left of `point`."""
    count = 0
    for request in requests:
        if request.position >= point:
            break
        count += 1
    return count


def _out_of_reach(left: Number, right: Number, T: Number) -> bool:
    """Asks nothing about which end is nearer, so that the polish remains free to change that."""
    return bool(2 * left + right > T and 2 * right + left > T)


def _route_length(left: Number, right: Number) -> Number:
    return 2 * left + right if left < right else 2 * right + left


def _wins_tie(left: Number, right: Number, best_left: Number, best_right: Number, side: int) -> bool:
    length, best_length = _route_length(left, right), _route_length(best_left, best_right)
    if length != best_length:
        return bool(length < best_length)
    return bool(right > best_right if side > 0 else left > best_left)
