"""Interval, by Krumke, de Paepe, Poensgen and Stougie (2003), as Bienkowski and Liu (2019) state it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from solvers.algorithms.heaviest_interval import count_left_of
from solvers.exact import ALPHA, Number
from solvers.instance import Request
from solvers.planning import planner, start_label
from solvers.problem import Problem
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.draws import just_above
from solvers.simulation.schedules import (
    Schedule,
    as_rides,
    random_first_phase,
    rules_until,
    serve_empty_rides,
    stops_of,
)
from solvers.simulation.server import Server


class Sweep(NamedTuple):
    """A route to `turn`, then the other way to `end`, then back to within T of the origin."""

    turn: Number
    end: Number
    length: Number


def interval(server: Server) -> None:
    _sweep_from(server, server.wait_for_first_phase())


def random_interval(server: Server) -> None:
    _sweep_from(server, random_first_phase(server, ALPHA))


def _sweep_from(server: Server, T: Number) -> None:
    while server.running():
        pending, p = server.pending(), server.position
        rightward, leftward = _heaviest_sweep(pending, p, T, 1), _heaviest_sweep(pending, p, T, -1)
        right_weight, left_weight = _weight(pending, rightward), _weight(pending, leftward)
        sweep = rightward if _beats(right_weight, rightward, left_weight, leftward) else leftward
        server.note("the heaviest route in reach goes to {} and then to {}", sweep.turn, sweep.end)
        server.go(sweep.turn)
        server.go(sweep.end)
        if abs(sweep.end) > T:
            server.note("it comes back to within T = {} of the origin", T)
            server.go(T if sweep.end > 0 else -T)
        T = ALPHA * T
        server.wait_until(T)


def _heaviest_sweep(pending: Sequence[Request], p: Number, T: Number, direction: int) -> Sweep:
    """The best route whose long leg runs in `direction`. As its turn moves out, its end must move in."""
    reach, count = (ALPHA - 1) * T, len(pending)
    split = count_left_of(pending, p)
    behind, ahead = (split - 1, split) if direction > 0 else (split, split - 1)
    best, end = Sweep(p, p, 0 * T), ahead - direction
    while 0 <= end + direction < count:
        sweep = _sweep(p, p, pending[end + direction].position, T, direction)
        if sweep.length > reach:
            break
        best, end = sweep, end + direction

    gained, lost = 0 * T, 0 * T  # in weight, against the best so far
    while 0 <= behind < count and end != ahead - direction:
        sweep = _sweep(p, pending[behind].position, pending[end].position, T, direction)
        if sweep.length > reach:
            lost, end = lost + pending[end].weight, end - direction
            continue
        gained, behind = gained + pending[behind].weight, behind - direction
        if _beats(gained, sweep, lost, best):
            best, gained, lost = sweep, 0 * T, 0 * T
    return best


def _sweep(p: Number, turn: Number, end: Number, T: Number, direction: int) -> Sweep:
    length = direction * (p - turn + end - turn)
    return Sweep(turn, end, length + (direction * end - T) if direction * end > T else length)


def _weight(pending: Sequence[Request], sweep: Sweep) -> Number:
    low, high = (sweep.turn, sweep.end) if sweep.turn < sweep.end else (sweep.end, sweep.turn)
    weight = 0 * low
    for request in pending:
        if low <= request.position <= high:
            weight = weight + request.weight
    return weight


def _beats(weight: Number, sweep: Sweep, other_weight: Number, other: Sweep) -> bool:
    """The heavier route wins, then the shorter, then the one whose last request lies further right."""
    if weight != other_weight:
        return bool(weight > other_weight)
    if sweep.length != other.length:
        return bool(sweep.length < other.length)
    return bool(sweep.end > other.end)


def _free_of_charge(cost: Number, weight: Number, time: Number) -> Number:
    """With all costs equal, the planner leaves out the least weight, and then ends the earliest."""
    return cost


_heaviest = planner(_free_of_charge)


def interval_with_rides(server: Server) -> None:
    serve_empty_rides(server)
    _carry_from(server, server.wait_for_first_phase())


def random_interval_with_rides(server: Server) -> None:
    serve_empty_rides(server)
    _carry_from(server, random_first_phase(server, ALPHA))


def _carry_from(server: Server, T: Number) -> None:
    while server.running():
        rides = as_rides(server.pending())
        start = start_label(len(rides), 0, server.position, T)
        plan = _heaviest(rides, rules_until(server, ALPHA * T, True, T), start, 0 * T)
        server._count_plan(plan.steps, plan.complete)
        server.note("the heaviest route in reach leaves a weight of {} waiting", plan.value.left_out)
        server.follow(Schedule(stops_of(rides, plan), plan.value.end - T))
        server.go(max(-T, min(T, server.position)))
        T = ALPHA * T
        server.wait_until(T)


def _adapt(problem: Problem) -> dict[str, object]:
    if problem.rides:
        return {"drive": interval_with_rides, "max_requests": 6, "size_limit": 30}
    return {"drive": interval, "max_requests": Algorithm.max_requests, "size_limit": None}


def _adapt_random(problem: Problem) -> dict[str, object]:
    return _adapt(problem) | {"drive": random_interval_with_rides if problem.rides else random_interval}


INTERVAL = Algorithm(
    name="interval",
    drive=interval,
    summary="In each phase, take the heaviest route in reach from where the server is.",
    citation="Krumke, de Paepe, Poensgen and Stougie, Theoretical Computer Science 295, 2003",
    published_bound=ALPHA**2,
    adapt=_adapt,
)
RANDOM_INTERVAL = replace(
    INTERVAL,
    name="random-interval",
    drive=random_interval,
    random=True,
    summary="Interval, with its first phase at f·α^δ for a uniform δ between 0 and 1.",
    citation=f"{INTERVAL.citation}, with the erratum of 2006",
    published_bound=just_above(float(ALPHA * (ALPHA - 1)) / math.log(ALPHA)),
    adapt=_adapt_random,
)
