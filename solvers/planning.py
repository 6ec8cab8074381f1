"""The best schedule for a set of rides: a dynamic program over what is waiting and what is on board.

It is plain code that runs compiled on floats, on exact numbers and on traced forms, for online algorithms
and for the offline optimum. A visit counts as a ride that is on board from the start.

The search goes depth first and tries the stops in a fixed order: the earliest, then a delivery before a
pickup, then the leftmost, then the first in the list. Of equally good schedules it returns the first in
that order, whatever it prunes.
"""

import functools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

from solvers.exact import Number
from solvers.instance import Request, Ride
from solvers.objectives.costs import named_for
from solvers.objectives.makespan import keep_latest
from solvers.objectives.objective import Charge
from solvers.restrictions.restriction import Delays

# For so few rides bounds save no time, and their comparisons would only narrow the polish's region.
_FEW_RIDES = 4
# The same holds for sorting the places, in a plan that takes fewer steps than this for each ride.
_EASY_STEPS = 16
# In a list of places, 2i stands for the position of ride i, and 2i + 1 for its destination.
_ORIGIN = -2


class Rules(NamedTuple):
    seats: int  # 0 for visits
    closed: bool  # a schedule must end within `radius` of the origin
    radius: Number
    # Whether it must end by `deadline`, and may leave rides out, which are charged as if completed then.
    # At equal cost the one wins that leaves out less weight, and then the one that ends earlier.
    optional: bool
    deadline: Number
    # A number counts as less than another only below this share of it, so that rounding breaks no tie.
    share: Number
    max_steps: int
    max_labels: int


class Label(NamedTuple):
    """A partial schedule, whose last stop was for the ride `last`."""

    waiting: int  # a set of bits, as is the next
    on_board: int
    load: int
    last: int
    position: Number
    time: Number
    cost: Number


class Value(NamedTuple):
    cost: Number
    left_out: Number
    end: Number


class Plan(NamedTuple):
    """`labels` has one for each stop. Unless a schedule was `found`, `value` is the ceiling."""

    labels: list[Label]
    value: Value
    found: bool
    complete: bool  # or else a limit cut the search short
    steps: int
    least_cost: Number  # a lower bound


# (rides, rules, start, ceiling): only schedules that cost less than a ceiling above 0 are of interest.
Planner: TypeAlias = Callable[[Sequence[Request], Rules, Label, Number], Plan]


def start_label(count: int, loaded: int, position: Number, time: Number) -> Label:
    """The first `loaded` of `count` rides are on board, or are visits."""
    waiting = on_board = 0
    for index in range(count):
        if index < loaded:
            on_board |= 1 << index
        else:
            waiting |= 1 << index
    return Label(waiting, on_board, loaded, -1, position, time, 0 * time)


def tie_share(number: Number) -> Number:
    """`Rules.share` for this kind of number: 1 if its arithmetic is exact."""
    one = 0 * number + 1
    return one - one / 2**44 if one + one / 2**60 == one else one


