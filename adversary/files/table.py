"""The one path from named columns to instances, whatever the source."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from adversary.files import limits
from adversary.files.columns import FIELDS, Renaming, match_columns
from adversary.files.contents import NO_WEIGHTS, located
from adversary.files.numbers import looks_numeric
from adversary.files.separators import Separators
from solvers.errors import InputError
from solvers.exact import Surd
from solvers.instance import Instance, Request, make_request

ABSENT: Any = object()  # the cell that a short row, or an object without that key, does not have

_DEFAULTS = {"release": Surd(0), "weight": Surd(1)}
_NOTICES = {"release": "no release is given, so every release is 0", "weight": NO_WEIGHTS}
_UNIT = re.compile(r"[(\[][^0-9]*[)\]]|-?|[kcm]?m|m?s|sec|min|h|k?g|units?|[fi](32|64)")
_TOTAL = re.compile(r"\W*((grand |sub-?)?totale?s?\b.*|sums?|summe|somme|suma|gesamt|σ|∑|mean|average)\W*")
_STATISTIC = re.compile(r"\W*(sum|all|overall|avg|median|min|max|std|count)\b")  # or a person's name


class Row(NamedTuple):
    place: str  # as a message names it
    cells: Sequence[Any]  # text as it was typed, or values; one for each name


@dataclass
class Table:
    place: str  # of the header
    names: Sequence[str]  # "" for a column without one
    rows: list[Row]
    notices: list[str] = field(default_factory=list)


def read_table(table: Table, renaming: Renaming) -> tuple[list[Instance], list[str]]:
    """The instances, and what was assumed."""
    with located(table.place):
        if not table.rows:
            raise InputError("no requests: an instance needs at least one request")
        columns = list(zip(*(row.cells for row in table.rows), strict=True))
        places, assumed = match_columns(table.names, columns, renaming)
    notices = [*table.notices, *assumed, *(text for name, text in _NOTICES.items() if name not in places)]
    case = places.pop("case", None)
    numeric = [any(map(looks_numeric, column)) for column in columns]
    cases: dict[str, list[Row]] = {}
    for row in table.rows:
        if len(table.rows) > 1 and (kind := _no_request(row, row is table.rows[0], places, numeric)):
            notices.append(f"{_line(row)} is skipped as a row of {kind}")
            continue
        with located(row.place):
            label = "" if case is None else str(_cell(row, "case", case))
            if label in ("None", "nan", "<NA>"):
                raise InputError("the case is empty")
            cases.setdefault(label, []).append(row)
            limits.check_case_count(len(cases))
            limits.check_request_count(len(cases[label]))
    if not cases:
        raise InputError(f"{table.place}: no requests: every row holds units or totals")
    typed = (row.cells[at] for rows in cases.values() for row in rows for at in places.values())
    separators = Separators.seen_in(cell.strip() for cell in typed if type(cell) is str)
    instances = []
    for rows in cases.values():
        numbers = [_numbers(row, places, separators) for row in rows]
        adds_up, is_apart = _adds_up(numbers), _is_labelled_apart(rows, places)
        if adds_up and is_apart:
            notices.append(f"{_line(rows.pop())} is skipped as a row of totals")
        elif is_apart or (adds_up and len(places) > 1):
            doubt = "is the sum of" if adds_up else "is labelled unlike"
            notices.append(f"{_line(rows[-1])} is read as a request, but {doubt} those above it")
        instances.append(tuple(map(_request, rows, numbers)))
    if len(instances) > 1:
        notices.append(f"its case column divides the rows into {len(instances)} instances")
    return instances, notices


def is_total(label: str) -> bool:
    return _TOTAL.fullmatch(label[:60].lower()) is not None


def _line(row: Row) -> str:
    return row.place.rpartition(", ")[2].rpartition(": ")[2]


def _text(cell: Any) -> str:
    return cell.strip().lower() if isinstance(cell, str) else "" if cell is ABSENT else "0"


def _no_request(row: Row, is_first: bool, places: Mapping[str, int], numeric: Sequence[bool]) -> str | None:
    used = [_text(row.cells[at]) for at in places.values()]
    if is_first and any(used) and all(map(_UNIT.fullmatch, used)):
        return "units; no unit is converted"
    texts = [_text(cell)[:60] for cell in row.cells]
    first = next((at for at, text in enumerate(texts) if text), 0)
    for at, text in enumerate(texts):
        # A note behind a whole request, or a word where its weight should be, labels no total.
        is_label = at == first or (at not in places.values() and (at < min(places.values()) or not all(used)))
        if is_label and (is_total(text) or (numeric[at] and _STATISTIC.match(text))):
            return "totals"
    return None


def _adds_up(numbers: Sequence[Mapping[str, Surd]]) -> bool:
    """In floats, as a spreadsheet adds."""
    *above, last = numbers
    sums = ((math.fsum(float(each[name]) for each in above), float(last[name])) for name in last)
    return len(above) > 1 and all(math.isclose(*pair, rel_tol=1e-12) for pair in sums)


def _is_labelled_apart(rows: Sequence[Row], places: Mapping[str, int]) -> bool:
    """Whether the last row says "total" or the like, or lacks the label or number that the others have."""
    *above, last = (row.cells for row in rows)
    for at in set(range(len(last))) - set(places.values()) if len(above) > 1 else ():
        text, is_leading = _text(last[at]), at < min(places.values())
        unnumbered = all(looks_numeric(cells[at]) for cells in above) and not looks_numeric(last[at])
        unlabelled = all(_text(cells[at]) for cells in above) and not text
        if is_total(text) or _STATISTIC.match(text) or (is_leading and (unnumbered or unlabelled)):
            return True
    return False


def _cell(row: Row, role: str, place: int) -> Any:
    if (cell := row.cells[place]) is ABSENT:
        raise InputError(f"has no {role}")
    if not _text(cell):
        raise InputError(f"the {role} is empty")
    return cell


def _numbers(row: Row, places: Mapping[str, int], separators: Separators) -> dict[str, Surd]:
    with located(row.place):
        return {
            name: separators.read(name, _cell(row, name, places[name])) for name in FIELDS if name in places
        }


def _request(row: Row, numbers: Mapping[str, Surd]) -> Request:
    with located(row.place):
        return make_request(**{**_DEFAULTS, **numbers})
