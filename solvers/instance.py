"""Requests, and the instances that they make up."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias, cast

from solvers.errors import InputError
from solvers.exact import Exactable, Number, Surd, exact
from solvers.fields import FIELDS


class Request(NamedTuple):
    """A visit to `position`, wanted from time `release` on, that costs `weight` times its completion time."""

    position: Number
    release: Number
    weight: Number

    @property
    def destination(self) -> Number:
        return self.position


class Ride(NamedTuple):
    """A request to be loaded at `position`, from time `release` on, and carried to `destination`."""

    position: Number
    release: Number
    weight: Number
    destination: Number


class PredictedRequest(NamedTuple):
    """A visit of which the algorithm knows from time 0 that it will come, near `predicted`."""

    position: Number
    release: Number
    weight: Number
    predicted: Number

    @property
    def destination(self) -> Number:
        return self.position


# Compiled records, files and the server's messages derive what they know of requests from this list.
REQUEST_TYPES = (Request, Ride, PredictedRequest)
# All of one type. Each has every attribute of a visit, so annotations say Request for all.
Instance: TypeAlias = tuple[Request, ...]
# An instance in floats, a request to a row. Each float stands for the decimal that it prints as.
Rows: TypeAlias = tuple[tuple[float, ...], ...]


def as_request(row: Iterable[Number]) -> Request:
    """A visit of three numbers or a ride of four, unchecked. With a problem, use its `request_type`."""
    values = tuple(row)
    return Request(*values) if len(values) == len(Request._fields) else cast(Request, Ride(*values))


def make_request(position: Exactable, release: Exactable, weight: Exactable, **further: Exactable) -> Request:
    """A checked request in exact numbers. Its further fields tell its type."""
    row, values = {"position": position, "release": release, "weight": weight, **further}, {}
    for name, value in row.items():
        try:
            values[name] = exact(value)
        except ValueError as error:
            raise InputError(f"{name} {error}") from None
    for field in FIELDS:
        if field.demand and not field.range.admits(values[field.name]):
            raise InputError(f"{field.name} {field.demand}, but is {values[field.name]:g}")
    return cast(Request, next(kind for kind in REQUEST_TYPES if {*kind._fields} == values.keys())(**values))


def make_instance(rows: Iterable[Sequence[Exactable]]) -> Instance:
    """A checked, exact instance from rows (position, release, weight), and destination for rides."""
    requests: list[Request] = []
    for number, row in enumerate(rows, start=1):
        try:
            if len(row) not in (len(Request._fields), len(Ride._fields)):
                raise InputError(f"needs a position, a release and a weight, but has {len(row)} values")
            names = row._fields if isinstance(row, REQUEST_TYPES) else Ride._fields
            requests.append(make_request(**dict(zip(names, row, strict=False))))
            if type(requests[-1]) is not type(requests[0]):
                raise InputError("either every request has a destination, or none has")
        except InputError as error:
            raise InputError(f"request {number}: {error}") from None
    if not requests:
        raise InputError("an instance needs at least one request")
    return tuple(requests)


def earliest_pickup(request: Request) -> Number:
    """No schedule completes a visit, or loads a ride, before this time."""
    return max(abs(request.position), request.release)


def earliest_delivery(request: Request) -> Number:
    """No schedule completes the request before this time."""
    return earliest_pickup(request) + abs(request.destination - request.position)


def by_release(requests: Sequence[Request], count: int) -> list[int]:
    """The first `count` indices, in the order of the releases. It compiles much faster than `sorted`."""
    order = [0][:count]
    for index in range(1, count):
        low, high, probe = 0, index, index - 1  # the last place is the likeliest
        while low < high:
            if requests[order[probe]].release > requests[index].release:
                high = probe
            else:
                low = probe + 1
            probe = (low + high) >> 1
        order.insert(low, index)
    return order


def first_phase_start(instance: Sequence[Request]) -> Number:
    """The paper's f: the least positive earliest completion, or 0 if there is none."""
    return min((time for time in map(earliest_delivery, instance) if time > 0), default=Surd(0))


def total_cost(instance: Sequence[Request], completions: Sequence[Number]) -> Number:
    return sum(request.weight * time for request, time in zip(instance, completions, strict=True))
