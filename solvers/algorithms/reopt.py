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
        stops = least_latency_route(pending, server.position)
        server.note("the best route through all that is pending leads from {} to {}", stops[0], stops[-1])
        for stop in stops:
            if server.go_until_release(stop):
                break


def least_latency_route(pending: Sequence[Request], p: Number) -> list[Number]:
    """The pending positions in the order that costs least from p. At a tie it goes left.

    All are released, so those served always form an interval around p: `left` of them on one side and
    `right` on the other, with the server at either end. A leg costs its length times the weight that waits.
    """
    split = count_left_of(pending, p)
    lefts, rights = split, len(pending) - split
    # For each such state, the least cost of the rest and whether its first leg goes left.
    best = [(0 * p, False)] * (2 * (lefts + 1) * (rights + 1))
    waiting_left = 0 * p
    for left in range(lefts, -1, -1):
        if left < lefts:
            waiting_left = waiting_left + pending[split - left - 1].weight
        waiting = waiting_left
        for right in range(rights, -1, -1):
            if right < rights:
                waiting = waiting + pending[split + right].weight
            for at_left in (False, True):
                if (left if at_left else right) == 0 and (at_left or left > 0):
                    continue  # the server is back at p only at the start
                here = pending[split - left if at_left else split + right - 1].position if left + right else p
                choice = (0 * p, False)
                if right < rights:
                    leg = pending[split + right].position - here
                    choice = (leg * waiting + best[_state(left, right + 1, False, rights)][0], False)
                if left < lefts:
                    leg = here - pending[split - left - 1].position
                    cost = leg * waiting + best[_state(left + 1, right, True, rights)][0]
                    if right == rights or cost <= choice[0]:
                        choice = (cost, True)
                best[_state(left, right, at_left, rights)] = choice
    return _follow(best, pending, split)


def _follow(best: list[tuple[Number, bool]], pending: Sequence[Request], split: int) -> list[Number]:
    stops = []
    left, right, at_left = 0, 0, False
    for _ in range(len(pending)):
        at_left = best[_state(left, right, at_left, len(pending) - split)][1]
        left, right = (left + 1, right) if at_left else (left, right + 1)
        stops.append(pending[split - left if at_left else split + right - 1].position)
    return stops


def _state(left: int, right: int, at_left: bool, rights: int) -> int:
    return 2 * (left * (rights + 1) + right) + at_left


REOPT = Algorithm(
    name="reopt",
    drive=reopt,
    summary="At each release, switch to an optimal route through the pending requests.",
    max_requests=12,
    size_limit=100,
    objection=visits_only,
)
