"""Requests, and the instances that they make up."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from solvers.errors import InputError
from solvers.exact import Exactable, Number, Surd, exact


class Request(NamedTuple):
    """A visit to `position`, wanted from time `release` on, that costs `weight` times its completion time."""

    position: Number
    release: Number
    weight: Number


Instance: TypeAlias = tuple[Request, ...]
# An instance in floats, a request to a row. Each float stands for the decimal that it prints as.
Rows: TypeAlias = tuple[tuple[float, ...], ...]


def make_request(position: Exactable, release: Exactable, weight: Exactable) -> Request:
    """A checked request in exact numbers."""
    values = []
    for name, value in zip(Request._fields, (position, release, weight), strict=True):
        try:
            values.append(exact(value))
        except ValueError as error:
            raise InputError(f"{name} {error}") from None
    request = Request(*values)
    if request.release < 0:
        raise InputError(f"release must not be negative, but is {request.release:g}")
    if request.weight <= 0:
        raise InputError(f"weight must be positive, but is {request.weight:g}")
    return request


def make_instance(rows: Iterable[Sequence[Exactable]]) -> Instance:
    """A checked instance in exact numbers, from rows (position, release, weight)."""
    requests = []
    for number, row in enumerate(rows, start=1):
        try:
            if len(row) != len(Request._fields):
                raise InputError(f"needs a position, a release and a weight, but has {len(row)} values")
            requests.append(make_request(*row))
        except InputError as error:
            raise InputError(f"request {number}: {error}") from None
    if not requests:
        raise InputError("an instance needs at least one request")
    return tuple(requests)


def earliest_completion(request: Request) -> Number:
    """No schedule completes the request before this time."""
    return max(abs(request.position), request.release)


def offline_arrival(request: Request, time: Number, here: Number) -> Number:
    """When a schedule that is here at this time completes the request, if it serves it next."""
    return max(time + abs(request.position - here), request.release)


def first_phase_start(instance: Sequence[Request]) -> Number:
    """The paper's f: the least positive earliest completion, or 0 if there is none."""
    return min((time for time in map(earliest_completion, instance) if time > 0), default=Surd(0))


def total_cost(instance: Sequence[Request], completions: Sequence[Number]) -> Number:
    return sum(request.weight * time for request, time in zip(instance, completions, strict=True))
