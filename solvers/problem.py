"""What is minimised, what a request is, and what the adversary may choose."""
# ruff: noqa: RUF009

import functools
import math
import numbers
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from typing import Any, cast

from solvers.errors import InputError
from solvers.exact import Exactable, Number, exact
from solvers.fields import FIELDS, Field, Kind, Range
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
from solvers.objectives import OBJECTIVES, costs
from solvers.objectives.objective import Bound, Charge, Objective
from solvers.objectives.users import users_objective
from solvers.restrictions.bounded import RANGE
from solvers.restrictions.fair import FAIR
from solvers.restrictions.floors import FLOORS
from solvers.restrictions.half_line import HALF_LINE
from solvers.restrictions.predictions import PREDICTIONS
from solvers.restrictions.restriction import Admits, Delays, Restriction, Setting
from solvers.restrictions.unit_weights import UNIT_WEIGHTS
from solvers.restrictions.where import WHERE
from solvers.user_function import UserFunction

# More seats than any instance has requests.
_UNLIMITED = 2**30
# What format 2 knows. JSON always has these choices, and the others only where they are made.
_FIRST_CHOICES = ("objective", "capacity", "half_line", "unit_weights")
_FIRST_OBJECTIVES = ("latency", "makespan", "closed-makespan")


def _switch(restriction: Restriction) -> Any:
    return field(default=False, metadata={"restriction": restriction})


def _setting(setting: Setting) -> Any:
    return field(default=None, metadata={"restriction": setting})


