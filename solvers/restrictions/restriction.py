"""What a restriction must say about itself."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from solvers.exact import Number, exact, watch_rounding
from solvers.fields import Kind, Range
from solvers.instance import Request

Admits: TypeAlias = Callable[[list[Request]], bool]
# (requests, count)
Delays: TypeAlias = Callable[[Sequence[Request], int], list[Number]]


@dataclass(frozen=True, kw_only=True)
class Restriction:
    """It limits single numbers, or whole instances, or the offline server.

    `admits` and `ready` are plain functions, which run compiled on floats, on exact numbers and on unknowns.
    """

    name: str  # in the name of a problem
    summary: str = ""  # the help of its flag
    phrase: str  # follows "Visits" in a problem's description
    # All of a request's fields of this kind must lie in the range, and perhaps be whole.
    kind: Kind | None = None
    range: Range = Range()  # noqa: RUF009
    whole: bool = False
    # Whether an instance is allowed. It gets the requests in the order of their releases.
    admits: Admits | None = None
    # For each request, the time before which the offline server may not be at its position.
    ready: Delays | None = None
    demand: str = ""  # follows a field's name in a refusal
    refusal: Callable[[list[Request]], str] = str  # of an instance that `admits` does not
    is_repaired: bool = False  # whether the annealer keeps to `admits` by itself, and so need not ask it
    # Whether the adversary loses no power by it. If not, a lower bound holds only if it says so itself.
    keeps_lower_bounds: bool = False


@dataclass(frozen=True, kw_only=True)
class ValuedRestriction:
    """A restriction that takes a value, as in --range 0:9."""

    placeholder: str
    summary: str
    read: Callable[[Any], Any]  # checks a value from a flag, a file or Python
    write: Callable[[Any], object] = str  # for JSON and flags
    restriction: Callable[[Any], Restriction]


def read_number(value: object) -> Number:
    """A decimal, a fraction or an infinity. Raises ValueError for anything else."""
    text = str(value).strip().lower().replace("∞", "inf").replace("−", "-")
    if re.fullmatch(r"[-+]?inf(inity)?", text):
        return float(text)
    if len(text) > 100 or not re.fullmatch(r"[-+]?([0-9.]+(e[-+]?[0-9]{1,2})?|[0-9]+/0*[1-9][0-9]*)", text):
        raise ValueError(text)
    return exact(Fraction(text))


def write_number(number: Number) -> int | float | str:
    """The plainest value that `read_number` reads back."""
    with watch_rounding():  # a run that asks for its problem's restrictions has rounded nothing
        if abs(number) == math.inf or exact(float(number)) != number:
            return str(number)
        return int(number) if number == int(number) else float(number)
