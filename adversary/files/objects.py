"""Finds the named columns in JSON values and Python objects: rows, records, columns, arrays, DataFrames."""

import dataclasses
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import islice
from typing import Any, TypeGuard

from adversary.files import limits
from adversary.files.columns import FIELDS, VISIT, Renaming, assumed_order, fields_named, listed
from adversary.files.contents import located
from adversary.files.json_parsing import JsonList, JsonObject
from adversary.files.names import usual_role
from adversary.files.numbers import looks_numeric, quoted
from adversary.files.table import ABSENT, Row, Table
from adversary.files.units import unit_in
from solvers.errors import InputError

_KEYS_OF_PANDAS = ("data", "columns", "index", "index_names", "column_names", "schema")
_A_REQUEST = 'must be like {"position": 1, "release": 0, "weight": 1} or [1, 0, 1]'


def place_of(name: str, value: Any) -> str:
    return f"{name}, line {value.line}" if isinstance(value, JsonList | JsonObject) else name


def is_listing(value: Any) -> TypeGuard[Any]:
    is_scalar = isinstance(value, str | bytes) or getattr(value, "ndim", None) == 0
    return isinstance(value, Iterable) and not is_scalar


def object_table(name: str, source: Any, renaming: Renaming) -> Table:
    place = place_of(name, source)
    if hasattr(source, "columns") and hasattr(source, "to_dict"):
        others = ((key, source[key]) for key in source.columns)  # such as polars'
        return _by_columns(name, place, _frame_columns(source) if hasattr(source, "iloc") else [*others])
    if not isinstance(source, Mapping):
        return _by_rows(name, source, renaming)
    if is_listing(source.get("data")):  # pandas' orients "split", "tight" and "table"
        names = map(str, source["columns"]) if is_listing(source.get("columns")) else ()
        table = _by_rows(name, source["data"], renaming, [*names])
        if ignored := [quoted(str(key)) for key in source if key not in _KEYS_OF_PANDAS]:
            table.notices.append(f"ignored keys: {listed(ignored)}")
        return _labelled(table, source.get("index"), source.get("index_names"))
    first, *rest = values = [*source.values()] or [None]
    if not any(map(is_listing, values)):
        return _by_rows(name, [source], renaming)
    if not rest and isinstance(first, list) and all(isinstance(each, Mapping) for each in first):
        return _by_rows(name, first, renaming)  # records under another key than "requests"
    if all(isinstance(value, Mapping) for value in values):
        inner, outer = (
            (len(fields_named(map(str, keys), renaming)), not _are_numbered(keys)) for keys in (first, source)
        )
        if inner == outer == (0, False) and not renaming:
            raise InputError(f"{place}: nothing shows which keys number the rows; name the columns")
        if inner > outer:
            return _labelled(_by_rows(name, values, renaming), source)
    return _by_columns(name, place, list(source.items()))


def _frame_columns(frame: Any) -> list[tuple[Any, Any]]:
    """A DataFrame's columns, with those of its index that may hold a field or say "Total"."""
    if frame.index.nlevels > 1 and frame.index.names[0] is None:
        raise InputError("rows: the index has an outer level without a name; name it case, or drop it")
    levels = [(key, frame.index.get_level_values(at)) for at, key in enumerate(frame.index.names)]
    kept = [
        (key or "", cells) for key, cells in levels if key not in frame and (key or cells.dtype.kind != "i")
    ]
    # As arrays, so that a float32 keeps the digits that it prints with.
    return [(key, cells.to_numpy()) for key, cells in [*kept, *frame.items()]]


def _are_numbered(labels: Iterable[Any]) -> bool:
    return all(str(label).isdigit() for label in labels)


def _listed(place: str, items: Iterable[Any], width: int = 1) -> list[Any]:
    taken = list(islice(items, limits.MAX_REQUESTS_IN_FILE + 1))
    limits.check_table_size(place, len(taken), len(taken) * width)
    return taken


def _labelled(table: Table, labels: Any, names: Any = None) -> Table:
    """The table with its index, where that has a name or may say "Total"."""
    name = str(names[0] or "") if isinstance(names, list) and names else ""
    if (
        isinstance(labels, list | Mapping)
        and len(labels) == len(table.rows)
        and (name or not _are_numbered(labels))
    ):
        pairs = zip(labels, table.rows, strict=True)
        table.names, table.rows = [name, *table.names], [Row(at, [key, *cells]) for key, (at, cells) in pairs]
    return table


