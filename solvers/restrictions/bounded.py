"""A bounded line, such as the shaft of a lift."""

import math
from typing import Any

from solvers.errors import InputError
from solvers.fields import Kind, Range
from solvers.restrictions.restriction import Restriction, ValuedRestriction, read_number, write_number


def _read(value: Any) -> Range:
    """From LOW:HIGH or a pair. An end that is left out is infinite."""
    try:
        ends = value.split(":") if isinstance(value, str) else value[:2] if type(value) is Range else value
        low, high = (
            endless if end is None or not str(end).strip() else read_number(end)
            for end, endless in zip(ends, (-math.inf, math.inf), strict=True)
        )
    except (TypeError, ValueError):
        raise InputError(f"range must be LOW:HIGH, as in 0:9 or -1:inf, but is {value!r:.60}") from None
    if not low <= 0 <= high or low == high:
        raise InputError(
            f"range must run from low to high, and hold 0, where the server starts, but is {low:g}:{high:g}"
        )
    return Range(None if low == -math.inf else low, None if high == math.inf else high)


def _write(places: Range) -> str:
    low, high = -math.inf if places.low is None else places.low, places.high
    return f"{write_number(low)}:{write_number(math.inf if high is None else high)}"


def _within(places: Range) -> Restriction:
    low, high = _write(places).split(":")
    return Restriction(
        name=f"range {low}:{high}",
        phrase=f"between {low} and {high}",
        kind=Kind.PLACE,
        range=places,
        demand=f"must lie in the range {low}:{high}",
    )


RANGE = ValuedRestriction(
    placeholder="LOW:HIGH",
    summary="all places lie in this range, as in 0:9 or -1:inf",
    read=_read,
    write=_write,
    restriction=_within,
)
