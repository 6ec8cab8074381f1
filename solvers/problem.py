"""What is minimised, what a request is, and what the adversary may choose."""

import functools
import math
import numbers
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from fractions import Fraction
from typing import Any, cast

from solvers.errors import InputError
from solvers.exact import Exactable, Number, exact
from solvers.fields import FIELDS, Field, Kind
from solvers.instance import Instance, Request, Ride, earliest_delivery, earliest_pickup, make_instance
from solvers.objectives import OBJECTIVES, costs
from solvers.objectives.objective import Bound, Charge, Objective
from solvers.restrictions.half_line import HALF_LINE
from solvers.restrictions.restriction import Restriction
from solvers.restrictions.unit_weights import UNIT_WEIGHTS

# More seats than any instance has requests.
_UNLIMITED = 2**30


def _switch(restriction: Restriction) -> Any:
    return field(default=False, metadata={"restriction": restriction})


@dataclass(frozen=True)
class Problem:
    """A routing problem on the line. Requests are rides if there is a `capacity`, and else visits.

    Its choices settle three things: `request_fields`, `restrictions` and what is `minimised`. Other code asks
    for those, or for what follows from them, so that it need not know which choices there are.
    """

    objective: str = "latency"
    capacity: int | float | None = None  # a whole number, or math.inf
    # The list of restrictions. Each name is also a flag, a keyword and a key in JSON.
    half_line: bool = _switch(HALF_LINE)
    unit_weights: bool = _switch(UNIT_WEIGHTS)

    def __post_init__(self) -> None:
        if not isinstance(self.objective, str) or self.objective not in OBJECTIVES:
            known = ", ".join(OBJECTIVES)
            raise InputError(f"objective must be one of {known}, but is {self.objective!r:.60}")
        for name, restriction in RESTRICTIONS.items():
            if not isinstance(getattr(self, name), bool):
                raise InputError(f"{name} must be true or false, but is {getattr(self, name)!r:.60}")
            if restriction.kind is Kind.WEIGHT and not self.minimised.weighted:
                object.__setattr__(self, name, False)  # it means nothing, and must not make another problem
        object.__setattr__(self, "capacity", _checked_capacity(self.capacity))

    @property
    def minimised(self) -> Objective:
        return OBJECTIVES[self.objective]

    @property
    def restrictions(self) -> list[Restriction]:
        return [restriction for name, restriction in RESTRICTIONS.items() if getattr(self, name)]

    @property
    def request_fields(self) -> tuple[Field, ...]:
        """In the order of a row, each with the range that the restrictions leave it."""
        return _request_fields(self)

    @property
    def request_type(self) -> type[Request]:
        return cast(type[Request], Ride) if self.rides else Request

    @property
    def rides(self) -> bool:
        return self.capacity is not None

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

    def fields_of(self, *kinds: Kind) -> list[str]:
        return [each.name for each in self.request_fields if each.kind in kinds]

    @property
    def stops_per_request(self) -> int:
        """A schedule names a visit once, and a ride twice: first to load it, and then to deliver it."""
        return 2 if self.rides else 1

    @property
    def charge(self) -> Charge:
        """`charge(cost, weight, time)` adds one completion to a cost. It compiles, as the next three do."""
        return self.minimised.charge

    @property
    def cost(self) -> costs.RunCost:
        """`cost(requests, completions, count, end)` of the first `count` requests of a run."""
        return costs.run_cost(self.charge)

    @property
    def schedule_cost(self) -> costs.ScheduleCost:
        """`schedule_cost(requests, stops, completions)` makes each stop as early as it can.

        It fills in the completion times, and returns the cost: infinite if the server is overloaded.
        """
        return costs.schedule_cost(self.charge, self.closed, self.seats)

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

    @property
    def name(self) -> str:
        """For the names of studies and files, such as `makespan-capacity-2-half-line`."""
        return "-".join(self._words()).replace(" ", "-")

    def __str__(self) -> str:
        """Such as `makespan, capacity 2, half-line`."""
        return ", ".join(self._words())

    def _words(self) -> list[str]:
        capacity = [f"capacity {self.capacity}"] if self.rides else []
        return [self.objective, *capacity, *(each.name for each in self.restrictions)]

    @property
    def description(self) -> str:
        """One sentence."""
        requests = f"Rides with capacity {self.capacity}" if self.rides else "Visits"
        places = [each.phrase for each in self.restrictions if each.kind is Kind.PLACE] or ["on the line"]
        others = [each.phrase for each in self.restrictions if each.kind is not Kind.PLACE]
        return f"{requests} {', '.join(places + others)}; the cost is {self.minimised.summary}."

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"capacity": "inf" if self.capacity == math.inf else self.capacity}

    @classmethod
    def from_json(cls, values: object) -> "Problem":
        """A choice that is left out has its default."""
        if not isinstance(values, Mapping):
            raise InputError(f"a problem must be an object of choices, but is {values!r:.60}")
        for name in values:
            if name not in CHOICES:
                raise InputError(f"a problem has no choice {name!r:.60} (its choices: {', '.join(CHOICES)})")
        choices = dict(values)
        if isinstance(objective := choices.get("objective"), str):
            choices["objective"] = "-".join(objective.lower().replace("_", " ").split())
        return cls(**choices)

    def instance(self, rows: Iterable[Sequence[Exactable]]) -> Instance:
        """A checked instance of this problem. Among rides, a row without a destination has length 0."""
        instance = make_instance((*row, row[0]) if self.rides and len(row) == 3 else row for row in rows)
        self.check(instance)
        return instance

    def fitted(self, row: Sequence[Number]) -> tuple[Number, ...]:
        """A row of this problem for a test run, made from a row with a number for each of FIELDS."""
        values = dict(zip((each.name for each in FIELDS), row, strict=True))
        values["weight"] = values["weight"] if self.minimised.weighted else 1
        return tuple(each.range.fitted(values[each.name]) for each in self.request_fields)

    def check(self, instance: Sequence[Request]) -> None:
        """Refuse an instance of another problem."""
        size, is_restricted = len(self.fields), bool(self.restrictions)
        for number, request in enumerate(instance, start=1):
            if (is_restricted or len(request) != size) and (objection := self.objection(request)):
                raise InputError(f"request {number}: {objection}")

    def objection(self, request: Request) -> str | None:
        """Why the request is none of this problem's, if so."""
        if len(request) > len(self.fields):
            return "has a destination, but the problem is one of visits; rides need a capacity (--capacity)"
        if len(request) < len(self.fields):
            return "has no destination, but the problem is one of rides"
        for name, restriction in _restricted_fields(self):
            if not restriction.range.admits(value := getattr(request, name)):
                return f"{name} {restriction.demand}, but is {value:g}"
        return None


