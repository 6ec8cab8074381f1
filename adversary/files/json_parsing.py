"""Parses JSON so that numbers keep their spelling, and objects and lists know their line."""

import bisect
import json
import re
from collections.abc import Callable
from json.decoder import JSONArray, JSONObject  # type: ignore[attr-defined]
from json.scanner import py_make_scanner  # type: ignore[attr-defined]
from typing import Any

from adversary.files import limits
from adversary.files.numbers import quoted
from solvers.errors import InputError

_MOST_CONTAINERS = 2 * limits.MAX_REQUESTS_IN_FILE
_STRING = r'"(?:[^"\\\n]|\\.)*+"?'
_COMMENT = re.compile(rf"({_STRING})|(?://|#).*|/\*(?s:.*?)(?:\*/|\Z)")
_TRAILING_COMMA = re.compile(rf"({_STRING})|,(?=\s*[\]}}])")


class Numeral(str):
    """A JSON number, as the file spells it."""


class JsonObject(dict[str, Any]):
    line = 1


class JsonList(list[Any]):
    line = 1


def without_comments(text: str) -> str:
    """Blanks comments and trailing commas, which people type although JSON has none. Lines stay."""
    for pattern in (_COMMENT, _TRAILING_COMMA):
        text = pattern.sub(lambda found: found[1] or " " + "\n" * found[0].count("\n"), text)
    return text


def parse_json(name: str, text: str) -> Any:
    try:
        return _Decoder(without_comments(text).replace("−", "-")).parse()
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        raise InputError(f"{name}, line {error.lineno}: bad JSON at column {error.colno}: {cause}") from None


class _Decoder(json.JSONDecoder):
    """Uses the standard scanner's Python version, which hands objects and lists to the methods below."""

    def __init__(self, text: str) -> None:
        super().__init__(
            parse_float=Numeral, parse_int=Numeral, parse_constant=Numeral, object_pairs_hook=list
        )
        self._text, self._depth, self._containers = text, 0, 0
        self._line_ends = [found.start() for found in re.finditer("\n", text)]
        self.parse_object, self.parse_array = self._object, self._list
        self.scan_once = py_make_scanner(self)

    def parse(self) -> Any:
        return self.decode(self._text)

    def _object(self, place: tuple[str, int], *arguments: Any) -> tuple[JsonObject, int]:
        pairs, end = self._nested(JSONObject, place, *arguments)
        if len(pairs) > limits.MAX_KEYS:
            raise self._error(f"more keys than the limit of {limits.MAX_KEYS}", place)
        result = JsonObject()
        result.line = self._line(place)
        for key, value in pairs:
            if key in result:
                raise self._error(f"duplicate key {quoted(key)}", place)
            result[key] = value
        return result, end

    def _list(self, place: tuple[str, int], *arguments: Any) -> tuple[JsonList, int]:
        values, end = self._nested(JSONArray, place, *arguments)
        result = JsonList(values)
        result.line = self._line(place)
        return result, end

    def _nested(self, parse: Callable[..., Any], place: tuple[str, int], *arguments: Any) -> Any:
        self._depth += 1
        self._containers += 1
        if self._depth > limits.MAX_NESTING:
            raise self._error(f"nested deeper than the limit of {limits.MAX_NESTING} levels", place)
        if self._containers > _MOST_CONTAINERS:
            raise self._error(f"more objects and lists than the limit of {_MOST_CONTAINERS:,}", place)
        parsed = parse(place, *arguments)
        self._depth -= 1
        return parsed

    def _error(self, cause: str, place: tuple[str, int]) -> json.JSONDecodeError:
        return json.JSONDecodeError(cause, self._text, place[1] - 1)

    def _line(self, place: tuple[str, int]) -> int:
        return bisect.bisect_left(self._line_ends, place[1]) + 1
