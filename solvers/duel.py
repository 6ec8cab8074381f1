"""Plays the adversary of docs/lower-bound.md against a deterministic algorithm.

The adversary watches the server. Here it runs the algorithm on the requests so far, and reads the next
request off the route: an online algorithm takes the same route until that request's release.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count, pairwise

from solvers.bounds.lower.chain import DUEL_CHAIN
from solvers.errors import InputError, TooLargeError
from solvers.exact import ALPHA, Surd, exact
from solvers.instance import Instance
from solvers.problem import DEFAULT_PROBLEM, Problem
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.run import Run, simulate
from solvers.simulation.server import Waypoint

BAIT = (-1, 0, 1)
# Stands for an infinite weight, as a multiple of all the others. It costs the ratio about 10⁻⁵.
HEAVY = 10**6
# The chain forces 0.001 more, which pays for that and for rounding the releases up.
DUEL_RATIO = Fraction("2.45")
# Releases are rounded up to decimals, which files and floats hold without loss.
_CHAIN_DIGITS = 5
_HEAVY_DIGITS = 13


@dataclass(frozen=True)
class Ending:
    """Where a duel can stop: with the bait, `links` requests of the chain, and maybe a heavy one."""

    instance: Instance
    run: Run
    schedule: tuple[int, ...]  # an offline schedule
    ratio: Surd  # against that schedule, so never above the instance's true ratio
    links: int
    punished: Waypoint | None = None  # where the server was when the heavy request appeared
    cut_short: str | None = None  # why the duel could not go on, if a limit ended it


def duel_objection(problem: Problem, random: bool = False) -> str | None:
    """Why the argument does not hold for this problem, if so. Among rides it uses those of length 0."""
    if random:
        return "the duel does not apply to a random algorithm, whose adversary may not watch the server"
    if replace(problem, capacity=None) == DEFAULT_PROBLEM:
        return None
    return f"the duel does not apply to {problem}: it needs latency, free weights and the whole line"


def duel_instance(algorithm: Algorithm) -> Instance:
    """The published adversary, which forces 1 + √2: the bait, and if the server hurries, a heavy request."""
    bait = _bait(algorithm)
    served = simulate(bait, algorithm).completions[0]
    return bait if served >= ALPHA else _with_heavy(bait, Waypoint(served, Surd(-1)), algorithm.problem)


def play_duel(algorithm: Algorithm) -> Ending:
    """The first ending that reaches DUEL_RATIO. If a limit of the algorithm comes first, the worst so far."""
    endings: list[Ending] = []
    try:
        for ending in _endings(algorithm):
            if ending.ratio >= DUEL_RATIO:
                return ending
            endings.append(ending)
        cause = "the algorithm's route changed before the release of a new request"
    except TooLargeError as error:
        if not endings:
            raise
        cause = str(error)
    return replace(max(endings, key=lambda ending: ending.ratio), cut_short=cause)


def _endings(algorithm: Algorithm) -> Iterator[Ending]:
    problem, instance = algorithm.problem, _bait(algorithm)
    for links in count():
        ending = _played(instance, algorithm, links)
        yield ending
        widest = _widest_point(instance, ending.run)
        # With the bait alone it is tried inside the cone too: that is sure of 1 + √2, whatever happens later.
        if links == 0 or abs(widest.position) > DUEL_CHAIN.cone * exact(widest.time):
            yield replace(_played(_with_heavy(instance, widest, problem), algorithm, links), punished=widest)
        checkpoint, weight = DUEL_CHAIN.checkpoints[links], DUEL_CHAIN.weights[links]
        if not weight or ending.run.completions[0] - 1 <= checkpoint:
            return
        time = _rounded_up(_time_of(checkpoint, ending.run), _CHAIN_DIGITS)
        instance = (*instance, *problem.instance([(time, time, weight)]))


def _bait(algorithm: Algorithm) -> Instance:
    if objection := duel_objection(algorithm.problem, algorithm.random):
        raise InputError(objection)
    return algorithm.problem.instance([BAIT])


def _played(instance: Instance, algorithm: Algorithm, links: int) -> Ending:
    """Offline, a heavy request on the left comes first, then the right side outward; the bait where best."""
    problem, size = algorithm.problem, len(instance)
    others = sorted(range(1, size), key=lambda index: instance[index].position)
    orders = ([*others[:place], 0, *others[place:]] for place in range(size))
    schedules = (
        tuple(index for index in order for _ in range(problem.stops_per_request)) for order in orders
    )
    cost, schedule = min((problem.schedule_cost(instance, each, [0] * size), each) for each in schedules)
    run = simulate(instance, algorithm)
    return Ending(instance, run, schedule, run.cost / cost, links)


def _widest_point(instance: Instance, run: Run) -> Waypoint:
    """Where |position| / time is greatest, up to the last completion. That is at the end of a leg."""
    points = [
        *(point for point in run.route if 0 < point.time <= run.end),
        *(Waypoint(time, request.position) for request, time in zip(instance, run.completions, strict=True)),
    ]
    return max(points, key=lambda point: (abs(point.position) / point.time, point.time))


def _time_of(checkpoint: Fraction, run: Run) -> Surd:
    """When time plus position, which never falls, first reaches the checkpoint."""
    progress = [(exact(time), exact(time + position)) for time, position in run.route]
    return next(
        start + (end - start) * (checkpoint - before) / (after - before)
        for (start, before), (end, after) in pairwise(progress)
        if after >= checkpoint
    )


def _with_heavy(instance: Instance, server: Waypoint, problem: Problem) -> Instance:
    """One more request, as far from the server as the optimum can be by then."""
    time = _rounded_up(exact(server.time), _HEAVY_DIGITS)
    others = sum(request.weight * max(1, abs(request.position) / time) for request in instance)
    weight = HEAVY * 10 ** next(power for power in count() if 10**power >= others)
    return (*instance, *problem.instance([(time if server.position < 0 else -time, time, weight)]))


def _rounded_up(time: Surd, digits: int) -> Fraction:
    """To that many significant digits."""
    unit = Fraction(1)
    while time < unit * 10 ** (digits - 1):
        unit /= 10
    while time >= unit * 10**digits:
        unit *= 10
    return math.ceil(time / unit) * unit
