"""The units that a table states. None is converted, so those that do not go together are refused."""

import re
from collections.abc import Mapping

from adversary.files.numbers import quoted
from solvers.errors import InputError

_LENGTHS = {
    "m": "m|met(er|re)s?",
    "km": "kms?|kilomet(er|re)s?",
    "cm": "cm|centimet(er|re)s?",
    "mm": "mm|millimet(er|re)s?",
    "mi": "mi|miles?",
    "ft": "ft|foot|feet",
    "yd": "yds?|yards?",
}
_TIMES = {
    "s": "s|secs?|seconds?",
    "ms": "ms|millis(econds?)?",
    "min": "mins?|minutes?",
    "h": "h|hrs?|hours?",
    "day": "days?",
}
_UNITS = {**_LENGTHS, **_TIMES, "floor": "floors?|stor(eys?|y|ies)|levels?"}
# A single letter after a space is another column's name.
_SUFFIX = re.compile(
    rf"(?<=\w)(?:_in_| in |_| ?/ ?| (?=\w\w))(?P<unit>{'|'.join((_LENGTHS | _TIMES).values())})$",
    re.IGNORECASE,
)
_BRACKETED = re.compile(r"[(\[](?:in )?(?P<unit>[^(\[]*)[)\]]$")
_UNIT_CELL = re.compile(rf"[(\[][^0-9]*[)\]]|-?|k?g|units?|[fi](32|64)|(in )?({'|'.join(_UNITS.values())})")


def without_unit_suffix(name: str) -> str:
    """`from` for `from_km`, `from/km` and `from in km`."""
    return _SUFFIX.sub("", name[:60].strip())


def is_unit(cell: str) -> bool:
    """Whether the cell, in lower case, may stand in a row of units."""
    return _UNIT_CELL.fullmatch(cell) is not None


def unit_in(name: str) -> str:
    """The unit or factor in a column's name, spelt in one way, such as `m` or `100 m`. Empty if none."""
    name = name[:60].strip().lower()
    found = _BRACKETED.search(name) or _SUFFIX.search(name)
    words = re.findall(r"[0-9][0-9.,^e]*|[^\W\d]+", found["unit"]) if found else []
    symbols = [next((unit for unit in _UNITS if re.fullmatch(_UNITS[unit], word)), word) for word in words]
    is_measure = any(each in _UNITS or re.fullmatch("10[0-9.,^e]*|thousands", each) for each in symbols)
    return " ".join(symbols) if is_measure else ""


def check_units(labels: Mapping[str, str]) -> list[str]:
    """From each role's column name with its unit, the notice of how the units are taken."""
    units = {role: unit for role, label in labels.items() if role != "weight" and (unit := unit_in(label))}
    for role in ("position", "destination") if units.keys() & {"position", "destination"} else ():
        found = _BRACKETED.search(labels.get(role, "")[:60])
        if found and len(found["unit"]) > 2:  # beside a unit that we know, this is one that we do not
            units.setdefault(role, quoted(found["unit"]))
    for first, second in (("position", "destination"), ("position", "release"), ("destination", "release")):
        one, other = units.get(first), units.get(second)
        # A place may be given as the time that it takes to get there.
        is_comparable = second != "release" or (one in _TIMES and other in _TIMES)
        if one and other and one != other and is_comparable:
            raise InputError(
                f"{quoted(labels[first])} is in {one}, but {quoted(labels[second])} in {other}; "
                "no unit is converted, so convert the numbers to one of them"
            )
    if not units:
        return []
    length = units.get("position") or units.get("destination") or "unit of length"
    return [f"no unit is converted: the server moves 1 {length} in 1 {units.get('release', 'unit of time')}"]
