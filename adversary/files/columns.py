"""Which column holds what, by the field's names and the user's own, and the advice where that is unclear."""

import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from adversary.files.contents import AskProblem
from adversary.files.names import (
    CONSTRAINT,
    LABEL,
    PLANE,
    REMARK,
    RESULT,
    SEATS,
    plain_name,
    ride_ends,
    suggests,
    surest,
    usual_role,
)
from adversary.files.numbers import looks_numeric, quoted
from solvers.errors import InputError
from solvers.instance import REQUEST_TYPES, Request, Ride
from solvers.problem import Problem

ColumnNames: TypeAlias = str | Mapping[str, str]
Renaming: TypeAlias = Sequence[tuple[str, str]]  # pairs of a role and a column's name or number

VISIT, FIELDS = Request._fields, Ride._fields

# A column holds one of the further fields only under a problem that has it.
ALL_FIELDS = tuple(dict.fromkeys(name for kind in REQUEST_TYPES for name in kind._fields))

_ROLES = (*ALL_FIELDS, "case", "ignore")
# What pandas, NumPy and R call columns that have no names.
_PLACEHOLDERS = re.compile(r"0 1 2|f0 f1 f2|v1 v2 v3|x1 x2 x3")
_MOST_SHOWN = 12

ABOUT_THE_PLANE = "is about the plane, and adversary routes on a line"


def parse_renaming(columns: ColumnNames | None) -> Renaming:
    if isinstance(columns, str):
        pairs = [part.partition("=")[::2] for part in columns.split(",") if part.strip()]
    elif isinstance(columns, Mapping | None):
        pairs = list((columns or {}).items())
    else:
        raise InputError("columns must be text or a mapping, as in position=x,release=t,weight=w")
    renaming = [(_role_called(str(role).strip().lower()), str(name).strip()) for role, name in pairs]
    for at, (role, name) in enumerate(renaming):
        if role not in _ROLES or not name:
            raise InputError(f"--columns: {quoted(role)} is not ROLE=NAME; the roles are {', '.join(_ROLES)}")
        if role != "ignore" and role in dict(renaming[:at]):
            raise InputError(f"--columns: the {role} is given twice")
    return renaming


def _role_called(word: str) -> str:
    """`source` will do for `position`. A letter will not: it is likelier a column on the wrong side of =."""
    return (len(word) > 1 and usual_role(word)) or word


def role_of(name: str, renaming: Renaming) -> str | None:
    chosen = (role for role, own in renaming if not own.isdigit() and plain_name(own) == plain_name(name))
    return next(chosen, None) or usual_role(name)


def field_places(names: Sequence[str], renaming: Renaming) -> dict[int, str]:
    """The columns that may hold a field, each with that field."""
    roles = [role_of(name, renaming) for name in names]
    if ends := ride_ends(names, roles):
        roles[ends[0]], roles[ends[1]] = "position", "destination"
    return {at: role for at, role in enumerate(roles) if role and role in FIELDS}


def fields_named(names: Iterable[str], renaming: Renaming) -> set[str]:
    return set(field_places([*names], renaming).values())


def assumed_order(fields: Iterable[str]) -> str:
    return f"no column names, so the columns are read as {', '.join(fields)}"


def wanted_header(problem: Problem) -> str:
    """It shows no order of the columns, since a user who copied a wrong one would get a wrong ratio."""
    *first, last = problem.free_fields
    return f"a header that says which column is the {', which the '.join(first)} and which the {last}"


def header_advice(problem: Problem) -> str:
    flag = _flag((field, "N") for field in problem.free_fields)
    return f"expected {wanted_header(problem)}; or give each one's number, from 1, in {flag}"


def match_columns(
    names: Sequence[str], columns: Sequence[Sequence[Any]], renaming: Renaming, problem: AskProblem
) -> tuple[dict[str, int], list[str]]:
    """The place of each role's column, and what was assumed. One message names all that is at fault."""
    chosen = {_place_of(name, names): role for role, name in renaming}
    if len(chosen) < len(renaming):
        raise InputError("--columns gives one column two roles")
    match = _Match(names, columns, chosen, problem)
    if not match.places and (unnamed := unnamed_columns(names, match.free)):
        places = dict(zip(FIELDS, unnamed, strict=False))
        return places, [assumed_order(places)]
    if not match.places and not any(names):
        raise InputError(header_advice(problem()))
    match.take_ride_ends()
    for role in (*FIELDS, "case"):
        if role not in match.places:
            match.take(role)
    match.take_further(ALL_FIELDS[len(FIELDS) :])
    match.refuse_other_problems()
    match.refuse_gaps()
    if match.faults:
        raise InputError("; ".join(match.faults))
    return match.places, match.notices + match.left_out()


