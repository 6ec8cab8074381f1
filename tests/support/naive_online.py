"""Algorithms for latency by brute force, straight from docs/model.md. They share only exact.py with ours."""

from itertools import pairwise, permutations, product

from solvers.exact import ALPHA, Surd, exact

GROWTH = {"interval": ALPHA, "reroute": ALPHA, "mimic": 3, "zigzag": exact(3.59112)}


class Trip:
    """A route, from which all else is worked out anew each time."""

    def __init__(self, instance, stretch=1):
        self.instance, self.stretch = instance, stretch
        self.route = [(Surd(0), Surd(0))] * 2

    @property
    def time(self):
        return self.route[-1][0]

    @property
    def position(self):
        return self.route[-1][1]

    def go(self, *targets):
        for target in targets:
            self.route.append((self.time + abs(target - self.position), target))

    def wait(self, until):
        self.route.append((max(until, self.time), self.position))

    def completion(self, request):
        for (t0, x0), (t1, x1) in pairwise(self.route):
            if min(x0, x1) <= request.position <= max(x0, x1):
                time = max(t0, request.release) if x0 == x1 else t0 + abs(request.position - x0)
                if request.release <= time <= t1:
                    return time
        return None

    def released(self):
        return sorted(r for r in self.instance if r.release <= self.time)

    def pending(self):
        return [r for r in self.released() if self.completion(r) is None]

    def done(self):
        return all(self.completion(r) is not None for r in self.instance)

    def phases(self, growth):
        start = self.stretch * min({max(abs(r.position), r.release) for r in self.instance} - {0}, default=0)
        self.wait(start)
        while not self.done():
            assert self.time == start, "a phase overran"
            yield start
            start *= growth
            self.wait(start)


def _weight(requests, *points):
    return sum(r.weight for r in requests if min(points) <= r.position <= max(points))


def _length(*points):
    return sum(abs(b - a) for a, b in pairwise(points))


def _served_interval(trip, T):
    side = -1 if trip.position < 0 else 1
    pending = trip.pending()
    ends = {Surd(0)} | {side * r.position for r in pending}
    options = [
        (_weight(pending, side * b, side * u), -length, u, b)
        for b, u in product(ends, ends)
        if b <= 0 <= u and (length := 2 * min(-b, u) + max(-b, u)) <= T
    ]
    *_, u, b = max(options)
    return (side, b, u) if -b < u else (side, u, b)


def returnfirst(trip):
    for T in trip.phases(ALPHA):
        side, x, y = _served_interval(trip, T)
        trip.go(0, side * x, side * y)


def reroute(trip, beta):
    c = beta * ALPHA**2 - 2 * ALPHA
    for T in trip.phases(ALPHA):
        side, x, y = _served_interval(trip, T)
        if x < 0 and abs(trip.position) + 3 * abs(x) >= (ALPHA - c) * T / ALPHA:
            x, y = y, x
        trip.go(side * x, side * y)


def interval(trip):
    for T in trip.phases(ALPHA):
        pending, p = trip.pending(), trip.position
        points = {p} | {r.position for r in pending}
        routes = [(p, first, last, max(-T, min(T, last))) for first, last in product(points, points)]
        routes = [route for route in routes if _length(*route) <= (ALPHA - 1) * T]
        # The last request is an end of the route's span; other stops on the way back are not "last".
        routes = [route for route in routes if route[2] in (min(route), max(route))]
        trip.go(*max(routes, key=lambda route: (_weight(pending, *route), -_length(*route), route[2])))


def zigzag(trip):
    turn = next(trip.phases(2), 0)
    while not trip.done():
        trip.go(turn)
        turn *= -2


def random_zigzag(trip, turn_in_f):
    turn = turn_in_f * next(trip.phases(2), 0)
    while not trip.done():
        trip.go(turn)
        turn *= -GROWTH["zigzag"]


def _schedule(order, position, time):
    for request in order:
        time, position = max(time + abs(request.position - position), request.release), request.position
        yield request, time


def mimic(trip):
    for tau in trip.phases(3):
        known = trip.released()
        orders = (order for size in range(len(known) + 1) for order in permutations(known, size))
        plans = [list(_schedule(order, 0, 0)) for order in orders]

        def rank(plan, tau=tau):
            saving = sum(request.weight * (tau - time) for request, time in plan)
            return -saving, [*((0, request.position, time) for request, time in plan), (1,)]

        for request, time in min((plan for plan in plans if not plan or plan[-1][1] <= tau), key=rank):
            trip.go(request.position)
            trip.wait(tau + time)
        trip.go(0)


def reopt(trip):
    while not trip.done():
        release = min((r.release for r in trip.instance if r.release > trip.time), default=None)
        if not trip.pending():
            trip.wait(release)
            continue

        def rank(order):
            cost = sum(request.weight * time for request, time in _schedule(order, trip.position, trip.time))
            return cost, [request.position for request in order]

        step = min(permutations(trip.pending()), key=rank)[0].position - trip.position
        if release is not None and abs(step) > release - trip.time:
            step = step.sign() * (release - trip.time)
        trip.go(trip.position + step)


def naive_completions(instance, algorithm, draw=None, coin=False):
    """A random algorithm's draw is by default the typical one."""
    twin = algorithm.name.removeprefix("random-")
    if draw is None:
        draw = 1 + exact(0.37) * (GROWTH[twin] - 1) if algorithm.random else 1
    if algorithm.name == "random-zigzag":
        random_zigzag(trip := Trip(instance), draw if coin else -draw)
    else:
        globals()[twin](trip := Trip(instance, draw), **algorithm.parameters)
    return tuple(map(trip.completion, instance))
