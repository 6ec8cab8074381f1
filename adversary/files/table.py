"""The one path from named columns to instances, whatever the source."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any, NamedTuple

from adversary.files import limits
from adversary.files.columns import ALL_FIELDS, Renaming, assumed_order, match_columns
from adversary.files.contents import ALPHA_IS, NO_WEIGHTS, AskProblem, located
from adversary.files.expressions import Expression, keeps_expressions
from adversary.files.names import SEATS, plain_name
from adversary.files.numbers import holds_eps, holds_names, looks_numeric, quoted
from adversary.files.separators import Separators
from adversary.files.settings import check_choices, is_choice
from adversary.files.units import check_units, is_unit, unit_in
from solvers.errors import InputError
from solvers.exact import Surd
from solvers.instance import Instance, Request, make_request

ABSENT: Any = object()  # the cell that a short row, or an object without that key, does not have

_DEFAULTS = {"release": Surd(0), "weight": Surd(1)}
_NOTICES = {"release": "no release is given, so every release is 0", "weight": NO_WEIGHTS}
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
    # Each row's block, and what was assumed about them. A case column overrules both.
    blocks: Sequence[int] = ()
    block_notices: Sequence[str] = ()


def read_table(table: Table, renaming: Renaming, problem: AskProblem) -> tuple[list[Instance], list[str]]:
    """The instances, and what was assumed."""
    with located(table.place):
        if not table.rows:
            raise InputError("no requests: an instance needs at least one request")
        columns = list(zip(*(row.cells for row in table.rows), strict=True))
        places, assumed = match_columns(table.names, columns, renaming, problem)
    notices = [*table.notices, *assumed, *(text for name, text in _NOTICES.items() if name not in places)]
    notices += _check_choice_columns(table, columns, renaming, places, problem)
    case = places.pop("case", None)
    notices += table.block_notices if case is None else ()
    notices += _check_units(table, places)
    numeric = [any(map(looks_numeric, column)) for column in columns]
    cases: dict[str, list[Row]] = {}
    for row, block in zip_longest(table.rows, table.blocks):
        if len(table.rows) > 1 and (kind := _no_request(row, row is table.rows[0], places, numeric)):
            notices.append(f"{_line(row)} is skipped as a row of {kind}")
            continue
        with located(row.place):
            label = f"block {block}" if case is None else str(_cell(row, "case", case))
            if label in ("None", "nan", "<NA>"):
                raise InputError("the case is empty")
            cases.setdefault(label, []).append(row)
            limits.check_case_count(len(cases))
            limits.check_request_count(len(cases[label]))
    if not cases:
        raise InputError(f"{table.place}: no requests: every row holds units or totals")
    typed = (row.cells[at] for rows in cases.values() for row in rows for at in places.values())
    separators = Separators.seen_in(cell.strip() for cell in typed if type(cell) is str)
    requests = [row for rows in cases.values() for row in rows]
    # Unnamed columns that do not fit their assumed order are likelier in another one.
    is_named = "weight" in places and assumed_order(places) not in notices
    if is_named and not _has_weights(requests, places, separators) and not problem().minimised.weighted:
        del places["weight"]
        notices.append("the weights are ignored: not all are positive numbers, and they play no part")
    if not keeps_expressions():
        _refuse_family(requests, places)
    notices += _mentions_of_alpha(requests, places)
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
    if case is not None and len(instances) > 1:
        notices.append(f"its case column divides the rows into {len(instances)} instances")
    return instances, notices


def _check_choice_columns(
    table: Table,
    columns: Sequence[Sequence[Any]],
    renaming: Renaming,
    places: Mapping[str, int],
    problem: AskProblem,
) -> list[str]:
    """A column such as `capacity` is a setting."""
    ignored = {name for role, name in renaming if role == "ignore"}
    notices = []
    for at, name in enumerate(table.names):
        is_free = at not in places.values() and not {name, str(at + 1)} & ignored
        if is_free and is_choice(name) and not SEATS.fullmatch(plain_name(name)):
            for value in dict.fromkeys(str(cell) for cell in columns[at] if _text(cell)):
                notices += check_choices(table.place, {name: value}, problem)
    return notices


def _check_units(table: Table, places: Mapping[str, int]) -> list[str]:
    """In the columns' names, and in a row below them."""
    labels = {role: table.names[at] for role, at in places.items()}
    if _is_row_of_units(first := table.rows[0], places):
        for role, at in places.items():
            if unit_in(unit := f"({_text(first.cells[at]).strip('()[]')})"):
                labels[role] += f" {unit}"
    with located(table.place):
        return check_units(labels)


def _is_row_of_units(row: Row, places: Mapping[str, int]) -> bool:
    used = [_text(row.cells[at]) for at in places.values()]
    return any(used) and all(map(is_unit, used))


def _has_weights(rows: Sequence[Row], places: Mapping[str, int], separators: Separators) -> bool:
    """Whether each row has a positive one."""
    try:
        cells = {(type(cell), str(cell)): cell for row in rows for cell in [row.cells[places["weight"]]]}
        return all(separators.read("weight", cell) > 0 for cell in cells.values())
    except InputError:
        return False


def _refuse_family(rows: Sequence[Row], places: Mapping[str, int]) -> None:
    for row in rows:
        for name, at in places.items():
            if holds_eps(row.cells[at]):
                raise InputError(
                    f"{row.place}: {name} {quoted(row.cells[at])} makes this a family in ε: check it with "
                    "`adversary lemma`, or put a number in place of eps"
                )


def _mentions_of_alpha(rows: Sequence[Row], places: Mapping[str, int]) -> list[str]:
    """The first one. Other papers, and some algorithms, have an alpha of their own."""
    for row in rows:
        if any("alpha" in (text := _text(row.cells[at])) or "α" in text for at in places.values()):
            return [f"in {_line(row)}, {ALPHA_IS}"]
    return []


def is_total(label: str) -> bool:
    return _TOTAL.fullmatch(label[:60].lower()) is not None


def _line(row: Row) -> str:
    return row.place.rpartition(", ")[2].rpartition(": ")[2]


def _text(cell: Any) -> str:
    return cell.strip().lower() if isinstance(cell, str) else "" if cell is ABSENT else "0"


def _no_request(row: Row, is_first: bool, places: Mapping[str, int], numeric: Sequence[bool]) -> str | None:
    used = [_text(row.cells[at]) for at in places.values()]
    if is_first and _is_row_of_units(row, places):
        return "units"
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
            name: Expression(f"{row.place}: {name}", cell)
            if keeps_expressions() and holds_names(cell)
            else separators.read(name, cell)
            for name in ALL_FIELDS
            if name in places
            for cell in [_cell(row, name, places[name])]
        }


def _request(row: Row, numbers: Mapping[str, Surd]) -> Request:
    with located(row.place):
        return make_request(**{**_DEFAULTS, **numbers})
