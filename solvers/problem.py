"""What follows from a problem's choices: its requests, its costs, and which instances it has."""

import functools
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import cast

from solvers.choices import ProblemChoices
from solvers.errors import InputError
from solvers.exact import Exactable, Number, exact
from solvers.fields import FIELDS, Field, Kind
from solvers.instance import (
    REQUEST_TYPES,
    Instance,
    PredictedRequest,
    Request,
    Ride,
    earliest_delivery,
    earliest_pickup,
    make_instance,
)
from solvers.objectives import costs
from solvers.objectives.objective import Bound
from solvers.restrictions.restriction import Admits, Delays, Restriction

# More seats than any instance has requests.
_UNLIMITED = 2**30


@dataclass(frozen=True)
class Problem(ProblemChoices):
    """A routing problem on the line.

    Its choices settle three things: `request_fields`, `restrictions` and what is `minimised`. Other code asks
    for those, or for what follows from them, so that it need not know which choices there are.
    """

    @property
    def conditions(self) -> list[Admits]:
        """What a whole instance must pass, with its requests in the order of their releases."""
        return [each.admits for each in self.restrictions if each.admits]

    @property
    def ready(self) -> Delays | None:
        """What holds the offline server back beyond the releases, if anything does."""
        return next((each.ready for each in self.restrictions if each.ready), None)

    @property
    def scales(self) -> bool:
        """Whether the fields' ranges and the cost let places and times be measured in any unit."""
        lengths = [each for each in self.request_fields if each.kind is not Kind.WEIGHT]
        has_unit = any(each.whole or each.range.low or each.range.high for each in lengths)
        return self.minimised.is_regular and not has_unit

    @property
    def request_fields(self) -> tuple[Field, ...]:
        """In the order of a row, each with the range that the restrictions leave it."""
        return _request_fields(self)

    @property
    def request_type(self) -> type[Request]:
        return cast(
            type[Request], Ride if self.rides else Request if self.predictions is None else PredictedRequest
        )

    @property
    def seats(self) -> int:
        """The capacity as an integer for compiled code: 0 for visits, and huge if there is no limit."""
        return int(min(self.capacity or 0, _UNLIMITED))

    @property
    def closed(self) -> bool:
        """Whether a run ends only when the server is back at the origin."""
        return self.minimised.closed

    @property
    def weighted(self) -> bool:
        """Whether weights play a part, and the adversary may choose them."""
        return "weight" in self.free_fields

    @property
    def fields(self) -> tuple[str, ...]:
        """The columns of a row."""
        return self.request_type._fields

    @property
    def free_fields(self) -> tuple[str, ...]:
        """The fields that the adversary chooses."""
        return _free_fields(self)

    def field(self, name: str) -> Field:
        return self.request_fields[self.fields.index(name)]

    def fields_of(self, *kinds: Kind) -> list[str]:
        return [each.name for each in self.request_fields if each.kind in kinds]

    @property
    def stops_per_request(self) -> int:
        """A schedule names a visit once, and a ride twice: first to load it, and then to deliver it."""
        return 2 if self.rides else 1

    def charge(self, cost: Number, weight: Number, time: Number) -> Number:
        """Adds the completion of a request known only by its weight. `minimised.charge` takes any."""
        return self.minimised.charge(cost, Request(0, 0, weight), time)

    @property
    def cost(self) -> costs.RunCost:
        """`cost(requests, completions, count, end)` of the first `count` requests of a run. It compiles."""
        return costs.run_cost(self.minimised.charge)

    @property
    def schedule_cost(self) -> costs.ScheduleCost:
        """`schedule_cost(requests, stops, completions)` makes each stop as early as it can.

        It fills in the completion times, and returns the cost: infinite if the server is overloaded.
        """
        return costs.schedule_cost(self.minimised.charge, self.closed, self.seats, self.ready)

    @property
    def earliest_completion(self) -> Callable[[Request], Number]:
        return earliest_delivery if self.rides else earliest_pickup

    @property
    def lower_bound(self) -> Bound | None:
        """The best that is published for all deterministic algorithms.

        Instances on the half-line are also on the line, and a visit is a ride of length 0.
        """
        bounds = [
            Bound(exact(bound.value), "lower bound for every deterministic algorithm", bound.source, True)
            for bound in self.minimised.lower_bounds
            if all(map(bound.holds_under, self.restrictions))
            if not bound.needs_full_server or self.capacity not in (None, math.inf)
        ]
        return max(bounds, key=lambda bound: bound.value, default=None)

    def instance(self, rows: Iterable[Sequence[Exactable]]) -> Instance:
        """A checked instance of this problem."""
        instance = make_instance(map(self._with_own_fields, rows))
        self.check(instance)
        return instance

    def _with_own_fields(self, row: Sequence[Exactable]) -> Sequence[Exactable]:
        """A further place that a row lacks is its position, so a visit is a ride of length 0."""
        if isinstance(row, Ride) or len(row) not in (
            len(Request._fields),
            len(getattr(row, "_fields", self.fields)),
        ):
            return row
        values = dict(zip(row._fields if isinstance(row, REQUEST_TYPES) else self.fields, row, strict=False))
        return self.request_type._make(values.get(name, row[0]) for name in self.fields)

    def fitted(self, row: Sequence[Number]) -> tuple[Number, ...]:
        """A row of this problem for a test run, made from that of a ride."""
        values = dict(zip(Ride._fields, row, strict=True))
        values["weight"] = values["weight"] if self.minimised.weighted else 1
        fitted = {
            each.name: each.fitted(values[each.name]) for each in self.request_fields if each.name in values
        }
        return tuple(fitted.get(name, fitted["position"]) for name in self.fields)

    def requests(self, rows: Iterable[Iterable[Exactable]]) -> Instance:
        """Rows that have the problem's fields, in exact numbers. Nothing is checked."""
        return tuple(self.request_type._make(map(exact, row)) for row in rows)

    def check(self, instance: Sequence[Request]) -> None:
        """Refuse an instance of another problem."""
        kind, is_restricted = self.request_type, bool(self.restrictions)
        for number, request in enumerate(instance, start=1):
            if (is_restricted or type(request) is not kind) and (objection := self.objection(request)):
                raise InputError(f"request {number}: {objection}")
        for restriction in self.restrictions:
            if restriction.admits and not restriction.admits(in_order_of_release(instance)):
                raise InputError(restriction.refusal([*instance]))

    def admits(self, instance: Sequence[Request]) -> bool:
        """Whether exact requests with the problem's fields pass `check`."""
        if _restricted_fields(self) and any(map(self.objection, instance)):
            return False
        return all(admits(in_order_of_release(instance)) for admits in self.conditions)

    def objection(self, request: Request) -> str | None:
        """Why the request is none of this problem's, if so."""
        if isinstance(request, Ride) and not self.rides:
            return "has a destination, but the problem is one of visits; rides need a capacity (--capacity)"
        if self.rides and not isinstance(request, Ride):
            return "has no destination, but the problem is one of rides"
        if request._fields != self.fields:
            return f"has the fields {', '.join(request._fields)}, but needs {', '.join(self.fields)}"
        for name, restriction in _restricted_fields(self):
            value = getattr(request, name)
            if not restriction.range.admits(value) or (restriction.whole and value != int(value)):
                return f"{name} {restriction.demand}, but is {value:.15g}"
        return None


@functools.cache
def _request_fields(problem: Problem) -> tuple[Field, ...]:
    narrowed = [each for each in FIELDS if each.name in problem.fields]
    for restriction in problem.restrictions:
        narrowed = [
            each._replace(range=each.range & restriction.range, whole=each.whole or restriction.whole)
            if each.kind is restriction.kind and each.is_restricted
            else each
            for each in narrowed
        ]
    return tuple(narrowed)


@functools.cache
def _free_fields(problem: Problem) -> tuple[str, ...]:
    return tuple(
        each.name
        for each in problem.request_fields
        if each.range.low is None or each.range.low != each.range.high
        if each.kind is not Kind.WEIGHT or problem.minimised.weighted
    )


@functools.cache
def _restricted_fields(problem: Problem) -> list[tuple[str, Restriction]]:
    limited = [field for field in problem.request_fields if field.is_restricted]
    return [
        (field.name, each) for each in problem.restrictions for field in limited if field.kind is each.kind
    ]


def in_order_of_release(instance: Sequence[Request]) -> list[Request]:
    """Ties go from left to right, so that the order of an instance's rows plays no part."""
    return sorted(instance, key=lambda request: (request.release, request))


DEFAULT_PROBLEM = Problem()