@functools.cache
def planner(charge: Charge, ready: Delays | None = None) -> Planner:
    """The search for the schedule of least cost under this objective, for a server that `ready` holds back.

    It drives by the releases in `rides`, which are then later ones, and is charged by those in `billed`.
    """
    charges_the_end = charge is keep_latest

    def as_given(billed: Sequence[Request]) -> Sequence[Request]:
        return billed

    def held_back(billed: Sequence[Request]) -> Sequence[Any]:
        times = ready(billed, len(billed)) if len(billed) else [0.0]  # type: ignore[misc]
        return [
            Ride(billed[index].position, times[index], billed[index].weight, billed[index].destination)
            for index in range(len(billed))
        ]

    timed = named_for(held_back, ready) if ready else as_given

    def by(cost: Number, time: Number) -> Number:
        """The cost of a schedule that lasts until then."""
        # With the greater first, a proof need not make a case of their tie.
        return max(time, cost) if charges_the_end else cost

    def estimate(rides: Sequence[Request], billed: Sequence[Request], rules: Rules, label: Label) -> Value:
        """No schedule that begins so is better. For a complete schedule this is its value."""
        cost, left_out = label.cost, 0 * label.cost
        for index in range(len(rides)):
            if (label.waiting | label.on_board) >> index & 1:
                ride, time = rides[index], _direct_delivery(rides[index], label, index)
                if rules.optional and _is_late(rules, ride.destination, time):
                    left_out, time = left_out + ride.weight, rules.deadline
                cost = charge(cost, billed[index], time)
        end = label.time + _way_home(rules, label.position)
        if label.waiting | label.on_board and not rules.optional:
            end = _earliest_end(rides, rules, label)
        return Value(by(cost, end), left_out, end)

    def stop_here(rides: Sequence[Request], rules: Rules, label: Label) -> Value:
        cost, left_out, end = label.cost, 0 * label.cost, label.time + _way_home(rules, label.position)
        for index in range(len(rides) if label.waiting else 0):
            if label.waiting >> index & 1:
                cost = charge(cost, rides[index], rules.deadline)
                left_out = left_out + rides[index].weight
        return Value(by(cost, end), left_out, end)

    def extend(rides: Sequence[Request], billed: Sequence[Request], label: Label, index: int) -> Label:
        place, time = _stop(rides[index], label, index)
        bit = 1 << index
        cost = time if charges_the_end else label.cost
        if label.waiting & bit:
            return Label(label.waiting ^ bit, label.on_board | bit, label.load + 1, index, place, time, cost)
        cost = charge(cost, billed[index], time)
        return Label(label.waiting, label.on_board ^ bit, label.load - 1, index, place, time, cost)

    def plan(billed: Sequence[Request], rules: Rules, start: Label, ceiling: Number) -> Plan:
        rides = timed(billed)
        bounded, has_rival, found, steps = len(rides) > _FEW_RIDES, ceiling > 0, False, 0
        best, best_path = Value(ceiling, 0 * ceiling, 0 * ceiling), [start]
        if not start.on_board and (rules.optional or not start.waiting):
            best, has_rival, found = stop_here(rides, rules, start), True, True
        seen, rivals, buckets = [start], [0], [0] * 16
        path, untried, places = [start], [_open_stops(rules, start)], [_ORIGIN]
        while len(path) and steps < rules.max_steps and len(seen) < rules.max_labels:
            if not untried[-1]:
                path.pop()
                untried.pop()
                continue
            index, untried[-1] = _first_stop(rides, rules, path[-1], untried[-1])
            label, steps = extend(rides, billed, path[-1], index), steps + 1
            if rules.optional and _is_late(rules, label.position, label.time):
                continue
            if not label.on_board and (rules.optional or not label.waiting):
                value = stop_here(rides, rules, label)
                if not has_rival or _is_better(rules, value, best):
                    best, best_path, has_rival, found = value, path.copy(), True, True
                    best_path.append(label)
            stops = _open_stops(rules, label)
            if stops & (stops - 1):  # with no choice to make, pruning can wait
                if not _is_new(rules, label, seen, rivals, buckets):
                    continue
                if (
                    bounded
                    and has_rival
                    and not _is_better(rules, estimate(rides, billed, rules, label), best)
                ):
                    continue
                is_hard = bounded and steps > _EASY_STEPS * len(rides)
                if is_hard and has_rival and charges_the_end and not rules.optional:
                    _sort_places(rides, places)
                    end = label.time + _least_drive(rides, rules, label, places)
                    if by(label.cost, end) >= rules.share * best.cost:
                        continue
            path.append(label)
            untried.append(stops)
        best_path.pop(0)
        least_cost = estimate(rides, billed, rules, start).cost if len(path) else best.cost
        return Plan(best_path, best, found, len(path) == 0, steps, least_cost)

    for function in (by, estimate, stop_here, extend):
        named_for(function, charge)
    return named_for(plan, charge, ready)


