"""The algorithms that plan, and the optimum, by trying every order. They follow docs/model.md."""

from typing import NamedTuple

from solvers.exact import ALPHA, Surd

ZERO = Surd(0)


class Stop(NamedTuple):
    """In this order of fields, the first of two schedules is the one that wins a tie."""

    time: Surd
    loads: bool
    place: Surd
    request: tuple
    index: int


def schedules(instance, problem, waiting, on_board, position=ZERO, time=ZERO, partial=False):
    """Every order of stops. With `partial`, also those that leave rides out."""
    if not problem.rides:
        waiting, on_board = set(), waiting | on_board
    if not on_board and (partial or not waiting):
        yield []
    for index in on_board | (waiting if len(on_board) < problem.seats else set()):
        request, loads = instance[index], index in waiting
        place = request.position if loads else request.destination
        stop = Stop(max(time + abs(place - position), request.release), loads, place, request, index)
        for rest in schedules(
            instance, problem, waiting - {index}, on_board ^ {index}, place, stop.time, partial
        ):
            yield [stop, *rest]


def _end(stops, position, time, closed):
    position, time = (stops[-1].place, stops[-1].time) if stops else (position, time)
    return time + abs(position) if closed else time


def _latency(stops):
    return sum(stop.request.weight * stop.time for stop in stops if not stop.loads)


def optimum(instance, problem):
    options = schedules(instance, problem, set(range(len(instance))), set())
    if problem.objective == "latency":
        return min(map(_latency, options))
    if problem.objective == "max-flow":
        return min(
            max(stop.time - stop.request.release for stop in stops if not stop.loads) for stops in options
        )
    return min(_end(stops, ZERO, ZERO, problem.closed) for stops in options)


class Taxi:
    def __init__(self, instance, problem):
        self.instance, self.problem = instance, problem
        self.time = self.position = ZERO
        self.on_board, self.completions, self.end = set(), {}, None
        self.move(ZERO, ZERO)

    def released(self):
        return {index for index, request in enumerate(self.instance) if request.release <= self.time}

    def pending(self):
        return self.released() - self.on_board - self.completions.keys()

    def move(self, target, until):
        """Drive at full speed, and then wait."""
        arrival = self.time + abs(target - self.position)

        def meeting(place, release):
            passing = self.time + abs(place - self.position)
            if min(self.position, target) <= place <= max(self.position, target) and release <= passing:
                return passing
            return release if place == target and release <= until else None

        for index, request in enumerate(self.instance):
            is_due = index in self.on_board if self.problem.rides else index not in self.completions
            if is_due and (time := meeting(request.destination, request.release)) is not None:
                self.completions[index] = time
                self.on_board.discard(index)
        if self.end is None and len(self.completions) == len(self.instance):
            last = max(self.completions.values())
            self.end = meeting(ZERO, last) if self.problem.closed else last
        self.position, self.time = target, max(arrival, until)

    def next_release(self):
        return min((r.release for r in self.instance if r.release > self.time), default=None)

    def go(self, target, watching=False):
        """True if a release interrupts it."""
        release = self.next_release()
        if watching and release is not None and release <= self.time + abs(target - self.position):
            self.move(self.position + (target - self.position).sign() * (release - self.time), release)
            return True
        self.move(target, ZERO)
        return False

    def wait(self, until=None, watching=True):
        release = self.next_release()
        interrupted = watching and release is not None and (until is None or release <= until)
        self.move(self.position, release if interrupted else until)
        return interrupted

    def load(self, index):
        assert index in self.pending() and self.instance[index].position == self.position
        assert len(self.on_board) < self.problem.seats
        self.on_board.add(index)
        self.move(self.position, ZERO)

    def shortest(self, waiting, closed):
        """Its length, and its stops as (place, ride to load)."""
        options = schedules(self.instance, self.problem, waiting, self.on_board, self.position, self.time)
        end, stops = min((_end(stops, self.position, self.time, closed), stops) for stops in options)
        stops = [(stop.place, stop.index if stop.loads else None) for stop in stops]
        return end - self.time, stops + [(ZERO, None)] * closed

    def plan(self):
        return self.shortest(self.pending(), self.problem.closed)

    def follow(self, stops, breaks_off=None):
        for place, index in stops:
            while self.go(place, watching=breaks_off is not None):
                if breaks_off():
                    return
            if index is not None:
                self.load(index)

    def optimum(self):
        return optimum([self.instance[index] for index in self.released()], self.problem)

    def idle(self):
        if not (self.problem.closed and self.go(ZERO, watching=True)) and self.end is None:
            self.wait()

    def phases(self, growth):
        for index in self.pending():
            if self.instance[index].position == self.instance[index].destination == 0:
                self.load(index)
        times = {max(abs(r.position), r.release) + abs(r.destination - r.position) for r in self.instance}
        start = min(times - {0}, default=ZERO)
        self.wait(start, watching=False)
        while self.end is None:
            assert self.time == start, "a phase overran"
            yield start
            start *= growth
            self.wait(start, watching=False)


