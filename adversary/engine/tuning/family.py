"""An algorithm, and the ranges within which some of its parameters vary, or the error of its predictions."""

import math
import random
import re
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Integral
from typing import NamedTuple, TypeAlias

from adversary.engine.options import most_requests, size_limit
from adversary.engine.running.stopping import check_count
from adversary.files.numbers import read_option
from adversary.files.spelling import spell
from adversary.plugins.resolve import SWITCHES
from adversary.shrink.decimals import length, magnitude, power_of_ten
from solvers.errors import InputError
from solvers.exact import Exactable, Surd, exact
from solvers.restrictions.predictions import PREDICTIONS
from solvers.simulation.algorithm import Algorithm

# A value for each parameter that varies.
Setting: TypeAlias = tuple[Surd, ...]
Ends: TypeAlias = Sequence["Exactable | str"]
# "NAME=LOW:HIGH", several of those, or {NAME: (LOW, HIGH)}.
Vary: TypeAlias = str | Iterable[str] | Mapping[str, Ends]

# A sweep can vary this choice of the problem as it does a parameter. Its value may be math.inf.
ERROR = "predictions"
MAX_VARIED = 6
MAX_STEPS = 1000
_LARGEST = 10**15
_SHORT = 8  # digits
_DRAWS = 1000


class ParameterRange(NamedTuple):
    name: str
    low: Surd
    high: Surd
    is_whole: bool = False

    @property
    def width(self) -> float:
        return coordinate(self.high if self.high == math.inf else self.high - self.low)

    def resolution(self, value: float) -> Surd:
        """The last decimal place worth tuning: the fifth digit or so, or later in a narrow range."""
        scale = min(max(abs(value), min(1.0, self.width)), 10 * self.width)
        return Surd(1) if self.is_whole else power_of_ten(math.floor(math.log10(2 * scale)) - 4)

    def rounded(self, value: float) -> Surd:
        """The nearest short decimal within the range."""
        unit = self.resolution(value)
        least, most = math.ceil(self.low / unit), math.floor(self.high / unit)
        return unit * min(max(round(value / float(unit)), least), most)

    def spaced(self, steps: int) -> list[Surd]:
        """The ends are exact. Values between them become short decimals, so that a user can type them."""
        if not isinstance(steps, int) or not 2 <= steps <= MAX_STEPS:
            raise InputError(f"--steps counts both ends, so it must be from 2 to {MAX_STEPS}, but is {steps}")
        step = (self.high - self.low) / (steps - 1)
        inner = [self.low + index * step for index in range(1, steps - 1)]
        if self.is_whole:
            return sorted({self.low, *(exact(round(value)) for value in inner), self.high})
        short = (value if length(value) <= _SHORT else round(value, 1 - magnitude(step)) for value in inner)
        return [self.low, *short, self.high]

    def __str__(self) -> str:
        """As `--vary` takes it."""
        low, high = spell(self.low), spell(self.high)
        needs_point = not self.is_whole and _is_whole(low) and _is_whole(high)
        return f"{self.name}={low}:{high}{'.0' if needs_point else ''}"


def parameter_symbol(name: str) -> str:
    return "β" if name == "beta" else name


def coordinate(value: Surd) -> float:
    """For distances between settings, which must be finite."""
    return float(_LARGEST if value == math.inf else value)


def is_error(algorithm: Algorithm, name: str) -> bool:
    """Whether the name stands for the predictions' error. A parameter of that name comes first."""
    return name == ERROR and name not in algorithm.parameters


def value_of(algorithm: Algorithm, name: str) -> Surd:
    error: Surd = algorithm.problem.predictions
    return error if is_error(algorithm, name) else exact(algorithm.parameters[name])


def with_values(algorithm: Algorithm, values: Mapping[str, Surd]) -> Algorithm:
    """Raises InputError if the algorithm or its problem refuses one."""
    if any(is_error(algorithm, name) for name in values):
        return algorithm.with_problem(**values)
    return algorithm.with_parameters(**values)


def read_ranges(algorithm: Algorithm, vary: Vary) -> tuple[ParameterRange, ...]:
    """In the order of the algorithm's parameters."""
    texts = [vary] if isinstance(vary, str) else vary
    ranges: dict[str, ParameterRange] = {}
    for name, ends in vary.items() if isinstance(vary, Mapping) else map(_split, texts):
        if name in ranges:
            raise InputError(f"--vary names {name} twice")
        ranges[name] = read_range(algorithm, name, ends)
    if len(ranges) > MAX_VARIED:
        raise InputError(f"at most {MAX_VARIED} parameters can vary, not {len(ranges)}")
    return tuple(ranges[name] for name in dict.fromkeys([*algorithm.parameters, ERROR]) if name in ranges)


