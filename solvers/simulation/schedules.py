"""Planning for online algorithms. It uses only the server's public methods, so it serves every server."""

import functools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from solvers.exact import Number
from solvers.instance import Request, Ride
from solvers.objectives.costs import named_for
from solvers.objectives.makespan import keep_latest
from solvers.objectives.objective import Charge
from solvers.planning import Label, Plan, Rules, planner, start_label, tie_share
from solvers.restrictions.restriction import Delays

MAX_PLANNED_REQUESTS = 200
MAX_PLANNING_STEPS = 100_000
_shortest = planner(keep_latest)


class Stop(NamedTuple):
    """At `position` and `time` a schedule loads `ride`, or delivers it, or just comes home."""

    position: Number
    time: Number
    loads: bool
    ride: Any


class Schedule(NamedTuple):
    stops: list[Stop]
    length: Number


def as_rides(requests: Sequence[Request]) -> list[Any]:
    return [Ride(each.position, each.release, each.weight, each.destination) for each in requests]


def plain_rules(server: Any, closed: bool) -> Rules:
    zero, steps = 0 * server.time, server._planning_steps
    return Rules(server.seats, closed, zero, False, zero, tie_share(zero), steps, MAX_PLANNING_STEPS)


def stops_of(rides: list[Any], plan: Plan) -> list[Stop]:
    return [
        Stop(label.position, label.time, label.on_board >> label.last & 1 == 1, rides[label.last])
        for label in plan.labels
    ]


def _from_here(server: Any, with_pending: bool, closed: bool) -> Schedule:
    rides = as_rides(server.on_board())
    loaded = len(rides)
    if with_pending:
        for ride in as_rides(server.pending()):
            rides.append(ride)
    zero = 0 * server.time
    start = start_label(len(rides), loaded if server.seats else len(rides), server.position, server.time)
    if len(rides) > 1:
        plan = _shortest(rides, plain_rules(server, closed), start, zero)
        server._count_plan(plan.steps, plan.complete)
        stops = stops_of(rides, plan)
    else:
        stops = _only_stops(rides, start)
    return finished(server, stops, closed)


def finished(server: Any, stops: list[Stop], closed: bool) -> Schedule:
    """The schedule of these stops from here, with the way home if it is `closed`."""
    zero = 0 * server.time
    place, end = (stops[-1].position, stops[-1].time) if len(stops) else (server.position, server.time)
    if closed and place != 0:
        end = end + abs(place)
        stops.append(Stop(zero, end, False, Ride(zero, zero, zero, zero)))
    return Schedule(stops, end - server.time)


def _only_stops(rides: list[Any], start: Label) -> list[Stop]:
    """With one ride or none there is nothing to plan."""
    stops = []
    for ride in rides:
        place, time = start.position, start.time
        if start.waiting:
            place, time = ride.position, time + abs(ride.position - place)
            stops.append(Stop(place, time, True, ride))
        stops.append(Stop(ride.destination, time + abs(ride.destination - place), False, ride))
    return stops


def shortest_schedule(server: Any) -> Schedule:
    """A shortest schedule from here for all that is pending or on board. It ends at 0 if that counts."""
    return _from_here(server, True, server.closed)


def way_home(server: Any) -> Schedule:
    """A shortest schedule that delivers what is on board, and ends at 0."""
    return _from_here(server, False, True)


def follow(server: Any, schedule: Schedule) -> None:
    """Make the schedule's stops at full speed, whatever is released meanwhile."""
    for stop in schedule.stops:
        server.go(stop.position)
        if stop.loads:
            server.load(stop.ride)


def follow_until_release(server: Any, schedule: Schedule) -> bool:
    """Make the schedule's stops, but break off at the next release. True if one came."""
    for stop in schedule.stops:  # noqa: SIM110  # numba has no `any`
        if breaks_off(server, stop):
            return True
    return False


def breaks_off(server: Any, stop: Stop) -> bool:
    """Make the stop, unless a release comes first. True if one did, and the stop is still to be made."""
    if server.go_until_release(stop.position):
        return True
    if stop.loads:
        server.load(stop.ride)
    return False


def serve_empty_rides(server: Any) -> None:
    """A ride from 0 to 0 at time 0 costs the optimum nothing, and so must not wait for a first phase."""
    for ride in server.pending():
        if ride.position == 0 and ride.destination == 0:
            server.load(ride)


def random_first_phase(server: Any, growth: Number) -> Number:
    """Stand still until f·growth^δ, for a uniform δ between 0 and 1, and return that time."""
    start = server.wait_for_first_phase() * server.log_uniform(1, growth)
    server.wait_until(start)
    return start


def rules_until(server: Any, deadline: Number, closed: bool, radius: Number) -> Rules:
    """For a schedule that must end by the deadline, and may leave rides out."""
    share, steps = tie_share(deadline), server._planning_steps
    return Rules(server.seats, closed, radius, True, deadline, share, steps, MAX_PLANNING_STEPS)


@functools.cache
def optimum_under(charge: Charge, ready: Delays | None) -> Callable[[Any], Number]:
    best = planner(charge, ready)

    def optimum(server: Any) -> Number:
        rides, zero = as_rides(server.released()), 0 * server.time
        start = start_label(len(rides), 0 if server.seats else len(rides), zero, zero)
        plan = best(rides, plain_rules(server, server.closed), start, zero)
        server._count_plan(plan.steps, plan.complete)
        return plan.value.cost

    return named_for(optimum, charge, ready)
