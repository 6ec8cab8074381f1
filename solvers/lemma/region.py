"""The supremum of the ratio over an instance's region, and the simplest family that approaches it.

The region holds the instances on which each comparison of the run comes out the same. Its places and times
form a polyhedron, and its weights a cone. For one offline schedule the ratio is greatest on an extreme ray of
the weights, and there it is a linear program. Nothing here needs to be trusted: the family is proved later.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

from solvers.bounds.exhaustive.plans import schedules
from solvers.exact import Number, Surd
from solvers.fields import Kind, Range
from solvers.instance import Instance, Request
from solvers.lemma.simple_points import best_unit, fixed, length, simplest
from solvers.lemma.tracing import Allowance, Trace, TracedServer, traced_run
from solvers.objectives.costs import schedule_cost_from
from solvers.problem import Problem
from solvers.simulation.algorithm import Algorithm
from solvers.symbolic import vectors
from solvers.symbolic.cases import Space
from solvers.symbolic.cone import Plane
from solvers.symbolic.simplex import Polyhedron, axis, negated, sign_at, value_at
from solvers.symbolic.unknown import Unknown
from solvers.symbolic.vectors import NEGATIVE, POSITIVE, ZERO, Vector

_LENGTHS, _WEIGHTS = 0, 1  # the groups of coordinates
_MOST_SCHEDULES, _MOST_PROGRAMS = 24, 150  # up to which all schedules are tried
_SHORT_DENOMINATOR = 12  # up to this, ε is scaled so that its multiples are whole


class Conditions(NamedTuple):
    """Linear functions."""

    walls: list[Vector]  # must not be negative
    strict: list[Vector]  # those of the walls that must be positive
    ties: list[Vector]  # must be 0

    @classmethod
    def of(cls, allowed: Iterable[tuple[Vector, int]]) -> "Conditions":
        """From functions with the signs that they may have."""
        result = cls([], [], [])
        for function, signs in allowed:
            wall = negated(function) if signs & NEGATIVE else function
            (result.ties if signs == ZERO else result.walls).append(wall)
            if not signs & ZERO:
                result.strict.append(wall)
        return result


class Approach(NamedTuple):
    """A number of the family: (`base` + `slope`·ε), and that over ε if the family `grows`."""

    base: Surd
    slope: Surd = Surd(0)
    grows: bool = False


class Supremum(NamedTuple):
    ratio: Number  # it may be math.inf
    rows: list[list[Approach]]
    stops: Sequence[int]


class _Best(NamedTuple):
    """The greatest ratio over one group of coordinates, and what it takes to find all points with it."""

    ratio: Number
    top: Vector
    online: Unknown
    offline: Unknown
    conditions: Conditions
    cut: Callable[[Vector], Vector] | None = None


def real_fields(problem: Problem) -> list[str]:
    """Those that a family may change. Whole numbers stay, as do weights under a user's cost."""
    return [
        each.name
        for each in problem.request_fields
        if each.name in problem.free_fields and not each.whole
        if each.kind is not Kind.WEIGHT or problem.minimised.is_regular
    ]


