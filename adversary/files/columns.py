"""Which column of a table, or key of a JSON request, holds what."""

import difflib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from adversary.files.numbers import quoted
from solvers.errors import InputError
from solvers.exact import Surd
from solvers.instance import Request, make_request

DEFAULTS = {"release": Surd(0), "weight": Surd(1)}
ASSUMED_ORDER = "no column names, so the columns are read as position, release, weight"

_NAMES = {
    **dict.fromkeys(("position", "positions", "pos", "p"), "position"),
    **dict.fromkeys(("release", "releases", "releasetime", "releasetimes", "releasedate"), "release"),
    **dict.fromkeys(("arrival", "arrivaltime", "a"), "release"),
    **dict.fromkeys(("weight", "weights", "w"), "weight"),
    "case": "case",
}
# These may mean something else, so they only serve to point out a column that is probably misnamed.
_LIKELY_MEANT = {
    **dict.fromkeys(("x", "location"), "position"),
    **dict.fromkeys(("r", "t", "rel", "time"), "release"),
    **dict.fromkeys(("wt", "wgt", "priority"), "weight"),
}
# A unit, an index as in p_j, and the number that pandas gives to a repeated column.
_DECORATION = re.compile(r"\s*[(\[][^(\[]*[)\]]$|_\{?[ij]\}?$|\.[0-9]+$")
_LONGEST_NAME = 60


@dataclass(frozen=True)
class Columns:
    places: Mapping[str, int]  # by field; only the position is sure to be there
    ignored: tuple[str, ...] = ()

    @property
    def notices(self) -> list[str]:
        ignored = f" (ignored: {', '.join(map(quoted, self.ignored[:5]))})" if self.ignored else ""
        return [
            f"no {field} is given, so every {field} is {default}{ignored}"
            for field, default in DEFAULTS.items()
            if field not in self.places
        ]


UNNAMED_COLUMNS = Columns({field: place for place, field in enumerate(Request._fields)})


def field_named(name: str) -> str | None:
    return _NAMES.get(_plain(name))


def field_resembling(name: str) -> str | None:
    plain = _plain(name)
    contained = [field for field in Request._fields if field in plain]
    close = contained or difflib.get_close_matches(plain, Request._fields, n=1, cutoff=0.7)
    return close[0] if close else _LIKELY_MEANT.get(plain)


def match_columns(names: Sequence[str], kind: str = "column") -> Columns:
    places: dict[str, int] = {}
    ignored = []
    for place, name in enumerate(names):
        if (field := field_named(name)) is None:
            ignored += [name] if name else []
        elif places.setdefault(field, place) != place:
            first = quoted(names[places[field]])
            raise InputError(f"duplicate {kind}: both {first} and {quoted(name)} give the {field}")
    missing = set(Request._fields) - places.keys()
    for name in ignored if missing else ():
        if (meant := field_resembling(name)) in missing:
            raise InputError(f"unknown {kind} {quoted(name)}; if it holds the {meant}, name it {meant}")
    if "position" in missing:
        raise InputError(f"no {kind} is named position (or p)")
    return Columns(places, tuple(ignored))


def request_from(numbers: Mapping[str, Surd]) -> Request:
    return make_request(**{**DEFAULTS, **numbers})


def _plain(name: str) -> str:
    bare = _DECORATION.sub("", name[:_LONGEST_NAME].strip("$ ").lower())
    return re.sub(r"[\W_]", "", bare)
