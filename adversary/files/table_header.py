"""Finds a table's header, and with it the delimiter, below whatever stands above it."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from adversary.files.columns import field_named
from solvers.errors import InputError
from solvers.instance import Request

_LINES_SEARCHED = 200
_NUMERIC = re.compile(r"[^\w#]*+[0-9][0-9.,eE+\-/ ]*")
# A spreadsheet's error values begin like comments, but stand for a number that is missing.
_COMMENT = re.compile(r'[ \t"]*+(#(?![A-ZÀ-Ý¡¿/0]+[!?]|N/[ABD]|NV\b|#++"?[,;\t])|//|%)')
_NO_HEADER = "expected a header that names the columns position, release, weight"


@dataclass(frozen=True)
class Header:
    line: int  # 0 if the table has none
    delimiter: str
    names: tuple[str, ...]


def is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


def looks_numeric(cell: str) -> bool:
    return _NUMERIC.fullmatch(cell) is not None


def find_header(name: str, lines: Sequence[str]) -> Header:
    """The line that names the most columns. It may be a comment, as NumPy writes it, if no other does."""
    readings = [
        reading
        for number, line in enumerate(lines[:_LINES_SEARCHED], start=1)
        for reading in _readings(number, line)
    ]
    plain = [reading for reading in readings if not is_comment(lines[reading.line - 1])]
    header = _best(plain) or _best(readings)
    if header is None:
        return _without_header(name, plain)
    for above in plain:
        if above.line < header.line and above.delimiter == header.delimiter and _is_data(above, header.names):
            raise InputError(
                f"{name}, line {above.line}: numbers stand above the header in line {header.line}"
            )
    return header


def _readings(number: int, line: str) -> Iterator[Header]:
    """The line split by each delimiter that it may have, the likeliest first."""
    text = re.sub(r"^ *+[#%] *+(?=\w)", "", line)
    if not text.strip():
        return
    # No comma delimits anything in a single column, so there it is a decimal comma, as between semicolons.
    for delimiter in [mark for mark in "\t;," if mark in text] or [";", " "]:
        cells = csv.reader(
            [text.strip() if delimiter == " " else text], delimiter=delimiter, skipinitialspace=True
        )
        yield Header(number, delimiter, tuple(cell.strip() for cell in next(cells)))


def _best(readings: Sequence[Header]) -> Header | None:
    best = max(readings, key=lambda reading: (_fields_named(reading), -len(reading.names)), default=None)
    return best if best and _fields_named(best) else None


def _fields_named(reading: Header) -> int:
    """0 for a sentence that holds the word "a", and for a row of numbers labelled "a"."""
    named = {field_named(name) for name in reading.names}.intersection(Request._fields)
    if reading.delimiter == " " and ("position" not in named or 2 * len(named) < len(reading.names)):
        return 0
    return len(named) if len(named) > sum(map(looks_numeric, reading.names)) else 0


def _is_data(reading: Header, names: Sequence[str]) -> bool:
    if len(reading.names) != len(names):
        return False
    return all(
        looks_numeric(cell) for cell, name in zip(reading.names, names, strict=True) if field_named(name)
    )


def _without_header(name: str, readings: Sequence[Header]) -> Header:
    """Three columns of numbers need no names, unless a line of text may be their misspelt header."""
    if not readings:
        raise InputError(f"{name}: {_NO_HEADER}")
    first = readings[0].line
    for reading in readings:
        if reading.line == first and _is_data(reading, Request._fields):
            return Header(0, reading.delimiter, Request._fields)
    raise InputError(f"{name}, line {first}: {_NO_HEADER}")
