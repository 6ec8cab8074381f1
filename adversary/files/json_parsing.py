"""Parses JSON, and arrays as NumPy prints them. Numbers keep their spelling, and containers their line."""

import json
import re
from collections.abc import Iterator
from typing import Any

from adversary.files import limits
from adversary.files.markup import Line
from adversary.files.numbers import quoted
from solvers.errors import InputError

# Past any comments, a brace, or a bracket that opens neither a title such as [draft] nor R's [,1].
JSON_START = re.compile(r"(?:\s|(?://|#).*|/\*(?s:.*?)\*/)*+(?:\{|\[(?! *[^\W\d]|,)|(?:\w+\.)?array\(\[)")

_MOST_CONTAINERS = 2 * limits.MAX_REQUESTS_IN_FILE
_STRING = r'"(?:[^"\\\n]|\\.)*+"?'
_COMMENT = re.compile(rf"({_STRING})|'([^'\"\\\n]*+)'|(?://|#).*|/\*(?s:.*?)(?:\*/|\Z)")
_TRAILING_COMMA = re.compile(rf"({_STRING})|,(?=\s*[\]}}])")
_BRACKET = re.compile(rf"{_STRING}|([\[{{])|([\]}}])")
_ARRAY_ROW = re.compile(r"[\[(]([-+.,\w\s]*+)[\])]")
_ARRAY = re.compile(
    rf"\s*+(?:(?:\w+\.)?array\()?\[(?P<rows>(?:\s*+{_ARRAY_ROW.pattern},?)++)\s*+\]"
    r"(?:,\s*+dtype=(?:\w+|\[(?P<fields>[^][]*+)\]))?\)?\s*+"
)


class Numeral(str):
    """A JSON number, as the file spells it."""


class JsonObject(dict[str, Any]):
    line = 1


class JsonList(list[Any]):
    line = 1


def parse_json(name: str, text: str) -> Any:
    """The value; or a list of them, if one follows another as in JSON Lines."""
    # People type comments, single quotes and trailing commas, although JSON has none. Lines stay.
    text = _COMMENT.sub(_as_json, text).replace("−", "-")
    text = _TRAILING_COMMA.sub(lambda found: found[1] or " ", text)
    lines = iter(_opening_lines(name, text))
    decoder = json.JSONDecoder(
        parse_float=Numeral, parse_int=Numeral, parse_constant=Numeral, object_pairs_hook=tuple
    )
    values, end = JsonList(), 0
    try:
        while start := re.compile(r"\S").search(text, end):
            if values and start[0] not in "[{":
                raise json.JSONDecodeError("Extra data", text, start.start())
            value, end = decoder.raw_decode(text, start.start())
            values.append(_placed(name, value, lines))
    except json.JSONDecodeError as error:
        if array := _ARRAY.fullmatch(text):
            return _printed_array(name, array)
        if re.search(r"\s\.\.\.[\s,]", text):
            raise InputError(
                f"{name}: the array was printed with parts left out; use numpy.savetxt"
            ) from None
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        raise InputError(f"{name}, line {error.lineno}: bad JSON at column {error.colno}: {cause}") from None
    return values[0] if len(values) == 1 else values


def comments_in(text: str) -> Iterator[Line]:
    line, seen = 1, 0
    for found in _COMMENT.finditer(text):
        if found[1] is None and found[2] is None:
            line, seen = line + text.count("\n", seen, found.start()), found.start()
            yield Line(line, found[0])


def _as_json(found: re.Match[str]) -> str:
    return found[1] or (" " + "\n" * found[0].count("\n") if found[2] is None else f'"{found[2]}"')


def _opening_lines(name: str, text: str) -> list[int]:
    """The line of each object and list. This also holds the limits, before anything is built."""
    lines, line, depth, seen = list[int](), 1, 0, 0
    for found in _BRACKET.finditer(text):
        if found[1]:
            line, seen, depth = line + text.count("\n", seen, found.start()), found.start(), depth + 1
            lines.append(line)
            if depth > limits.MAX_NESTING:
                raise InputError(
                    f"{name}, line {line}: nested deeper than the limit of {limits.MAX_NESTING} levels"
                )
            if len(lines) > _MOST_CONTAINERS:
                raise InputError(f"{name}: more objects and lists than the limit of {_MOST_CONTAINERS:,}")
        elif found[2] and (depth := depth - 1) < 0:
            break  # bad JSON, which the decoder will describe
    return lines


def _placed(name: str, value: Any, lines: Iterator[int]) -> Any:
    if not isinstance(value, list | tuple):
        return value
    line = next(lines)
    limits.check_table_size(
        f"{name}, line {line}", len(value), 0
    )  # no list is longer than that of the requests
    placed: JsonList | JsonObject
    if isinstance(value, list):
        placed = JsonList(_placed(name, item, lines) for item in value)
    else:
        placed = JsonObject()
        for key, item in value:
            if key in placed:
                raise InputError(f"{name}, line {line}: duplicate key {quoted(key)}")
            placed[key] = _placed(name, item, lines)
    placed.line = line
    return placed


def _printed_array(name: str, array: re.Match[str]) -> Any:
    rows = []
    for row in _ARRAY_ROW.finditer(array["rows"]):
        rows.append([cell.strip() for cell in row[1].split("," if "," in row[1] else None, limits.MAX_KEYS)])
        limits.check_table_size(name, len(rows), len(rows) * len(rows[-1]))
    names = re.findall(r'\("([^"]*)",', array["fields"] or "")
    return {"columns": names, "data": rows} if names else rows
