"""Decimal commas and thousands separators: a file's other numbers tell which is which."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass

from adversary.files.numbers import parse_number, quoted
from solvers.errors import InputError
from solvers.exact import Surd

_SIGN = r"[^\w.,(]?"
_EITHER_WAY = re.compile(rf"{_SIGN}[1-9][0-9]{{0,2}}([.,])[0-9]{{3}}")
_GROUPED = re.compile(
    rf"{_SIGN}[1-9][0-9]{{0,2}}(?P<group>[.,'’ ])[0-9]{{3}}(?:(?P=group)[0-9]{{3}})*"
    r"(?:(?!(?P=group))(?P<decimal>[.,])[0-9]*)?"
)
_ACCOUNTING = re.compile(r"\([0-9.,' ]+\)")


@dataclass(frozen=True)
class Separators:
    """The marks that a file's unambiguous numbers use."""

    decimal: frozenset[str] = frozenset()
    grouping: frozenset[str] = frozenset()

    @classmethod
    def seen_in(cls, cells: Iterable[str]) -> "Separators":
        decimal, grouping = set(), set()
        for cell in cells:
            if could_be_either(cell):
                continue
            if grouped := _GROUPED.fullmatch(cell):
                grouping.add(grouped["group"])
                cell = grouped["decimal"] or ""
            decimal |= {mark for mark in ".," if mark in cell}
        return cls(frozenset(decimal), frozenset(grouping))

    def read(self, name: str, value: object) -> Surd:
        """Typed text, a JSON number, or one of Python's or NumPy's. An error begins with the name."""
        if isinstance(value, bool | list | dict) or value is None:
            kind = (
                "a list"
                if isinstance(value, list)
                else "an object"
                if isinstance(value, dict)
                else json.dumps(value)
            )
            raise InputError(f"{name} must be a number, but is {kind}")
        try:
            return (
                self._number(value.strip())
                if type(value) is str
                else Separators()._number(str(value).strip())
            )
        except ValueError as error:
            raise InputError(f"{name} {error}") from None

    def _number(self, cell: str) -> Surd:
        if _ACCOUNTING.fullmatch(cell):
            raise InputError(f"{quoted(cell)} may be negative or not; write it without the parentheses")
        if either := _EITHER_WAY.fullmatch(cell):
            group = either[1] if self._groups_thousands(either[1], cell) else ""
        else:
            group = grouped["group"] if (grouped := _GROUPED.fullmatch(cell)) else ""
        plain = cell.replace(group, "").replace(",", ".")
        try:
            return parse_number(plain)
        except InputError as error:
            raise InputError(str(error).replace(quoted(plain), quoted(cell), 1)) from None

    def _groups_thousands(self, mark: str, cell: str) -> bool:
        if mark in self.grouping and mark not in self.decimal:
            return True
        if mark not in self.grouping and (
            self.decimal == {mark} or (mark == "." and "," not in self.decimal)
        ):
            return False
        whole = cell.replace(mark, "")
        raise InputError(
            f"{quoted(cell)} is ambiguous; write {whole} for thousands, or {cell}0 for a decimal"
        )


def could_be_either(cell: str) -> bool:
    """True of 1,234 and 1.234, which are a thousand times more in one country than in another."""
    return _EITHER_WAY.fullmatch(cell) is not None
