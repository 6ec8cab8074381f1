"""The routes of a run and of the optimum, as lists of turning points."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence

from solvers.evaluation import Evaluation
from solvers.exact import Surd
from solvers.simulation.server import Waypoint


def online_route(evaluation: Evaluation) -> list[Waypoint]:
    """The algorithm's route up to its last completion."""
    return route_between(evaluation.run.route, Surd(0), max(evaluation.run.completions))


def offline_route(evaluation: Evaluation) -> list[Waypoint]:
    """The optimum's route: straight to each request, and a wait there if it is early."""
    route = [Waypoint(Surd(0), Surd(0))]
    for index in offline_order(evaluation):
        time, here = route[-1]
        position = evaluation.instance[index].position
        route.append(Waypoint(time + abs(position - here), position))
        route.append(Waypoint(evaluation.offline.completions[index], position))
    return _turning_points(route)


def offline_order(evaluation: Evaluation) -> list[int]:
    return sorted(evaluation.offline.order, key=evaluation.offline.completions.__getitem__)


def greatest_loss(evaluation: Evaluation) -> int | None:
    """The request that costs the algorithm most beyond what it costs the optimum, if any does."""
    delays = zip(evaluation.instance, evaluation.run.completions, evaluation.offline.completions, strict=True)
    losses = [request.weight * (online - offline) for request, online, offline in delays]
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
    return Waypoint(time, before.position + _heading(before, after) * (time - before.time))


def _heading(start: Waypoint, end: Waypoint) -> int:
    return int(end.position > start.position) - int(end.position < start.position)


def _turning_points(route: Iterable[Waypoint]) -> list[Waypoint]:
    turns: list[Waypoint] = []
    for point in route:
        if turns and point.time == turns[-1].time:
            continue
        if len(turns) > 1 and _heading(turns[-2], turns[-1]) == _heading(turns[-1], point):
            turns.pop()
        turns.append(point)
    return turns