def _is_better(rules: Rules, value: Value, best: Value) -> bool:
    if value.cost < rules.share * best.cost:
        return True
    if not rules.optional or best.cost < rules.share * value.cost:
        return False
    if value.left_out < rules.share * best.left_out:
        return True
    return bool(rules.share * value.left_out <= best.left_out and value.end < rules.share * best.end)


def _way_home(rules: Rules, position: Number) -> Number:
    return max(abs(position) - rules.radius, 0 * position) if rules.closed else 0 * position


def _is_late(rules: Rules, position: Number, time: Number) -> bool:
    return bool(rules.share * (time + _way_home(rules, position)) > rules.deadline)


def _open_stops(rules: Rules, label: Label) -> int:
    return label.on_board | label.waiting if label.load < rules.seats else label.on_board


def _stop(ride: Request, label: Label, index: int) -> tuple[Number, Number]:
    """The place and the time of the ride's next stop, if the server heads for it now."""
    place = ride.position if label.waiting >> index & 1 else ride.destination
    return place, max(label.time + abs(place - label.position), ride.release)


def _direct_delivery(ride: Request, label: Label, index: int) -> Number:
    place, time = _stop(ride, label, index)
    return time + abs(ride.destination - place)


def _first_stop(rides: Sequence[Request], rules: Rules, label: Label, untried: int) -> tuple[int, int]:
    """The first of the untried stops, and those that are still worth trying after it.

    A stop is not, if the first one's ride could be dealt with on the way to it at no delay.
    """
    first, place, time = -1, label.position, label.time
    for index in range(len(rides)):
        if untried >> index & 1:
            there, then = _stop(rides[index], label, index)
            rank, first_rank = label.waiting >> index & 1, label.waiting >> max(first, 0) & 1
            wins = first < 0 or then < time
            if wins or (then == time and (rank < first_rank if rank != first_rank else there < place)):
                first, place, time = index, there, then
    untried ^= 1 << first
    # Loading alone may cost a seat that is needed, or bind a schedule to a ride that it should leave out.
    if label.waiting >> first & 1 and (rules.optional or rules.seats < len(rides)):
        place, time = rides[first].destination, time + abs(rides[first].destination - place)
    for index in range(len(rides)):
        if untried >> index & 1:
            there, then = _stop(rides[index], label, index)
            if rules.share * (time + abs(there - place)) <= then:
                untried ^= 1 << index
    return first, untried


def _is_new(rules: Rules, label: Label, seen: list[Label], rivals: list[int], buckets: list[int]) -> bool:
    """Whether no earlier label reached this state as soon and as cheaply. If so, it joins them.

    `buckets` is a hash table of indices into `seen`, whose chains run through `rivals` and end at 0.
    """
    slot, outdone = buckets[_hash(label) & len(buckets) - 1], 0
    while slot:
        old = seen[slot]
        if old.waiting == label.waiting and old.on_board == label.on_board and old.last == label.last:
            if rules.share * old.time <= label.time and rules.share * old.cost <= label.cost:
                return False
            if label.time <= old.time and label.cost <= old.cost:
                outdone = slot
        slot = rivals[slot]
    if outdone:
        seen[outdone] = label
        return True
    seen.append(label)
    rivals.append(0)
    first = len(seen) - 1
    if len(seen) > len(buckets):
        first = 1
        for slot in range(len(buckets)):
            buckets[slot] = 0
            buckets.append(0)
    for slot in range(first, len(seen)):
        bucket = _hash(seen[slot]) & len(buckets) - 1
        rivals[slot], buckets[bucket] = buckets[bucket], slot
    return True


def _hash(label: Label) -> int:
    mixed = (
        label.waiting % 1_000_000_007 * 31 + label.on_board % 998_244_353 * 8191 + label.last
    ) & 2**31 - 1
    return mixed * 2_654_435_761 >> 20