@dataclass(frozen=True)
class Problem:
    """A routing problem on the line. Requests are rides if there is a `capacity`, and else visits.

    Its choices settle three things: `request_fields`, `restrictions` and what is `minimised`. Other code asks
    for those, or for what follows from them, so that it need not know which choices there are.
    """

    objective: str | UserFunction = "latency"
    capacity: int | float | None = None  # a whole number, or math.inf
    # The list of restrictions. Each name is also a flag, a keyword and a key in JSON.
    half_line: bool = _switch(HALF_LINE)
    unit_weights: bool = _switch(UNIT_WEIGHTS)
    range: Range | None = _setting(RANGE)
    floors: bool = _switch(FLOORS)
    fair: bool = _switch(FAIR)
    where: UserFunction | None = _setting(WHERE)
    predictions: Number = _setting(PREDICTIONS)  # the greatest error, up to math.inf

    def __post_init__(self) -> None:
        """Checks the choices, and writes equal problems alike."""
        settle = functools.partial(object.__setattr__, self)
        settle("objective", _checked_objective(self.objective))
        settle("capacity", _checked_capacity(self.capacity))
        is_weighted = not isinstance(self.objective, str) or self.minimised.weighted
        for name, restriction in RESTRICTIONS.items():
            value = getattr(self, name)
            if isinstance(restriction, Setting):
                settle(
                    name, None if value is None or str(value).lower() == "none" else restriction.read(value)
                )
            elif not isinstance(value, bool):
                raise InputError(f"{name} must be true or false, but is {value!r:.60}")
            elif restriction.kind is Kind.WEIGHT and not is_weighted:
                settle(name, False)
        if self.rides and self.predictions is not None:
            raise InputError("predictions are for visits, since a ride has two places: add --capacity none")
        if self.range is not None:  # one that begins at 0 is the half-line, or a part of it
            places = self.range & HALF_LINE.range if self.half_line else self.range
            if places.low == places.high == 0:
                raise InputError(f"the range {RANGE.write(self.range)} has only 0 on the half-line")
            settle("half_line", places.low == 0)
            settle("range", None if places in (Range(), HALF_LINE.range) else places)

    def changed(self, **choices: Any) -> "Problem":
        """With other choices. A new range takes the place of the half-line, and the other way round."""
        lifted = (
            {"half_line": False} if "range" in choices else {"range": None} if "half_line" in choices else {}
        )
        return Problem.from_json(vars(self) | lifted | choices)

    @property
    def minimised(self) -> Objective:
        if isinstance(self.objective, UserFunction):
            return users_objective(self.objective, self.rides)
        return OBJECTIVES[self.objective]

    @property
    def restrictions(self) -> list[Restriction]:
        return [
            each.restriction(value) if isinstance(each, Setting) else each
            for name, each in RESTRICTIONS.items()
            if (value := getattr(self, name)) is not None and value is not False
            if each is not HALF_LINE or self.range is None
        ]

    @property
    def functions(self) -> dict[str, UserFunction]:
        """The choices that are a user's code."""
        return {name: value for name, value in vars(self).items() if isinstance(value, UserFunction)}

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

    def field(self, name: str) -> Field:
        return self.request_fields[self.fields.index(name)]

    def fields_of(self, *kinds: Kind) -> list[str]:
        return [each.name for each in self.request_fields if each.kind in kinds]

    @property
    def stops_per_request(self) -> int:
        """A schedule names a visit once, and a ride twice: first to load it, and then to deliver it."""
        return 2 if self.rides else 1

    @property
    def charge(self) -> Charge:
        """`charge(cost, request, time)` adds one completion to a cost. It compiles, as the next three do."""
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
        return costs.schedule_cost(self.charge, self.closed, self.seats, self.ready)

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
        words = (re.sub(r"\S*[/\\](?=\S*\.py:)|\.py(?=:)", "", word) for word in self._words())
        return re.sub(r"[^\w.]", "-", "-".join(words))

    def __str__(self) -> str:
        """Such as `makespan, capacity 2, half-line`."""
        return ", ".join(self._words())

    def _words(self) -> list[str]:
        capacity = [f"capacity {self.capacity}"] if self.rides else []
        return [str(self.objective), *capacity, *(each.name for each in self.restrictions)]

    @property
    def description(self) -> str:
        """One sentence."""
        requests = f"Rides with capacity {self.capacity}" if self.rides else "Visits"
        places = [each.phrase for each in self.restrictions if each.kind is Kind.PLACE] or ["on the line"]
        others = [each.phrase for each in self.restrictions if each.kind is not Kind.PLACE]
        return f"{requests} {', '.join(places + others)}; the cost is {self.minimised.summary}."

    @property
    def choices(self) -> dict[str, Any]:
        """Those that differ from the default, as flags and JSON spell them."""
        made = {name: value for name, value in vars(self).items() if value != getattr(Problem, name)}
        for name, value in made.items():
            if isinstance(setting := RESTRICTIONS.get(name), Setting):
                made[name] = setting.write(value)
            elif isinstance(value, UserFunction) or value == math.inf:
                made[name] = str(value)
        return made

    @property
    def is_of_format_2(self) -> bool:
        return self.objective in _FIRST_OBJECTIVES and self.choices.keys() <= set(_FIRST_CHOICES)

    def to_json(self) -> dict[str, Any]:
        fingerprints = {name: function.fingerprint for name, function in self.functions.items()}
        choices = {name: getattr(Problem, name) for name in _FIRST_CHOICES} | self.choices
        return choices | ({"fingerprints": fingerprints} if fingerprints else {})

    @classmethod
    def from_json(cls, values: object) -> "Problem":
        """A choice that is left out has its default. A user's function is only named: no code runs."""
        if not isinstance(values, Mapping):
            raise InputError(f"a problem must be an object of choices, but is {values!r:.60}")
        choices = dict(values)
        fingerprints = choices.pop("fingerprints", {})
        for name in choices:
            if name not in CHOICES:
                raise InputError(f"a problem has no choice {name!r:.60} (its choices: {', '.join(CHOICES)})")
        if isinstance(objective := choices.get("objective"), str) and ":" not in objective:
            choices["objective"] = "-".join(objective.lower().replace("_", " ").split())
        problem = cls(**choices)
        if not isinstance(fingerprints, Mapping) or fingerprints.keys() - problem.functions.keys():
            raise InputError('"fingerprints" must be an object with a text for each function of the problem')
        named = {
            name: replace(problem.functions[name], fingerprint=str(fingerprints[name]))
            for name in fingerprints
        }
        return problem.changed(**named) if named else problem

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


CHOICES = tuple(each.name for each in fields(Problem))
RESTRICTIONS: dict[str, Restriction | Setting] = {
    each.name: each.metadata["restriction"] for each in fields(Problem) if each.metadata
}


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


def edited_functions(recorded: Problem, posed: Problem) -> str:
    """The names of the user's functions in `posed` that are not the ones which were recorded, if any."""
    before, now = recorded.functions, posed.functions
    return " and ".join(str(now[name]) for name in now if name in before and before[name] != now[name])


def in_order_of_release(instance: Sequence[Request]) -> list[Request]:
    """Ties go from left to right, so that the order of an instance's rows plays no part."""
    return sorted(instance, key=lambda request: (request.release, request))


def _checked_objective(value: Any) -> str | UserFunction:
    if isinstance(value, str) and value in OBJECTIVES:
        return value
    if isinstance(value, UserFunction) or callable(value) or (isinstance(value, str) and ":" in value):
        return UserFunction.of("objective", value)
    raise InputError(
        f"objective must be one of {', '.join(OBJECTIVES)}, or FILE.py:NAME, but is {value!r:.60}"
    )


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
