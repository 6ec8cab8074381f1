"""Which column holds what: the field's names for them, and the user's own."""

import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

from adversary.files.numbers import looks_numeric, quoted
from solvers.errors import InputError
from solvers.instance import Request, Ride

ColumnNames: TypeAlias = str | Mapping[str, str]
Renaming: TypeAlias = Sequence[tuple[str, str]]  # pairs of a role and a column's name or number

VISIT, FIELDS = Request._fields, Ride._fields
BY_NUMBER = "--columns position=1,release=2,weight=3"

_ROLES = (*FIELDS, "case", "ignore")
_NAMES = {
    "position": "positions?|pos|position[px]",
    "release": "releases?|release(times?|date)|arrival(time)?|(release|arrival)(time)?[art]",
    "weight": "weights?|weightw",
    "destination": "destinations?",
    "case": "case",
}
# These may mean something else, so they yield to the names above.
_LOOSE_NAMES = {
    "position": "p|xs?|xpos(ition)?|x?coord(inate)?s?|loc(ations?)?|point|request(position|location)"
    "|(sources?|src|origin|pickup)(position|location|point)?|from",
    "release": "a|r|t|times?|rel|release(d|dat|dates)|arrival(time)?s|ready|(ready|request)times?",
    "weight": "w|wt|wgt|requestweight",
    "destination": "(dest|destination|dst|dropoff|delivery|target)(position|location|point)?|to",
    "case": "instance|scenario|(case|instance|scenario)(id|no|number|name)",
}
_LABEL = re.compile(r"(request|req|job|row|customer|node)?(id|index|idx|no|nr|num|number|name|label)?|i|j")
_RESULT = re.compile(r"(completed|shareof)?(online|offline)(cost)?")
_PLANE = re.compile(r"[yz](pos|position|coord|coordinate)?|lat|latitude")
_CONSTRAINT = re.compile(r"deadlines?|(due|latest)(date|time)?|(service|processing)(time)?|duration|speed")
# What pandas, NumPy and R call columns that have no names.
_PLACEHOLDERS = re.compile(r"0 1 2|f0 f1 f2|v1 v2 v3|x1 x2 x3")
# A unit, an index as in p_j, and the number that pandas gives to a repeated column.
_DECORATION = re.compile(r"\s*[(\[][^(\[]*[)\]]$|_\{?[ij]\}?$|\.[0-9]+$|^unnamed: 0$")

ABOUT_THE_PLANE = "is about the plane, and adversary routes on a line"


def parse_renaming(columns: ColumnNames | None) -> Renaming:
    if isinstance(columns, str):
        pairs = [part.partition("=")[::2] for part in columns.split(",") if part.strip()]
    elif isinstance(columns, Mapping | None):
        pairs = list((columns or {}).items())
    else:
        raise InputError("columns must be text or a mapping, as in position=x,release=t,weight=w")
    renaming = [(str(role).strip().lower(), str(name).strip()) for role, name in pairs]
    for at, (role, name) in enumerate(renaming):
        if role not in _ROLES or not name:
            raise InputError(f"--columns: {quoted(role)} is not ROLE=NAME; the roles are {', '.join(_ROLES)}")
        if role != "ignore" and role in dict(renaming[:at]):
            raise InputError(f"--columns: the {role} is given twice")
    return renaming


@lru_cache(maxsize=1024)
def plain_name(name: str) -> str:
    return re.sub(r"[\W_]", "", _DECORATION.sub("", name[:60].strip("$ ").lower()))


@lru_cache(maxsize=1024)
def usual_role(name: str, *, loosely: bool = True) -> str | None:
    patterns = [*_NAMES.items(), *(_LOOSE_NAMES.items() if loosely else ())]
    return next((role for role, pattern in patterns if re.fullmatch(pattern, plain_name(name))), None)


def role_of(name: str, renaming: Renaming) -> str | None:
    chosen = (role for role, own in renaming if not own.isdigit() and plain_name(own) == plain_name(name))
    return next(chosen, None) or usual_role(name)


def fields_named(names: Iterable[str], renaming: Renaming) -> set[str]:
    return {role for name in names if (role := role_of(name, renaming)) in FIELDS and role}


def assumed_order(fields: Iterable[str]) -> str:
    return f"no column names, so the columns are read as {', '.join(fields)}"


