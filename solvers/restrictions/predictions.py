"""Predicted positions, in the model of Gouleakis, Lakis and Shahkarami (2023)."""

import math
from collections.abc import Sequence
from typing import Any

from solvers.errors import InputError
from solvers.exact import Number
from solvers.restrictions.restriction import Restriction, ValuedRestriction, read_number, write_number


def prediction_error(requests: Sequence[Any]) -> Number:
    """The greatest distance of a prediction from the truth, over the span of 0 and the true positions."""
    miss, span = max(abs(each.predicted - each.position) for each in requests), _span(requests)
    return miss / span if span else math.inf if miss else miss


def _span(requests: Sequence[Any]) -> Number:
    positions = [0 * requests[0].position, *(each.position for each in requests)]
    return max(positions) - min(positions)


def _read(value: object) -> Number:
    try:
        error = read_number(value)
    except ValueError:
        error = -1
    if isinstance(value, bool) or error < 0:
        raise InputError(f"predictions must be an error from 0 on, such as 0.2, or inf, but is {value!r:.60}")
    return error


def _within(error: Number) -> Restriction:
    def admits(requests: list[Any]) -> bool:
        """It neither divides nor takes `abs`, so that it stays linear and makes few cases."""
        if not error:
            return all(each.predicted == each.position for each in requests)
        reach = error * _span(requests)
        return all(-reach <= each.predicted - each.position <= reach for each in requests)

    def refusal(requests: list[Any]) -> str:
        found = prediction_error(requests)
        return f"the predictions have the error {found:.12g}, but --predictions allows {write_number(error)}"

    promise = f"with predictions of error up to {write_number(error)}"
    return Restriction(
        name=f"predictions {write_number(error)}",
        phrase="with any predictions" if error == math.inf else promise if error else "with known locations",
        admits=None if error == math.inf else admits,
        is_repaired=True,
        refusal=refusal,
    )


PREDICTIONS = ValuedRestriction(
    placeholder="ERROR",
    summary="the algorithm knows a predicted position of each request: 0 is exact, and inf is no promise",
    read=_read,
    write=write_number,
    restriction=_within,
)