def nothing_varies(algorithm: Algorithm) -> InputError:
    known = ", ".join(algorithm.parameters) or "none"
    return InputError(f"add --vary NAME=LOW:HIGH (the parameters of {algorithm.name}: {known})")


def _split(text: object) -> tuple[str, Ends]:
    if not isinstance(text, str) or not (parts := re.fullmatch(r"([^=]+)=([^:]+):([^:]+)", text)):
        raise InputError(f"--vary must have the form NAME=LOW:HIGH, but is {text!r}")
    return parts[1].strip(), (parts[2].strip(), parts[3].strip())


def read_range(algorithm: Algorithm, name: str, ends: Ends) -> ParameterRange:
    """It holds whole numbers alone if the default and both ends are written as such."""
    if name not in algorithm.parameters and name != ERROR:
        algorithm.with_parameters(**{name: 0})  # which says what parameters there are
    if isinstance(ends, str) or not isinstance(ends, Sequence) or len(ends) != 2:
        raise InputError(f"--vary {name} takes a pair (LOW, HIGH), not {ends!r}")
    if is_error(algorithm, name) and PREDICTIONS.read(ends[1]) == math.inf:
        raise InputError(f"a range must end: write --vary {name}=0:1 --at inf")
    given = [SWITCHES.get(end.lower(), end) if isinstance(end, str) else end for end in ends]
    low, high = (read_option(f"--vary {name}", end) for end in given)
    if low >= high:
        raise InputError(f"--vary {name}: LOW must be less than HIGH, but they are {low:.9g} and {high:.9g}")
    if (size := max(abs(low), abs(high))) > _LARGEST or (high - low) * 10**9 < max(size, Surd(1) / _LARGEST):
        raise InputError(f"--vary {name}: the ends must lie within ±1e15, and differ in their first 9 digits")
    return ParameterRange(name, low, high, all(map(_is_whole, [algorithm.parameters.get(name), *given])))


def _is_whole(number: object) -> bool:
    return number.lstrip("+-").isdigit() if isinstance(number, str) else isinstance(number, Integral)


@dataclass(frozen=True)
class Family:
    algorithm: Algorithm  # with the defaults of what varies
    ranges: tuple[ParameterRange, ...]
    max_requests: int

    @staticmethod
    def of(
        algorithm: Algorithm,
        ranges: tuple[ParameterRange, ...],
        max_requests: int | None,
        fixed: Container[str] = (),
    ) -> "Family":
        """`fixed` are the names that the user has set."""
        for each in ranges:
            if each.name in fixed:
                what = "--" if is_error(algorithm, each.name) else "parameter "
                raise InputError(f"{what}{each.name} cannot both vary and be set")
        check_count("--max-requests", max_requests, most_requests(algorithm))
        # A parameter keeps one type, and so does a request, so that one compilation serves all settings.
        if is_error(algorithm, ranges[0].name):
            typed = algorithm.with_problem(predictions=0)
        else:
            real = {each.name: value_of(algorithm, each.name) for each in ranges if not each.is_whole}
            typed = replace(algorithm, parameters={**algorithm.parameters, **real})
        return Family(typed, ranges, max_requests or min(algorithm.max_requests, size_limit(algorithm, None)))

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.ranges)

    @property
    def varies_error(self) -> bool:
        """Then nothing else varies, and an instance has one ratio at all the settings that allow it."""
        return is_error(self.algorithm, self.names[0])

    def at(self, setting: Setting) -> Algorithm:
        """Raises InputError if the algorithm refuses the setting."""
        return with_values(self.algorithm, dict(zip(self.names, setting, strict=True)))

    def refusal(self, setting: Setting) -> InputError | None:
        try:
            self.at(setting)
        except InputError as error:
            return error
        return None

    def rounded(self, values: Iterable[float]) -> Setting:
        return tuple(each.rounded(value) for each, value in zip(self.ranges, values, strict=True))

    def draw(self, chance: random.Random) -> Setting:
        """A setting at random among those that the algorithm takes."""
        for _ in range(_DRAWS):
            setting = self.rounded(float(each.low) + chance.random() * each.width for each in self.ranges)
            if (refusal := self.refusal(setting)) is None:
                return setting
        raise InputError(f"{self.algorithm.name} refuses (nearly) all of the range: {refusal}")

    def plain(self, setting: Setting) -> dict[str, float]:
        """By name, in Python's own numbers."""
        pairs = zip(self.ranges, setting, strict=True)
        return {each.name: int(value) if each.is_whole else float(value) for each, value in pairs}

    def text(self, setting: Setting) -> str:
        return ", ".join(f"{name} = {value:.9g}" for name, value in zip(self.names, setting, strict=True))