def _by_columns(name: str, place: str, columns: Sequence[tuple[Any, Any]]) -> Table:
    """A column is a list, or an object that gives each row's label its cell."""
    if len(columns) > limits.MAX_COLUMNS:
        raise InputError(f"{place}: more columns than the limit of {limits.MAX_COLUMNS:,}")
    index = next((cells for _, cells in columns if isinstance(cells, Mapping)), None)
    lists: list[list[Any]] = []
    for key, cells in columns:
        if not is_listing(cells) or isinstance(cells, Set):
            raise InputError(f"{place}: {quoted(str(key))} must list a number for each request")
        if index and isinstance(cells, Mapping) and len(cells) == len(index):
            cells = [cells.get(label, ABSENT) for label in index]
        lists.append(_listed(place, cells, len(columns)))
        if len(lists[-1]) != len(lists[0]):
            lengths = f"{len(lists[0])} values, but {quoted(str(key))} has {len(lists[-1])}"
            raise InputError(f"{place}: {quoted(str(columns[0][0]))} has {lengths}")
    rows = [Row(f"{name}: request {at + 1}", cells) for at, cells in enumerate(zip(*lists, strict=True))]
    return _labelled(Table(place, [str(key) for key, _ in columns], rows), index)


def _by_rows(name: str, source: Any, renaming: Renaming, names: Sequence[str] = ()) -> Table:
    items = _listed(place := place_of(name, source), source)
    first = items[0] if items and isinstance(items[0], list | tuple) and not names else ()
    if all(type(cell) is str and not looks_numeric(cell) for cell in first) and fields_named(first, renaming):
        names = items.pop(0)  # a header, as csv.reader gives it
    rows, keyed, width = list[Row](), [], len(names)
    for number, item in enumerate(items, start=1):
        with located(at := f"{place_of(name, item)}: request {number}"):
            keys, cells = _record(item)
            if not keys:
                width = width or (len(cells) if renaming or len(cells) == len(FIELDS) else len(VISIT))
                if len(cells) != width:
                    wanted = width if names or renaming else ", ".join(FIELDS[:width])
                    raise InputError(f"has {len(cells)} values, but needs {wanted}")
        limits.check_table_size(at, number, number * len(cells))
        rows.append(Row(at, cells))
        keyed.append(keys)
    if any(keyed):
        return _by_keys(place, rows, [keys or names or FIELDS[:width] for keys in keyed])
    if width == len(FIELDS) and not names and not renaming:  # rides, as a result lists them
        return Table(place, FIELDS, rows, [assumed_order(FIELDS)])
    return Table(place, names or [""] * width, rows)


def _by_keys(place: str, rows: Sequence[Row], keyed: Sequence[Sequence[str]]) -> Table:
    """Rows that each have keys of their own, and may spell them differently."""
    names, records = dict[str, str](), []
    for (at, cells), keys in zip(rows, keyed, strict=True):
        roles = [f"{usual_role(key) or key} {unit_in(key)}" for key in keys]
        slots = roles if len(set(roles)) == len(roles) else keys
        names |= {slot: key for slot, key in zip(slots, keys, strict=True) if slot not in names}
        if len(names) > limits.MAX_KEYS:
            raise InputError(f"{at}: more keys than the limit of {limits.MAX_KEYS}")
        records.append((at, dict(zip(slots, cells, strict=False))))
    limits.check_table_size(place, len(rows), len(rows) * len(names))
    aligned = [Row(at, [cells.get(slot, ABSENT) for slot in names]) for at, cells in records]
    return Table(place, [*names.values()], aligned)


def _record(item: Any) -> tuple[Sequence[str], list[Any]]:
    """A request's keys, if it has any, and its values."""
    if dataclasses.is_dataclass(item):
        item = {field.name: getattr(item, field.name) for field in dataclasses.fields(item)}
    if hasattr(item, "keys"):
        keys = list(islice(item.keys(), limits.MAX_KEYS + 1))
        return list(map(str, keys)), [item[key] for key in keys]
    keys = getattr(item, "_fields", None) or getattr(getattr(item, "dtype", None), "names", None) or []
    if isinstance(item, Set) or not (keys or is_listing(item)):
        raise InputError(_A_REQUEST)
    return keys, list(islice(item, limits.MAX_KEYS))
