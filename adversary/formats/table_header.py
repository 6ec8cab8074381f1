"""Finds a table's header, and with it the delimiter, below whatever stands above it."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from adversary.formats.columns import field_named, field_resembling
from adversary.formats.contents import located
from solvers.errors import InputError
from solvers.instance import Request

_DELIMITERS = "\t;, "
_LINES_SEARCHED = 1000
_WIDEST_HEADER = 20_000
_NUMERIC = re.compile(r"[^\w#]*[0-9][0-9.,eE+\-/ ]*")
# A spreadsheet's error values begin like comments, but stand for a number that is missing.
_COMMENT = re.compile(r'[ \t"]*(#(?![A-Z/0]+[!?]|N/A|NV\b|##+"?[,;\t])|//|%)')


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
    """Of the lines above the first numbers, the one that names the most columns; the last, if several do."""
    best, best_score = None, (False, 0, 0)
    for number, line in enumerate(lines[:_LINES_SEARCHED], start=1):
        readings = list(_readings(number, line))
        if not is_comment(line) and (data := _as_data(readings, after_header=best)):
            if best is not None and (best_score[0] or len(best.names) == len(data.names)):
                return best
            return _without_header(name, data, lines[: number - 1])
        for header in readings:
            if (score := _score(header, is_comment(line))) >= best_score and score[1:] != (0, 0):
                best, best_score = header, score
    if best is None:
        raise InputError(f"{name}: found no header; a table begins with the line position,release,weight")
    return best


def _readings(number: int, line: str) -> Iterator[Header]:
    """The line split by each delimiter, the likeliest last."""
    text = line[:_WIDEST_HEADER]
    for delimiter in reversed(_DELIMITERS):
        # NumPy writes its header as a comment.
        bare = re.sub(r"^ *# *(?=\w)", "", text.strip() if delimiter == " " else text)
        # With one column no comma delimits anything, so it must be a decimal comma.
        if delimiter in bare or delimiter == ";":
            cells = next(csv.reader([bare], delimiter=delimiter, skipinitialspace=True), [])
            yield Header(number, delimiter, tuple(cell.strip() for cell in cells))


def _score(header: Header, commented: bool) -> tuple[bool, int, int]:
    named = {field_named(name) for name in header.names} - {None, "case"}
    resembling = {field_resembling(name) for name in header.names if not field_named(name)} - {None}
    if header.delimiter == " " and any(mark in name for name in header.names for mark in ",;\t"):
        return False, 0, 0
    if header.delimiter == " " and "position" not in named:  # a sentence, with the word "a" in it
        return False, 0, 0
    return bool(named) and not commented, len(named), len(resembling) if len(header.names) > 1 else 0


def _as_data(readings: Sequence[Header], after_header: Header | None) -> Header | None:
    for reading in reversed(readings):
        numeric = sum(map(looks_numeric, reading.names))
        if after_header is not None and reading.delimiter == after_header.delimiter:
            if numeric and len(reading.names) == len(after_header.names):
                return reading
        if numeric == len(reading.names) > 1:
            return reading
    return None


def _without_header(name: str, data: Header, above: Sequence[str]) -> Header:
    texts = [number for number, line in enumerate(above, start=1) if line.strip() and not is_comment(line)]
    with located(name, texts[-1] if texts else data.line):
        if texts or len(data.names) != len(Request._fields):
            raise InputError("expected a header that names the columns position, release, weight")
    return Header(0, data.delimiter, Request._fields)
