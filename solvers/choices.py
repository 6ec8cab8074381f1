"""The choices that make a problem: which there are, and how they are checked, written and read."""
# ruff: noqa: RUF009

import functools
import math
import numbers
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from typing import Any, Self

from solvers.errors import InputError
from solvers.exact import Number
from solvers.fields import Kind, Range
from solvers.objectives import OBJECTIVES
from solvers.objectives.objective import Objective
from solvers.objectives.users import users_objective
from solvers.restrictions.bounded import RANGE
from solvers.restrictions.fair import FAIR
from solvers.restrictions.floors import FLOORS
from solvers.restrictions.half_line import HALF_LINE
from solvers.restrictions.predictions import PREDICTIONS
from solvers.restrictions.restriction import Restriction, ValuedRestriction
from solvers.restrictions.unit_weights import UNIT_WEIGHTS
from solvers.restrictions.where import WHERE
from solvers.user_function import UserFunction

# What format 2 knows. JSON always has these choices, and the others only where they are made.
_FIRST_CHOICES = ("objective", "capacity", "half_line", "unit_weights")
_FIRST_OBJECTIVES = ("latency", "makespan", "closed-makespan")


def _switch(restriction: Restriction) -> Any:
    return field(default=False, metadata={"restriction": restriction})


def _setting(setting: ValuedRestriction) -> Any:
    return field(default=None, metadata={"restriction": setting})


@dataclass(frozen=True)
class ProblemChoices:
    """Each name is also a flag, a keyword and a key in JSON. Requests are rides if there is a `capacity`."""

    objective: str | UserFunction = "latency"
    capacity: int | float | None = None  # a whole number, or math.inf
    # The list of restrictions.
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
            if isinstance(restriction, ValuedRestriction):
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

    def changed(self, **choices: Any) -> Self:
        """With other choices. A new range takes the place of the half-line, and the other way round."""
        lifted = {"half_line": False, "range": None} if {"half_line", "range"} & choices.keys() else {}
        return self.from_json(vars(self) | lifted | choices)

    @property
    def minimised(self) -> Objective:
        if isinstance(self.objective, UserFunction):
            return users_objective(self.objective, self.rides)
        return OBJECTIVES[self.objective]

    @property
    def restrictions(self) -> list[Restriction]:
        return [
            each.restriction(value) if isinstance(each, ValuedRestriction) else each
            for name, each in RESTRICTIONS.items()
            if (value := getattr(self, name)) is not None and value is not False
            if each is not HALF_LINE or self.range is None
        ]

    @property
    def functions(self) -> dict[str, UserFunction]:
        """The choices that are a user's code."""
        return {name: value for name, value in vars(self).items() if isinstance(value, UserFunction)}

    @property
    def rides(self) -> bool:
        return self.capacity is not None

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
        made = {name: value for name, value in vars(self).items() if value != getattr(ProblemChoices, name)}
        for name, value in made.items():
            if isinstance(setting := RESTRICTIONS.get(name), ValuedRestriction):
                made[name] = setting.write(value)
            elif isinstance(value, UserFunction) or value == math.inf:
                made[name] = str(value)
        return made

    @property
    def is_of_format_2(self) -> bool:
        return self.objective in _FIRST_OBJECTIVES and self.choices.keys() <= set(_FIRST_CHOICES)

    def to_json(self) -> dict[str, Any]:
        fingerprints = {name: function.fingerprint for name, function in self.functions.items()}
        choices = {name: getattr(ProblemChoices, name) for name in _FIRST_CHOICES} | self.choices
        return choices | ({"fingerprints": fingerprints} if fingerprints else {})

    @classmethod
    def from_json(cls, values: object) -> Self:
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


CHOICES = tuple(each.name for each in fields(ProblemChoices))
RESTRICTIONS: dict[str, Restriction | ValuedRestriction] = {
    each.name: each.metadata["restriction"] for each in fields(ProblemChoices) if each.metadata
}


def edited_functions(recorded: ProblemChoices, posed: ProblemChoices) -> str:
    """The names of the user's functions in `posed` that are not the ones which were recorded, if any."""
    before, now = recorded.functions, posed.functions
    return " and ".join(str(now[name]) for name in now if name in before and before[name] != now[name])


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
