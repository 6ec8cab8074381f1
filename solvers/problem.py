"""What is minimised, what a request is, and what the adversary may choose."""

import math
import numbers
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from fractions import Fraction
from typing import Any

from solvers.errors import InputError
from solvers.exact import Exactable, Number, exact
from solvers.instance import Instance, Request, Ride, earliest_delivery, earliest_pickup, make_instance
from solvers.objectives import OBJECTIVES, costs
from solvers.objectives.objective import Bound, Charge

# More seats than any instance has requests.
_UNLIMITED = 2**30


@dataclass(frozen=True)
class Problem:
    """A routing problem on the line. Requests are rides if there is a `capacity`, and else visits."""

    objective: str = "latency"
    capacity: int | float | None = None  # a whole number, or math.inf
    half_line: bool = False
    unit_weights: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.objective, str) or self.objective not in OBJECTIVES:
            known = ", ".join(OBJECTIVES)
            raise InputError(f"objective must be one of {known}, but is {self.objective!r:.60}")
        for name in ("half_line", "unit_weights"):
            if not isinstance(getattr(self, name), bool):
                raise InputError(f"{name} must be true or false, but is {getattr(self, name)!r:.60}")
        object.__setattr__(self, "capacity", _checked_capacity(self.capacity))
        # Where weights play no part the choice means nothing, and must not make another problem.
        object.__setattr__(self, "unit_weights", self.unit_weights and OBJECTIVES[self.objective].weighted)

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
        return OBJECTIVES[self.objective].closed

    @property
    def weighted(self) -> bool:
        """Whether weights play a part, and the adversary may choose them."""
        return OBJECTIVES[self.objective].weighted and not self.unit_weights

    @property
    def fields(self) -> tuple[str, ...]:
        """The columns of a row."""
        return Ride._fields if self.rides else Request._fields

    @property
    def free_fields(self) -> tuple[str, ...]:
        """The fields that the adversary chooses."""
        return tuple(name for name in self.fields if name != "weight" or self.weighted)

    @property
    def stops_per_request(self) -> int:
        """A schedule names a visit once, and a ride twice: first to load it, and then to deliver it."""
        return 2 if self.rides else 1

    @property
    def charge(self) -> Charge:
        """`charge(cost, weight, time)` adds one completion to a cost. It compiles, as the next three do."""
        return OBJECTIVES[self.objective].charge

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
            for bound in OBJECTIVES[self.objective].lower_bounds
            if bound.half_line or not self.half_line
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
        choices = (f"capacity {self.capacity}", "half-line", "unit weights")
        made = (self.rides, self.half_line, self.unit_weights)
        return [self.objective, *(words for words, chosen in zip(choices, made, strict=True) if chosen)]

    @property
    def description(self) -> str:
        """One sentence."""
        requests = f"Rides with capacity {self.capacity}" if self.rides else "Visits"
        line = "half-line" if self.half_line else "line"
        weights = ", all of weight 1" if self.unit_weights else ""
        return f"{requests} on the {line}{weights}; the cost is {OBJECTIVES[self.objective].summary}."

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"capacity": "inf" if self.capacity == math.inf else self.capacity}

    @classmethod
    def from_json(cls, values: object) -> "Problem":
        """A choice that is left out has its default."""
        if not isinstance(values, Mapping):
            raise InputError(f"a problem must be an object of choices, but is {values!r:.60}")
        known = [field.name for field in fields(cls)]
        for name in values:
            if name not in known:
                raise InputError(f"a problem has no choice {name!r:.60} (its choices: {', '.join(known)})")
        choices = dict(values)
        if isinstance(objective := choices.get("objective"), str):
            choices["objective"] = "-".join(objective.lower().replace("_", " ").split())
        return cls(**choices)

    def instance(self, rows: Iterable[Sequence[Exactable]]) -> Instance:
        """A checked instance of this problem. Among rides, a row without a destination has length 0."""
        instance = make_instance((*row, row[0]) if self.rides and len(row) == 3 else row for row in rows)
        self.check(instance)
        return instance

    def check(self, instance: Sequence[Request]) -> None:
        """Refuse an instance of another problem."""
        for number, request in enumerate(instance, start=1):
            if objection := self.objection(request):
                raise InputError(f"request {number}: {objection}")

    def objection(self, request: Request) -> str | None:
        """Why the request is none of this problem's, if so."""
        if len(request) > len(self.fields):
            return "has a destination, but the problem is one of visits; rides need a capacity (--capacity)"
        if len(request) < len(self.fields):
            return "has no destination, but the problem is one of rides"
        for name in ("position", "destination") if self.half_line else ():
            if getattr(request, name) < 0:
                return f"{name} must not be negative on the half-line, but is {getattr(request, name):g}"
        if self.unit_weights and request.weight != 1:
            return f"weight must be 1 under unit weights, but is {request.weight:g}"
        return None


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
