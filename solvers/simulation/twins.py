"""Tells requests with equal numbers apart, so that two equal rides are still two in a user's set or list."""

import operator
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, cast

from solvers.instance import REQUEST_TYPES, Request


def _comparison(holds: Callable[[Any, Any], bool]) -> Callable[[Any, Any], Any]:
    def compare(self: Any, other: Any) -> Any:
        if not isinstance(other, tuple):
            return NotImplemented
        ours, theirs = serial_of(self), serial_of(other)
        if ours is None or theirs is None:
            return holds(tuple(self), tuple(other))
        if holds in (operator.eq, operator.ne):
            return holds(ours, theirs)
        return holds((*self, ours), (*other, theirs))

    return compare


class _Numbered(tuple[Any, ...]):
    """Of these, each equals only itself. With any other tuple it compares by its numbers."""

    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)

    def __hash__(self) -> int:
        hasher = vars(self).get("_hasher")
        return int(hasher(self)) if hasher else tuple.__hash__(self)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(name=name, obj=self)


# They print under the names of the plain types, and pickle finds them in this module under their own.
_NUMBERED = {
    kind._fields: type(kind.__name__, (_Numbered, kind), {"__qualname__": f"_Numbered{kind.__name__}"})
    for kind in REQUEST_TYPES
}
globals().update({kind.__qualname__: kind for kind in _NUMBERED.values()})


def serial_of(request: object) -> int | None:
    return vars(request).get("_serial") if isinstance(request, _Numbered) else None


def numbered(request: Request, serial: int | None, hasher: Callable[[Request], int] | None = None) -> Request:
    """`hasher` stands in where the request's numbers have no hash."""
    if serial is None:
        return request
    copy: Any = _NUMBERED[request._fields](*request)
    vars(copy).update(_serial=serial, _hasher=hasher)
    return cast(Request, copy)


def told_apart(requests: Sequence[Request]) -> list[Request]:
    """Only twins are numbered, since plain tuples compare faster. Numbered requests stay as they are."""
    if serial_of(requests[0]) is not None:
        return list(requests)
    counts = Counter(requests)
    if len(counts) == len(requests):
        return list(requests)
    return [numbered(each, index if counts[each] > 1 else None) for index, each in enumerate(requests)]