class _Match:
    """Gives roles to the free columns, and collects what is at fault."""

    def __init__(
        self,
        names: Sequence[str],
        columns: Sequence[Sequence[Any]],
        chosen: Mapping[int, str],
        problem: AskProblem,
    ) -> None:
        self._names, self._columns, self._chosen, self._problem = names, columns, chosen, problem
        self.places = {role: place for place, role in chosen.items() if role != "ignore"}
        self.free = [place for place in range(len(names)) if place not in chosen]
        self._numeric = {place for place in self.free if any(map(_may_be_number, columns[place]))}
        self.faults, self.notices = list[str](), list[str]()

    def take_ride_ends(self) -> None:
        roles = [self._chosen.get(at) or usual_role(name) for at, name in enumerate(self._names)]
        if (ends := ride_ends(self._names, roles)) is None:
            return
        wanted = dict(zip(ends, ("position", "destination"), strict=True))
        if any(self._chosen.get(at, role) != role for at, role in wanted.items()):
            return
        if all(roles[at] == role for at, role in wanted.items()):
            return
        # Among visits, the d beside a p may be a distance or a deadline.
        if roles[ends[0]] != "position" or self._problem().rides:
            self.places |= {role: at for at, role in wanted.items()}
            self.free = [at for at in self.free if at not in ends]
            self.notices.append(f"the columns {self._shown(ends)} are read as position and destination")

    def take(self, role: str) -> None:
        named = [at for at in self.free if usual_role(self._names[at]) == role]
        if role == "case":  # labels that never repeat tell requests apart, not instances
            likely = [at for at in named if len(set(map(str, self._columns[at]))) < len(self._columns[at])]
        elif not (likely := [at for at in named if at in self._numeric]) and named:
            likely = named if role in VISIT or self._problem().rides else []
        sure = [at for at in named if usual_role(self._names[at], loosely=False)]
        if found := surest(self._names, sure + likely, [at for at in self.free if at in self._numeric]):
            self.places[role] = found[0]
            self.free = [at for at in self.free if at not in found]
        if len(found) > 1:
            fault = f"duplicate columns: {self._shown(found)} all give the {role}"
            self.faults.append(f"{fault}; pick one with {self._advice([(role, 'NAME')])}")

    def take_further(self, roles: Sequence[str]) -> None:
        """Only a problem that has such a field reads its column."""
        for role in roles:
            named = [at for at in self.free if usual_role(self._names[at]) == role]
            if not named and role not in self.places:
                continue
            if role not in self._problem().fields or "destination" in self.places:
                named += [self.places.pop(role)] if role in self.places else []
                self.free = [at for at in self.free if at not in named]
                self.notices.append(
                    f"the column {self._shown(named)} plays no part without --predictions ERROR"
                )
            elif role not in self.places:
                self.take(role)

    def refuse_other_problems(self) -> None:
        kinds = [(PLANE, f"the table {ABOUT_THE_PLANE}"), (CONSTRAINT, "that is another problem")]
        if "destination" in self.places:
            kinds.append((SEATS, "a ride may take several seats, which is another problem"))
        for pattern, cause in kinds:
            if found := [at for at in self._unknown() if pattern.fullmatch(plain_name(self._names[at]))]:
                advice = f"to do without, add {self._advice(('ignore', self._label(at)) for at in found)}"
                if pattern is PLANE and "destination" not in self.places and self._problem().rides:
                    advice = self._question(found[0], ["destination"])  # a ride from x to y
                self.faults.append(f"with the column {self._shown(found)} {cause}; {advice}")
                self.free = [at for at in self.free if at not in found]

    def refuse_gaps(self) -> None:
        """A missing column has a default, unless an unknown one may be it."""
        unknown, absent = self._unknown(), [field for field in FIELDS if field not in self.places]
        if "position" not in absent and not (unknown and absent):
            return
        if not (missing := [field for field in absent if field in self._problem().free_fields]):
            return
        fault = f"no column gives the {' or the '.join(missing)}"
        if unknown:
            fault += f", while numbers stand in the unknown column{'s' * (len(unknown) > 1)} "
            fault += self._shown(unknown)
        hinted = {field: [at for at in unknown if suggests(self._names[at], field)] for field in missing}
        guesses = {field: self._label(found[0]) for field, found in hinted.items() if len(found) == 1}
        if len(unknown) == 1 and not guesses and "position" not in missing:
            self.faults.append(f"{fault}; {self._question(unknown[0], absent)}")
        else:
            # With too few columns for all, those that have a default do without.
            spare = [field for field in ("weight", "release") if field in missing and field not in guesses]
            asked = [field for field in missing if field not in spare[: max(0, len(missing) - len(unknown))]]
            flag = self._advice((field, guesses.get(field, "NAME")) for field in asked)
            rides = "; rides have destination=NAME" if "destination" in absent and "weight" in asked else ""
            self.faults.append(f"{fault}; say which is which with {flag} (ignore=NAME leaves one out{rides})")

    def left_out(self) -> list[str]:
        words = [
            at
            for at in self.free
            if at not in self._numeric and not _is_label(self._names[at], at)
            if any(isinstance(cell, str | bool | list | dict) and cell != "" for cell in self._columns[at])
        ]
        kinds = (("ignored, although they hold numbers", self._unknown()), ("ignored columns", words))
        return [f"{kind}: {self._shown(places)}" for kind, places in kinds if places]

    def _unknown(self) -> list[int]:
        numeric = (at for at in self.free if at in self._numeric)
        return [at for at in numeric if not _is_harmless(self._names[at], at, self._columns[at])]

    def _question(self, place: int, roles: Sequence[str]) -> str:
        """Advice that leaves the choice to the user, where a guess might be wrong."""
        if not self._problem().weighted:
            roles = [role for role in roles if role != "weight"]
        flag = self._advice([("ROLE", self._label(place))])
        return f"say what it holds with {flag}, where ROLE is {', '.join(roles)} or ignore"

    def _advice(self, pairs: Iterable[tuple[str, str]]) -> str:
        """The whole flag, with what the user has said already."""
        return _flag([*((role, self._label(at)) for at, role in self._chosen.items()), *pairs])

    def _label(self, place: int) -> str:
        """What picks the column in --columns."""
        name = self._names[place]
        is_usable = 0 < len(name) <= 60 and name.isprintable() and "," not in name
        return name if is_usable and self._names.count(name) == 1 else str(place + 1)

    def _shown(self, places: Sequence[int]) -> str:
        return listed([quoted(self._names[at]) if self._names[at] else f"number {at + 1}" for at in places])


