"""Makes a family's numbers formulas in one of the algorithm's parameters.

A family lies on some walls of its region. The walls are traced with the parameter as a symbol, and the family
is moved along with them. This is done just beside the given value, where no two walls meet by accident.
"""

from collections.abc import Sequence
from contextlib import nullcontext, suppress
from dataclasses import replace

from solvers.errors import InputError
from solvers.exact import Surd, exact
from solvers.instance import Instance, Request
from solvers.lemma.family import EPS, TINY, InstanceFamily, follow_family
from solvers.lemma.finding import find_family
from solvers.lemma.interval import as_sympy
from solvers.lemma.proof import Lemma, prove_family
from solvers.lemma.region import Conditions, real_fields
from solvers.lemma.simple_points import length
from solvers.lemma.tracing import Allowance, OutOfWorkError, Trace, TracedServer, traced_run
from solvers.symbolic import vectors
from solvers.symbolic.formula import SIGNS, Formula, Symbols
from solvers.symbolic.number import NonlinearError
from solvers.symbolic.simplex import Polyhedron, axis

_STEP = Surd(1) / 1_000_000_007  # a prime, so that a number that depends on the parameter is long


def prove_varied(family: InstanceFamily, name: str, work: Allowance) -> Lemma:
    """The lemma of a family like this one, in which the parameter of that name is a symbol."""
    walls, space, lemmas = _Walls(family, name, work), Symbols([EPS, name]), list[Lemma]()
    for value in (walls.value + _STEP, walls.value - _STEP):
        try:
            algorithm = family.algorithm.with_parameters(**{name: value})
            beside = find_family(walls.instance_at(value), algorithm, work, family.stops)
            moved = _Walls(beside, name, work).moved(space)
            lemmas.append(prove_family(replace(moved, algorithm=family.algorithm), work))
        except (OutOfWorkError, NonlinearError):
            raise
        except (InputError, ZeroDivisionError):
            continue
        if as_sympy(walls.value) not in (end.value for end in lemmas[-1].interval or ()):
            break  # it holds on both sides
    # The numbers may also do as they are.
    limit = follow_family(family, work).limit
    if not any(each.limit is None or (limit is not None and each.limit >= limit.value) for each in lemmas):
        with suppress(InputError) if lemmas else nullcontext():
            lemmas.append(prove_family(replace(family, requests=_carried(family, space)), work))
    return max(lemmas, key=_merit)


def _merit(lemma: Lemma) -> tuple[object, ...]:
    low, high = (end.value for end in lemma.interval or ())
    return lemma.limit is None, lemma.limit, float(high - low)


def _carried(family: InstanceFamily, space: Symbols) -> list[Request]:
    make = family.algorithm.problem.request_type._make
    return [make(space.constant(x.at(space.symbols)) for x in row) for row in family.requests]


class _Walls:
    """Those of a family's region. Each has a coefficient for each free number, and then a constant."""

    def __init__(self, family: InstanceFamily, name: str, work: Allowance) -> None:
        algorithm, problem = family.algorithm, family.algorithm.problem
        self._family, self._name, self._work = family, name, work
        self.value = exact(algorithm.parameters[name])
        self._cells = [(row, field) for row in range(len(family.requests)) for field in real_fields(problem)]
        self._space = space = Symbols([name, *map(str, self._cells)])
        member = family.member(TINY)
        point = {name: self.value} | {str(cell): getattr(member[cell[0]], cell[1]) for cell in self._cells}
        requests = [
            problem.request_type._make(
                space.symbols.get(str((row, field)), space.constant(value))
                for field, value in zip(problem.fields, request, strict=True)
            )
            for row, request in enumerate(member)
        ]

        def code() -> None:
            parameters = {**algorithm.parameters, name: space.symbols[name]}
            state = traced_run(TracedServer, space, algorithm, requests, parameters).state
            problem.cost(requests, state.completions, state.count, state.end)
            problem.schedule_cost(requests, family.stops, [0] * len(requests))

        trace = Trace(lambda formula: SIGNS[formula.at(point).sign()], work)
        space.follow(trace, code)
        work.spend(200 * space.size)
        self._walls = [(self._coefficients(each), signs) for each, signs in trace.allowed.values()]

    def _coefficients(self, formula: Formula) -> list[Formula]:
        slopes, rest = [], formula
        for cell in map(str, self._cells):
            slope = self._space.zero
            if formula.holds(cell):
                above, below = formula.by_powers(cell)
                slope = above.get(1, slope) / below[0]
                rest -= slope * self._space.symbols[cell]
            slopes.append(slope)
        return [*slopes, rest]

    def _at(self, wall: Sequence[Formula], value: Surd) -> list[Surd]:
        return [x.at({self._name: value}) if x.value is None else x.value for x in wall]

    def instance_at(self, value: Surd) -> Instance:
        """One of the region, at another value of the parameter."""
        size = len(self._cells) + 2
        one, spare = axis(size - 2, size), axis(size - 1, size)
        functions = [(vectors.from_surds([*self._at(wall, value), Surd(0)])[0], s) for wall, s in self._walls]
        walls, strict, ties = Conditions.of([(one, vectors.POSITIVE), *functions])
        inner, stuck = Polyhedron(walls, ties, spare, spare, self._work.spend).away_from(strict)
        if stuck:
            raise InputError("the region is empty there")
        *numbers, unit, _ = vectors.to_surds(inner)
        rows = list(self._family.member(TINY))
        for (row, field), number in zip(self._cells, numbers, strict=True):
            rows[row] = rows[row]._replace(**{field: number / unit})
        return self._family.algorithm.problem.instance(rows)

    def moved(self, space: Symbols) -> InstanceFamily:
        """The family in formulas, so that it stays on each wall that it lies on, one power of ε at a time."""
        family, eps = self._family, space.symbols[EPS]
        terms = [getattr(family.requests[row], field).terms(EPS) for row, field in self._cells]
        walls, totals = [wall for wall, _ in self._walls], [space.zero] * len(terms)
        for power in (-1, 0, 1):
            numbers = [*(each[power].value if power in each else Surd(0) for each in terms), Surd(power == 0)]
            walls = [
                w for w in walls if not sum(map(Surd.__mul__, self._at(w, self.value), numbers), Surd(0))
            ]
            rows = (
                [[space.constant(x.at(space.symbols)) for x in wall] for wall in walls]
                if any(numbers)
                else []
            )
            solved = _solved(rows, [space.constant(x) for x in numbers], space)
            totals = [total + x * eps**power for total, x in zip(totals, solved, strict=False)]
        requests = _carried(family, space)
        for (row, field), total in zip(self._cells, totals, strict=True):
            requests[row] = requests[row]._replace(**{field: total})
        return replace(family, requests=requests)


def _solved(equations: list[list[Formula]], numbers: list[Formula], space: Symbols) -> list[Formula]:
    """A solution in which the shortest of the numbers stay, by Gaussian elimination. So does the last."""
    pivots: list[tuple[int, list[Formula]]] = []
    for column in sorted(range(len(numbers) - 1), key=lambda at: -length(numbers[at].value or Surd(0))):
        pivot = next((row for row in equations if row[column] is not space.zero), None)
        if pivot is not None:
            pivot = [x / pivot[column] for x in pivot]
            equations = [[x - row[column] * y for x, y in zip(row, pivot, strict=True)] for row in equations]
            pivots.append((column, pivot))
    solution = numbers.copy()
    for column, pivot in reversed(pivots):
        solution[column] -= sum((x * y for x, y in zip(pivot, solution, strict=True)), space.zero)
    return solution
