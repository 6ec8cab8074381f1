"""Reads a list of requests, from JSON or from a Python caller."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

from adversary.files import limits
from adversary.files.columns import ASSUMED_ORDER, UNNAMED_COLUMNS, Columns, match_columns, request_from
from adversary.files.contents import located
from adversary.files.separators import Separators
from solvers.errors import InputError
from solvers.exact import Surd
from solvers.instance import Instance, Request


def read_requests(name: str, items: Sequence[Any]) -> tuple[Instance, list[str]]:
    """The instance, and what was assumed. A request is an object, or a list of three numbers."""
    list_line = getattr(items, "line", None)
    with located(name, list_line):
        if not items:
            raise InputError("an instance needs at least one request")
        limits.check_request_count(len(items))
    requests, layouts = [], []
    for number, item in enumerate(items, start=1):
        with located(name, getattr(item, "line", list_line), f"request {number}: "):
            columns, values = _layout(item)
            layouts.append(columns)
            _check_alike(layouts[0], columns)
            fields = (field for field in Request._fields if field in columns.places)
            requests.append(
                request_from({key: read_number(key, values[columns.places[key]]) for key in fields})
            )
    return tuple(requests), [ASSUMED_ORDER] if layouts[0] is UNNAMED_COLUMNS else layouts[0].notices


def read_number(name: str, value: Any) -> Surd:
    """A JSON number, a number in quotes, or one of Python's or NumPy's."""
    if isinstance(value, bool | list | dict) or value is None:
        kind = {list: "a list", dict: "an object", bool: str(value).lower(), object: "null"}
        raise InputError(
            f"{name} must be a number, but is {next(kind[k] for k in kind if isinstance(value, k))}"
        )
    try:
        return Separators().number(str(value).strip())
    except ValueError as error:
        raise InputError(f"{name} {error}") from None


def _layout(item: Any) -> tuple[Columns, list[Any]]:
    if isinstance(item, Mapping):
        return _columns(tuple(map(str, item))), list(item.values())
    if isinstance(item, str) or not hasattr(item, "__len__"):
        raise InputError('must be like {"position": 1, "release": 0, "weight": 1} or [1, 0, 1]')
    if len(item) != len(Request._fields):
        raise InputError(f"needs a position, a release and a weight, but has {len(item)} values")
    return UNNAMED_COLUMNS, list(item)


@lru_cache(maxsize=16)
def _columns(keys: tuple[str, ...]) -> Columns:
    return match_columns(keys, kind="key")


def _check_alike(first: Columns, other: Columns) -> None:
    """A key that only some requests have is like an empty cell: more likely a slip than a default."""
    for field in Request._fields:
        if field in first.places and field not in other.places:
            raise InputError(f"has no {field}, although request 1 has one")
        if field in other.places and field not in first.places:
            raise InputError(f"has a {field}, although request 1 has none")
