"""Reads instances from CSV, TSV and their kin."""

import csv
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from adversary.files import limits
from adversary.files.columns import ASSUMED_ORDER, Columns, match_columns, request_from
from adversary.files.contents import Case, InstanceFile, located
from adversary.files.numbers import quoted
from adversary.files.separators import Separators, could_be_either
from adversary.files.table_header import Header, find_header, is_comment, looks_numeric
from solvers.errors import InputError
from solvers.instance import Request

_UNIT = re.compile(r"[(\[][^0-9]*[)\]]|-|[kcm]?m|m?s|sec|min|h|k?g|units?")


@dataclass(frozen=True)
class _Row:
    line: int
    case: str
    cells: Mapping[str, str]  # by field of a request


def read_table(name: str, text: str) -> InstanceFile:
    lines = text.split("\n")
    for number, line in enumerate(lines, start=1):
        if len(line) > limits.MAX_LINE:
            raise InputError(
                f"{name}, line {number}: is longer than the limit of {limits.MAX_LINE:,} characters"
            )
    header = find_header(name, lines)
    with located(name, header.line):
        columns = match_columns(header.names)
    rows = _rows(name, lines, header, columns)
    notices = columns.notices + ([] if header.line else [ASSUMED_ORDER])
    if len(rows) > 1 and all(map(_UNIT.fullmatch, rows[0].cells.values())):
        notices.append(f"line {rows.pop(0).line} is skipped as a row of units; no unit is converted")
    cells = [cell for row in rows for cell in row.cells.values()]
    separators = Separators.seen_in(cells)
    requests: dict[str, list[Request]] = {}
    for row in rows:
        with located(name, row.line):
            requests.setdefault(row.case, []).append(_request(row, separators))
            limits.check_case_count(len(requests))
    if header.delimiter == ";" and not separators.decimal | separators.grouping:
        notices += [
            f"the point in {cell} is read as a decimal point" for cell in cells if could_be_either(cell)
        ][:1]
    if len(requests) > 1:
        notices.append(f"its case column divides the rows into {len(requests)} instances")
    return InstanceFile(name, tuple(Case(tuple(each)) for each in requests.values()), tuple(notices))


def _rows(name: str, lines: Sequence[str], header: Header, columns: Columns) -> list[_Row]:
    rows: list[_Row] = []
    for line, cells in _records(name, lines, header):
        with located(name, line):
            if is_comment(lines[line - 1]):
                _check_comment(cells, header, columns)
            elif any(cells) and tuple(cells) != header.names:  # files joined end to end repeat the header
                rows.append(_row(line, cells, header, columns))
                limits.check_request_count(len(rows), limits.MAX_REQUESTS_IN_FILE)
    if not rows:
        raise InputError(f"{name}, line {header.line}: no requests follow the header")
    return rows


def _records(name: str, lines: Sequence[str], header: Header) -> Iterator[tuple[int, list[str]]]:
    """Each record below the header, with the number of its first line. A quoted cell may span lines."""
    start = read = header.line

    def feed() -> Iterator[str]:
        nonlocal read
        for line in lines[header.line :]:
            begins_record, read = read == start, read + 1
            text = line.replace('"', "") if begins_record and is_comment(line) else line
            yield (text.strip() if header.delimiter == " " else text) + "\n"
        if read != start:
            raise csv.Error("a quotation mark is never closed")

    try:
        for cells in csv.reader(feed(), delimiter=header.delimiter, skipinitialspace=True):
            yield start + 1, [cell.strip() for cell in cells]
            start = read
    except csv.Error as error:
        raise InputError(f"{name}, line {start + 1}: {error}") from None


def _check_comment(cells: Sequence[str], header: Header, columns: Columns) -> None:
    labelled = all(columns.places.get(field) != 0 for field in Request._fields)
    if labelled and len(cells) == len(header.names) and looks_numeric(cells[columns.places["position"]]):
        raise InputError(
            f"{quoted(cells[0])} may begin a comment or label a request; remove the mark or the row"
        )


def _row(line: int, cells: list[str], header: Header, columns: Columns) -> _Row:
    cells = _without_comment(cells, last_used=max(columns.places.values()))
    width = max(place for place, name in enumerate(header.names, start=1) if name)
    if any(cells[width:]):
        hint = "; a number with a comma in it needs quotes" if header.delimiter == "," else ""
        raise InputError(f"has {len(cells)} cells, but the header names {width} columns{hint}")
    found = {}
    for field, place in columns.places.items():
        if place >= len(cells):
            raise InputError(f"has no {field}: only {len(cells)} of the header's {width} cells are there")
        if not cells[place]:
            raise InputError(f"the {field} is empty")
        found[field] = cells[place]
    return _Row(line, found.pop("case", ""), found)


def _without_comment(cells: list[str], last_used: int) -> list[str]:
    for place in range(last_used, len(cells)):
        kept, mark, _ = f" {cells[place]}".partition(" #")
        if mark and (kept or place > last_used):
            return [*cells[:place], kept.strip()]
    return cells


def _request(row: _Row, separators: Separators) -> Request:
    numbers = {}
    for field, cell in row.cells.items():
        try:
            numbers[field] = separators.number(cell)
        except InputError as error:
            raise InputError(f"{field} {error}") from None
    return request_from(numbers)