def _earliest_end(rides: Sequence[Request], rules: Rules, label: Label) -> Number:
    """A lower bound: the server must reach the two outermost stops and the latest, and carry each ride."""
    leftmost = rightmost = latest = (label.position, label.time)
    rightward = leftward = 0 * label.time
    for index in range(len(rides)):
        if (label.waiting | label.on_board) >> index & 1:
            place, time = _stop(rides[index], label, index)
            goal = rides[index].destination
            for point in ((place, time), (goal, time + abs(goal - place))):
                leftmost = point if point[0] < leftmost[0] else leftmost
                rightmost = point if point[0] > rightmost[0] else rightmost
                if point[1] + _way_home(rules, point[0]) > latest[1] + _way_home(rules, latest[0]):
                    latest = point
            if goal > place:
                rightward += goal - place
            else:
                leftward += place - goal
    end = max(_both(rules, leftmost, rightmost), _both(rules, leftmost, latest))
    end = max(end, _both(rules, rightmost, latest))
    if rules.seats == 1 and rules.closed:  # each step to one side is made up for by one to the other
        return max(end, label.time + max(2 * rightward + label.position, 2 * leftward - label.position))
    return max(end, label.time + rightward + leftward) if rules.seats == 1 else end


def _both(rules: Rules, one: tuple[Number, Number], other: tuple[Number, Number]) -> Number:
    """The earliest end after being at two places, each at or after its time."""
    distance = abs(one[0] - other[0])
    return min(
        max(one[1] + distance, other[1]) + _way_home(rules, other[0]),
        max(other[1] + distance, one[1]) + _way_home(rules, one[0]),
    )


def _place(rides: Sequence[Request], which: int) -> Number:
    ride = rides[max(which, 0) >> 1]
    return 0 * ride.position if which == _ORIGIN else ride.destination if which & 1 else ride.position


def _sort_places(rides: Sequence[Request], places: list[int]) -> None:
    """Add those that are missing, from left to right."""
    for which in range(len(places) - 1, 2 * len(rides)):
        slot = len(places)
        places.append(which)
        while slot and _place(rides, places[slot - 1]) > _place(rides, which):
            places[slot], places[slot - 1], slot = places[slot - 1], which, slot - 1


def _least_drive(rides: Sequence[Request], rules: Rules, label: Label, places: list[int]) -> Number:
    """A lower bound: each stretch of the line is crossed as often as the rides across it need seats.

    A round trip crosses it as often in both directions. A route that ends elsewhere crosses each stretch on
    the way there once more or once less. This is the idea of Atallah and Kosaraju (1988).
    """
    here = 2 * label.last + 1 - (label.on_board >> label.last & 1)
    zero, seats = 0 * label.time, max(rules.seats, 1)
    total = to_the_end = best_end = previous = zero
    begun = rightward = leftward = 0  # `begun` holds the rides that the sweep is within
    is_inside = is_past_server = is_past_origin = False
    for which in places:
        bit = 0 if which == _ORIGIN else 1 << (which >> 1)
        is_stop = (label.waiting | label.on_board if which & 1 else label.waiting) & bit != 0
        if not (is_stop or which == here or (which == _ORIGIN and rules.closed)):
            continue
        place = _place(rides, which)
        if is_inside:
            right, left = (rightward + seats - 1) // seats, (leftward + seats - 1) // seats
            outward, back = (right, left) if is_past_server else (left, right)
            length = place - previous
            total += 2 * max(right, left, 1) * length
            if not rules.closed or is_past_server != is_past_origin:
                to_the_end += length if back >= max(outward, 1) else -length
            if is_past_server:
                best_end = min(best_end, to_the_end)
            elif not rules.closed:
                to_the_end = min(to_the_end, zero)
        previous, is_inside, is_past_origin = place, True, is_past_origin or which == _ORIGIN
        if which == here:
            is_past_server = True
            if not rules.closed:
                best_end, to_the_end = to_the_end, zero
        if is_stop and label.waiting & bit:
            change, begun = -1 if begun & bit else 1, begun ^ bit
            if (change > 0) == (which & 1 == 0):
                rightward += change
            else:
                leftward += change
    return total + (to_the_end if rules.closed else best_end)