def match_columns(
    names: Sequence[str], columns: Sequence[Sequence[Any]], renaming: Renaming
) -> tuple[dict[str, int], list[str]]:
    """The place of each role's column, and what was assumed. One message names all that is at fault."""
    chosen = {_place_of(name, names): role for role, name in renaming}
    if len(chosen) < len(renaming):
        raise InputError("--columns gives one column two roles")
    places = {role: place for place, role in chosen.items() if role != "ignore"}
    free = [place for place in range(len(names)) if place not in chosen]
    if not places and (unnamed := _unnamed(names, free)):
        places = dict(zip(FIELDS, unnamed, strict=False))
        return places, [assumed_order(places)]

    if not places and not any(names):
        raise InputError(f"expected a header that names the columns, or their numbers as in {BY_NUMBER}")

    def shown(some: Sequence[int]) -> str:
        return ", ".join(quoted(names[at]) if names[at] else f"number {at + 1}" for at in some[:12])

    faults = []
    numeric = {place for place in free if any(map(looks_numeric, columns[place]))}
    for role in [role for role in _NAMES if role not in places]:
        loose = [at for at in free if usual_role(names[at]) == role]
        if role == "case":  # labels that never repeat tell requests apart, not instances
            likely = [at for at in loose if len(set(map(str, columns[at]))) < len(columns[at])]
        else:
            likely = [at for at in loose if at in numeric] or (loose if role in VISIT else [])
        if found := [at for at in loose if usual_role(names[at], loosely=False)] or likely:
            places[role] = found[0]
            free = [at for at in free if at not in found]
        if len(found) > 1:
            faults.append(f"duplicate columns: {shown(found)} all give the {role}; pick one with --columns")
    unknown = [at for at in free if at in numeric and not _is_harmless(names[at], at, columns[at])]
    for pattern, cause in (
        (_PLANE, f"the table {ABOUT_THE_PLANE}"),
        (_CONSTRAINT, "that is another problem"),
    ):
        if found := [at for at in unknown if pattern.fullmatch(plain_name(names[at]))]:
            flag = _flag(("ignore", names[at]) for at in found)
            faults.append(f"with the column {shown(found)} {cause}; to do without, add {flag}")
            unknown = [at for at in unknown if at not in found]
    missing = [field for field in VISIT if field not in places]
    if "position" in missing or (missing and unknown):
        fault = f"no column gives the {' or the '.join(missing)}"
        if unknown:
            fault += f", while numbers stand in the unknown column{'s' * (len(unknown) > 1)} {shown(unknown)}"
        guess = (names[unknown[0]] or str(unknown[0] + 1)) if len(unknown) == len(missing) == 1 else "NAME"
        flag = _flag((field, guess) for field in missing)
        faults.append(f"{fault}; say which is which with {flag} (ignore=NAME leaves one out)")
    if faults:
        raise InputError("; ".join(faults))
    return places, [f"ignored, although they hold numbers: {shown(unknown)}"] if unknown else []


def _place_of(wanted: str, names: Sequence[str]) -> int:
    alike = [at for at, name in enumerate(names) if name and plain_name(name) == plain_name(wanted)]
    if len(found := [at for at, name in enumerate(names) if name == wanted] or alike) == 1:
        return found[0]
    if not found and wanted in (numbers := [str(at + 1) for at in range(len(names))]):
        return numbers.index(wanted)
    listed = ", ".join(quoted(name) for name in names[:12] if name) or "unnamed"
    raise InputError(
        f"--columns: {'more than one' if found else 'no'} column is named {quoted(wanted)}; "
        f"the columns are {listed}, or by number 1 to {len(names)}"
    )


def _unnamed(names: Sequence[str], free: list[int]) -> list[int]:
    """The columns to be taken in their order, for want of names."""
    named = [at for at in free if names[at]]
    if named:
        return named if _PLACEHOLDERS.fullmatch(" ".join(names[at].lower() for at in named)) else []
    return free if len(free) == len(VISIT) else []


def _is_harmless(name: str, place: int, cells: Sequence[Any]) -> bool:
    """True of an id or index, of results such as we print, and of a plane or a service time of all zeros."""
    plain = plain_name(name)
    if not plain:
        labels = [str(cell) for cell in cells if looks_numeric(cell)]
        return place == 0 and all(map(str.isdigit, labels))
    if _PLANE.fullmatch(plain) or plain.startswith(("service", "processing")):
        return not any(re.search("[1-9]", str(cell)) for cell in cells)
    return bool(
        _LABEL.fullmatch(plain) or _RESULT.fullmatch(plain) or re.search(r"[\W_](?i:id)$|I[dD]$", name)
    )


def _flag(pairs: Iterable[tuple[str, str]]) -> str:
    text = ",".join(f"{role}={name[:60] if name.isprintable() else 'NAME'}" for role, name in pairs)
    return f"--columns {shlex.quote(text)}"