def listed(items: Sequence[str]) -> str:
    more = f" and {len(items) - _MOST_SHOWN:,} more" if len(items) > _MOST_SHOWN else ""
    return ", ".join(items[:_MOST_SHOWN]) + more


def _place_of(wanted: str, names: Sequence[str]) -> int:
    alike = [at for at, name in enumerate(names) if name and plain_name(name) == plain_name(wanted)]
    if len(found := [at for at, name in enumerate(names) if name == wanted] or alike) == 1:
        return found[0]
    if not found and wanted in (numbers := [str(at + 1) for at in range(len(names))]):
        return numbers.index(wanted)
    raise InputError(
        f"--columns: {'more than one' if found else 'no'} column is named {quoted(wanted)}; the columns are "
        f"{listed([quoted(name) for name in names if name]) or 'unnamed'}, or by number 1 to {len(names)}"
    )


def unnamed_columns(names: Sequence[str], free: Sequence[int]) -> list[int]:
    """The columns to be taken in their order, for want of names."""
    named = [at for at in free if names[at]]
    if named:
        return named if _PLACEHOLDERS.fullmatch(" ".join(names[at].lower() for at in named)) else []
    return [*free] if len(free) == len(VISIT) else []


def _may_be_number(cell: Any) -> bool:
    return looks_numeric(cell) or (isinstance(cell, str) and cell.startswith("="))


def _is_label(name: str, place: int) -> bool:
    if not (plain := plain_name(name)):
        return place == 0
    return bool(LABEL.fullmatch(plain) or REMARK.fullmatch(plain) or re.search(r"[\W_](?i:id)$|I[dD]$", name))


def _is_harmless(name: str, place: int, cells: Sequence[Any]) -> bool:
    """True of an id or index, of results such as we print, and of what has the value that ours has anyway."""
    plain = plain_name(name)
    if not plain:
        return place == 0 and all(str(cell).isdigit() for cell in cells if looks_numeric(cell))
    if PLANE.fullmatch(plain) or plain.startswith(("service", "processing", "loading", "dwell")):
        return not any(re.search("[1-9]", str(cell)) for cell in cells)
    if SEATS.fullmatch(plain):
        return all(re.fullmatch(r"1([.,]0*)?", str(cell)) for cell in cells)
    return bool(RESULT.fullmatch(plain)) or (_is_label(name, place) and not REMARK.fullmatch(plain))


def _flag(pairs: Iterable[tuple[str, str]]) -> str:
    return f"--columns {shlex.quote(','.join(f'{role}={name}' for role, name in pairs))}"