def mrin(taxi):
    while taxi.end is None:
        ahead = [p for index in taxi.pending() if (p := taxi.instance[index].position) > taxi.position]
        if ahead:
            taxi.go(min(ahead), watching=True)
        elif taxi.position > 0:
            taxi.go(ZERO, watching=True)
        else:
            taxi.wait()


def _start_when(taxi, start):
    while taxi.end is None:
        if not taxi.pending():
            taxi.idle()
        elif taxi.time >= start() or not taxi.wait(start()):
            taxi.follow(taxi.plan()[1])


def ignore(taxi):
    _start_when(taxi, lambda: 0)


def smartstart(taxi, theta):
    _start_when(taxi, lambda: taxi.plan()[0] / (theta - 1))


def smarterstart(taxi, theta):
    _start_when(taxi, lambda: taxi.optimum() / (theta - 1))


def replan(taxi):
    while taxi.end is None:
        if taxi.pending() or taxi.on_board:
            taxi.follow(taxi.plan()[1], lambda: True)
        else:
            taxi.idle()


def lazy(taxi, alpha):
    def resets():
        length, stops = taxi.shortest(set(), closed=True)
        can = taxi.time + length <= alpha * taxi.optimum()
        if can:
            taxi.follow(stops, resets)
        return can

    while taxi.end is None:
        if taxi.time < alpha * taxi.optimum():
            if taxi.wait(alpha * taxi.optimum()):
                resets()
        elif taxi.pending():
            taxi.follow(taxi.plan()[1], resets)
        else:
            taxi.idle()
            resets()


def abort(taxi):
    abort_and_wait(taxi, 0)


def abort_and_wait(taxi, wait):
    while taxi.end is None:
        taxi.go(ZERO)
        if taxi.time < wait * taxi.optimum() and taxi.wait(wait * taxi.optimum()):
            continue
        known = taxi.released()
        taxi.follow(taxi.plan()[1], lambda: True)
        if taxi.released() == known and taxi.end is None:
            taxi.idle()


def plan_at_home(taxi):
    def is_called_home():
        new = [taxi.instance[index] for index in taxi.pending() if taxi.instance[index].release == taxi.time]
        return any(abs(request.position) > abs(taxi.position) for request in new)

    while taxi.end is None:
        if taxi.pending() or taxi.on_board:
            taxi.follow(taxi.plan()[1], is_called_home)
            taxi.go(ZERO)
        else:
            taxi.idle()


def _weight(stops):
    return sum(stop.request.weight for stop in stops if stop.loads)


def interval(taxi):
    for T in taxi.phases(ALPHA):
        options = schedules(
            taxi.instance, taxi.problem, taxi.pending(), set(), taxi.position, T, partial=True
        )
        ended = (
            (stops, stops[-1].time + max(0, abs(stops[-1].place) - T) if stops else T) for stops in options
        )
        *_, stops = min((-_weight(stops), end, stops) for stops, end in ended if end <= ALPHA * T)
        taxi.follow((stop.place, stop.index if stop.loads else None) for stop in stops)
        taxi.go(max(-T, min(T, taxi.position)))


def mimic(taxi):
    for tau in taxi.phases(3):
        options = schedules(taxi.instance, taxi.problem, taxi.released(), set(), partial=True)
        ended = ((stops, _end(stops, ZERO, ZERO, False)) for stops in options)
        *_, stops = min(
            (_latency(s) - tau * _weight(s), -_weight(s), end, s) for s, end in ended if end <= tau
        )
        for stop in stops:
            taxi.move(stop.place, tau + stop.time)
            alike = [index for index in taxi.pending() if taxi.instance[index] == stop.request]
            if stop.loads and alike:
                taxi.load(alike[0])
        taxi.go(ZERO)


def naive_run(instance, algorithm):
    """Each request with its completion time, sorted since equal rides may swap theirs, and the end."""
    taxi = Taxi(instance, algorithm.problem)
    globals()[algorithm.name.replace("-", "_")](taxi, **algorithm.parameters)
    return sorted((instance[index], time) for index, time in taxi.completions.items()), taxi.end
