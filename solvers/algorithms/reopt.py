"""Reopt: at each release, plan anew as if no other request were to come."""

from collections.abc import Sequence

from solvers.algorithms.heaviest_interval import count_left_of
from solvers.exact import Number
from solvers.instance import Request
from solvers.simulation.algorithm import Algorithm, visits_only
from solvers.simulation.server import Server


def reopt(server: Server) -> None:
    while server.running():
        pending = server.pending()
        if len(pending) == 0:
            server.note("nothing is pending, so it waits")
            server.wait_for_release()
            continue
        split = count_left_of(pending, server.position)
        if split == 0 or split == len(pending):
            end = pending[0 if split else -1].position
            server.note("all that is pending lies on one side, so it heads for {}", end)
            server.go_until_release(end)
            continue
        turns = least_latency_turns(pending[:split], pending[split:], server.position)
        server.note(
            "the best route through all that is pending turns at {} and ends at {}", turns[0], turns[-1]
        )
        for turn in turns:
            if server.go_until_release(turn):
                break


def least_latency_turns(lefts: Sequence[Request], rights: Sequence[Request], p: Number) -> list[Number]:
    """Where the route of least cost from p turns, and where it ends. At a tie it goes left."""
    leftward_from_left, leftward_from_right = _best_directions(lefts, rights, p)
    turns = []
    left, right, leftward, here = len(lefts), 0, True, p
    while left > 0 or right < len(rights):
        choices = leftward_from_left if leftward else leftward_from_right
        goes_left = choices[left] >> right & 1 == 1
        if goes_left != leftward and (left < len(lefts) or right > 0):
            turns.append(here)
        leftward, here = goes_left, (lefts[left - 1] if goes_left else rights[right]).position
        left, right = (left - 1, right) if goes_left else (left, right + 1)
    turns.append(here)
    return turns


def _best_directions(
    lefts: Sequence[Request], rights: Sequence[Request], p: Number
) -> tuple[list[int], list[int]]:
    """For either end of the served interval, bit `right` of entry `left` says whether to go left from there.

    In that state `lefts[:left]` and `rights[right:]` still wait. Going outward delays nobody, and a turn at
    distance d from p delays all that waits by 2d. The delays to come are worked out row by row of `left`.
    """
    zero, count = 0 * p, len(rights)
    detours = [2 * (request.position - p) for request in rights]
    # With nothing left on the left, the only way is to the right.
    waiting_left, waiting_right = zero, [zero] * (count + 1)
    for right in range(count - 1, -1, -1):
        waiting_right[right] = waiting_right[right + 1] + rights[right].weight
    delay_at_left = [2 * (p - lefts[0].position) * weight for weight in waiting_right]
    from_left, from_right = [0], [0]

    for left in range(1, len(lefts) + 1):
        waiting_left = waiting_left + lefts[left - 1].weight
        detour = 2 * (p - lefts[left].position) if left < len(lefts) else zero
        delay_at_right = detours[-1] * waiting_left + delay_at_left[count]
        leftward_at_left = leftward_at_right = 1 << count
        for right in range(count - 1, -1, -1):
            waiting = waiting_left + waiting_right[right]
            go_on_left, turn_right = delay_at_left[right], delay_at_right + detour * waiting
            turn_left = go_on_left + (detours[right - 1] if right else zero) * waiting
            leftward_at_left |= (go_on_left <= turn_right) << right
            leftward_at_right |= (turn_left <= delay_at_right) << right
            delay_at_left[right], delay_at_right = min(go_on_left, turn_right), min(turn_left, delay_at_right)
        from_left.append(leftward_at_left)
        from_right.append(leftward_at_right)
    return from_left, from_right


REOPT = Algorithm(
    name="reopt",
    drive=reopt,
    summary="At each release, switch to an optimal route through the pending requests.",
    max_requests=12,
    size_limit=100,
    objection=visits_only,
)