class ExactRegion:
    """A point has the instance's places and times, its weights, a bound on the offline cost, and then 1."""

    def __init__(self, instance: Instance, algorithm: Algorithm, work: Allowance) -> None:
        self._problem, self._work, self._instance = algorithm.problem, work, instance
        lengths, weights = (
            {
                f"{name} {row}": getattr(request, name)
                for name in self._problem.fields_of(*kinds)
                if name in real_fields(self._problem)
                for row, request in enumerate(instance)
            }
            for kinds in ((Kind.PLACE, Kind.TIME), (Kind.WEIGHT,))
        )
        self._space = Space(*(dict.fromkeys(group, Range()) for group in (lengths, weights, ["cost"])))
        self._start = _vector([*lengths.values(), *weights.values(), Surd(0), Surd(1)])
        size = len(self._space.unknowns) + 1
        *axes, self._bound, self._one = (axis(index, size) for index in range(size))
        self._axes = axes[: len(lengths)], axes[len(lengths) :]
        self._names = list(lengths), list(weights)
        self._trace = self._trace_at(self._start)
        requests = self._requests(self._space.unknowns)
        run = partial(traced_run, TracedServer, self._space, algorithm, requests, algorithm.parameters)
        self._run = self._space.follow(self._trace, run).state
        # A fair server is held back by times that are not convex, so they must stay linear too.
        problem = self._problem
        times = problem.ready and self._space.follow(
            self._trace, partial(problem.ready, requests, len(requests))
        )
        ready = (lambda *_: times) if times else None
        self._schedule_cost = schedule_cost_from(
            problem.minimised.charge, problem.closed, problem.seats, ready
        )

    def supremum(self, known: Sequence[Sequence[int]]) -> Supremum:
        """Against these offline schedules, and against all others too if they are few."""
        rays = self._weight_rays()
        others = list(islice(schedules(self._problem, len(self._instance)), _MOST_SCHEDULES + 1))
        are_few = len(others) <= min(_MOST_SCHEDULES, _MOST_PROGRAMS / len(rays))
        tried = dict.fromkeys([*map(tuple, known), *others * are_few])
        optima = ((self._best_lengths(weights, stops), weights, stops) for stops in tried for weights in rays)
        best, weights, stops = max(optima, key=lambda found: found[0].ratio)
        numbers = self._family(_LENGTHS, best)
        if self._names[_WEIGHTS]:
            numbers |= self._family(_WEIGHTS, self._best_weights(best.ratio, weights, numbers, stops))
        return Supremum(best.ratio, [list(row) for row in self._requests(numbers, Approach)], stops)

    def _requests(self, values: Mapping[str, Number], constant: Number = None) -> list[Request]:
        """The numbers that the adversary cannot choose stay those of the instance, made into constants."""
        return [
            self._problem.request_type._make(
                values.get(f"{name} {row}", (constant or self._space.constant)(value))
                for name, value in zip(self._problem.fields, request, strict=True)
            )
            for row, request in enumerate(self._instance)
        ]

    def _trace_at(self, point: Vector) -> Trace:
        return Trace(lambda plane: sign_at(plane.normal, point), self._work)

    def _linear(self, trace: Trace, cost: Callable[..., Number], *arguments: object) -> Number:
        """The piece of a cost on which the trace's point lies."""
        return self._space.zero + self._space.follow(trace, partial(cost, *arguments))

    def _planes(self, group: int, *traces: Trace) -> list[tuple[Plane, int]]:
        allowed = (each for trace in (self._trace, *traces) for each in trace.allowed.values())
        return [(plane, signs) for plane, signs in allowed if plane.group == group]

    def _conditions(self, group: int, trace: Trace) -> Conditions:
        planes = self._planes(group, trace)
        return Conditions.of([(self._one, POSITIVE), *((plane.normal, signs) for plane, signs in planes)])

    def _weight_rays(self) -> list[Vector]:
        """The instance's own weights come first: if they are as good, they need no ε."""
        if not self._names[_WEIGHTS]:
            return [self._start]
        cone = self._space.orthant(self._names[_WEIGHTS])
        for plane, signs in self._planes(_WEIGHTS):
            if cone.signs(plane) & ~(signs | ZERO):
                self._work.spend(len(cone.rays) ** 2)
                [cone] = cone.split(plane, [signs | ZERO])
        rays = [ray.vector for ray in cone.rays]
        return [
            self._start,
            *(ray for ray in rays if any(value_at(each, ray) for each in self._axes[_WEIGHTS])),
        ]

    def _best_lengths(self, weights: Vector, stops: Sequence[int]) -> _Best:
        space, run, trace = self._space, self._run, self._trace_at(self._start)
        values = (space.constant(value_at(each, weights)) for each in self._axes[_WEIGHTS])
        requests = self._requests(space.unknowns | dict(zip(self._names[_WEIGHTS], values, strict=True)))
        online = self._linear(trace, self._problem.cost, requests, run.completions, run.count, run.end)
        bound, is_convex = space.unknowns["cost"], self._problem.minimised.is_regular

        def cut(point: Vector) -> Vector:
            """A convex cost lies above each of its linear pieces. Any other must stay on its first."""
            judge = self._trace_at(point) if is_convex else trace
            gap: Unknown = bound - self._linear(judge, self._schedule_cost, requests, stops, [0] * run.count)
            return gap.vector

        first, start = cut(self._start), vectors.to_surds(self._start)
        start[-2] = -value_at(first, self._start) / value_at(first, self._bound) or Surd(1)
        walls, strict, ties = self._conditions(_LENGTHS, trace)
        level = [*ties, *self._axes[_WEIGHTS]]
        program = Polyhedron([*walls, first], level, self._bound, _vector(start), self._work.spend, cut)
        top = program.highest(online.vector)
        offline = value_at(self._bound, top) * online.divisor
        ratio = value_at(online.vector, top) / offline if offline else math.inf
        return _Best(ratio, top, online, bound, Conditions(program.walls, strict, ties), cut)

    def _best_weights(
        self, ratio: Number, weights: Vector, lengths: dict[str, Approach], stops: Sequence[int]
    ) -> _Best:
        """With the places and times at their limit, both costs are linear in the weights."""
        limit, grows = {name: x.base for name, x in lengths.items()}, any(x.grows for x in lengths.values())
        requests, trace = self._requests(self._space.unknowns | limit), self._trace_at(weights)
        origin = dict.fromkeys(limit, Surd(0))  # at infinity, constant terms vanish
        *times, end = (t.at(limit) - grows * t.at(origin) for t in (*self._run.completions, self._run.end))
        online = self._linear(trace, self._problem.cost, requests, times, len(times), end)
        offline = self._linear(trace, self._problem.schedule_cost, requests, stops, [0] * len(times))
        return _Best(ratio, weights, online, offline, self._conditions(_WEIGHTS, trace))

    def _family(self, group: int, best: _Best) -> dict[str, Approach]:
        """A simple one of the best points, and a simple way from it into the region."""
        ratio, top, online, offline, conditions, cut = best
        axes, spend = self._axes[group], self._work.spend
        level = [*conditions.ties, *self._axes[1 - group]]
        ties = [*level, (offline if ratio == math.inf else online - ratio * offline).vector]
        face = Polyhedron(conditions.walls, ties, online.vector, top, spend, cut)
        inner, stuck = face.away_from(conditions.strict)
        strict = [online.vector, *(wall for wall in conditions.strict if wall not in stuck)]
        grows = self._one in stuck  # the best points lie at infinity
        if not grows:
            unit = best_unit(face, axes)
            face = Polyhedron([*face.walls, online.vector], ties, self._one, inner, spend, cut)
            face = (unit and fixed(face, strict, unit, Surd(1))) or face
        bases, point = simplest(face, strict, axes)

        walls, strict = (
            [wall for wall in each if sign_at(wall, point) == ZERO == sign_at(wall, self._bound)]
            for each in conditions[:2]
        )
        ways = Polyhedron(walls, level + [self._one] * (not grows), self._bound, self._bound, spend)
        if grows:  # then ε is the last coordinate
            ways = Polyhedron(walls, [*level, self._bound], self._one, ways.away_from(strict)[0], spend)
        # What is fixed first gets no ε if it can do without, so another order may need fewer.
        slopes = min(
            (simplest(ways, strict, axes[::way])[0][::way] for way in (1, -1)),
            key=lambda slopes: (sum(map(bool, slopes)), sum(map(length, slopes))),
        )
        whole = 1 if grows else math.lcm(*(slope.as_integers()[2] for slope in slopes))
        scale = whole if whole <= _SHORT_DENOMINATOR else 1
        numbers = zip(self._names[group], bases, slopes, strict=True)
        return {name: Approach(base, scale * slope, grows) for name, base, slope in numbers}


def _vector(values: Sequence[Surd]) -> Vector:
    return vectors.from_surds(values)[0]