CHOICES = tuple(each.name for each in fields(Problem))
RESTRICTIONS: dict[str, Restriction] = {
    each.name: each.metadata["restriction"] for each in fields(Problem) if each.metadata
}


@functools.cache
def _request_fields(problem: Problem) -> tuple[Field, ...]:
    narrowed = [each for each in FIELDS if each.name in problem.fields]
    for restriction in problem.restrictions:
        narrowed = [
            each._replace(range=each.range & restriction.range) if each.kind is restriction.kind else each
            for each in narrowed
        ]
    return tuple(narrowed)


@functools.cache
def _free_fields(problem: Problem) -> tuple[str, ...]:
    return tuple(
        name
        for name, kind, (low, high, _), _ in problem.request_fields
        if (low is None or low != high) and (kind is not Kind.WEIGHT or problem.minimised.weighted)
    )


@functools.cache
def _restricted_fields(problem: Problem) -> list[tuple[str, Restriction]]:
    return [(name, each) for each in problem.restrictions for name in problem.fields_of(each.kind)]


def _checked_capacity(value: Any) -> int | float | None:
    """Also from the text of a flag or a file."""
    text = value.strip().lower() if isinstance(value, str) else ""
    if value is None or text == "none":
        return None
    if value == math.inf or text in ("inf", "infinity", "infinite", "unlimited", "∞"):
        return math.inf
    if len(text) < 100 and re.fullmatch(r"[0-9]+(\.[0-9]*)?(e\+?[0-9]{1,2})?", text):
        value = int(number) if (number := Fraction(text)).denominator == 1 else value
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (is_number and value > 0 and value % 1 == 0):
        raise InputError(f"capacity must be a whole number from 1 on, or inf, but is {value!r:.60}")
    return int(value)


DEFAULT_PROBLEM = Problem()
