"""What the algorithm and the optimum do, in one form that words and pictures share."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from solvers.evaluation import Evaluation
from solvers.exact import Surd
from solvers.simulation.server import Waypoint


class Tour(NamedTuple):
    route: list[Waypoint]  # its turning points, up to the end of the run
    pickups: Sequence[Surd]  # when each ride is loaded; empty for visits
    completions: Sequence[Surd]

    @property
    def end(self) -> Surd:
        return _time(self.route[-1])

    def loaded_stretches(self) -> Iterator[tuple[int, list[Waypoint]]]:
        """The parts of the route with something on board, each with the number of rides."""
        changes, load = Counter(self.pickups), 0
        changes.subtract(self.completions if self.pickups else ())
        for start, end in pairwise(sorted(changes)):
            if load := load + changes[start]:
                yield load, route_between(self.route, start, end)


def online_tour(evaluation: Evaluation) -> Tour:
    run = evaluation.one_run
    return Tour(route_between(run.route, Surd(0), run.end), run.pickups, run.completions)


def offline_tour(evaluation: Evaluation) -> Tour:
    offline = evaluation.offline
    return Tour(_turning_points(offline.route), offline.pickups, offline.completions)


def has_phases(evaluation: Evaluation) -> bool:
    """An algorithm with phases waits for the first. Of any other the run's log holds mere decisions."""
    return any(phase.start > 0 for phase in evaluation.run.phases[:1])


def greatest_loss(evaluation: Evaluation) -> int | None:
    """The request that costs the algorithm most beyond what it costs the optimum, if any does."""
    if not (problem := evaluation.algorithm.problem).minimised.adds_up:
        return None
    times = zip(
        evaluation.instance, evaluation.one_run.completions, evaluation.offline.completions, strict=True
    )
    losses = [
        problem.minimised.charge(0, request, online) - problem.minimised.charge(0, request, offline)
        for request, online, offline in times
    ]
    worst = max(range(len(losses)), key=losses.__getitem__)
    return worst if losses[worst] > 0 else None


def route_between(route: Sequence[Waypoint], start: Surd, end: Surd) -> list[Waypoint]:
    """The part of the route from `start` to `end`."""
    first = bisect_right(route, start, key=_time)
    last = bisect_left(route, end, key=_time)
    return _turning_points([_point_at(route, start), *route[first:last], _point_at(route, end)])


def _time(waypoint: Waypoint) -> Surd:
    time: Surd = waypoint.time
    return time


def _point_at(route: Sequence[Waypoint], time: Surd) -> Waypoint:
    following = bisect_right(route, time, key=_time)
    before, after = route[following - 1], route[min(following, len(route) - 1)]
    return Waypoint(time, before.position + velocity(before, after) * (time - before.time))


def velocity(start: Waypoint, end: Waypoint) -> Surd:
    distance: Surd = end.position - start.position
    return distance / (_time(end) - _time(start)) if distance else Surd(0)


def _turning_points(route: Iterable[Waypoint]) -> list[Waypoint]:
    turns: list[Waypoint] = []
    for point in route:
        if turns and point.time == turns[-1].time:
            continue
        if len(turns) > 1 and velocity(turns[-2], turns[-1]) == velocity(turns[-1], point):
            turns.pop()
        turns.append(point)
    return turns
