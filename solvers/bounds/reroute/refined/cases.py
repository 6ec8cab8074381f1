"""Runs code on all points of a box at once, by following both outcomes of each comparison.

The code gets unknowns that it may add, scale and compare. Each way through it is a case: a convex set of
points, on which all its results are affine. The cases are finitely many and cover the box.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NoReturn

from solvers.bounds.failure import ProofError
from solvers.bounds.reroute.refined.polytope import Affine, Polytope
from solvers.exact import Number, Surd, exact


class ClaimError(Exception):
    """A claim is false throughout the current case."""


def require(holds: bool, claim: str) -> None:
    if not holds:
        raise ClaimError(claim)


class _Case:
    """One way through the code. It repeats the answers that led to its region, then finds new ones."""

    def __init__(self, region: Polytope, answers: list[bool], waiting: list[_Case]) -> None:
        self.region, self._answers, self._waiting, self._asked = region, answers, waiting, 0

    def is_positive(self, function: Affine) -> bool:
        if self._asked == len(self._answers):
            positive, rest = self.region.split(function)
            if positive and rest:
                self._waiting.append(_Case(rest, [*self._answers, False], self._waiting))
                self.region = positive
            self._answers.append(positive is not None)
        self._asked += 1
        return self._answers[self._asked - 1]


class Unknown:
    """An affine function of the box's coordinates."""

    __slots__ = ("_case", "_terms")

    def __init__(self, case: _Case, terms: Affine) -> None:
        self._case, self._terms = case, terms

    def __add__(self, other: Number) -> Unknown:
        if not isinstance(other, Unknown):
            return Unknown(self._case, (*self._terms[:-1], self._terms[-1] + other))
        pairs = zip(self._terms, other._terms, strict=True)
        return Unknown(self._case, tuple(a + b if b else a for a, b in pairs))

    def __mul__(self, factor: Number) -> Unknown:
        if isinstance(factor, Unknown):
            raise ProofError("the code multiplies two unknowns, so its cases are not linear")
        scale = exact(factor)
        return Unknown(self._case, tuple(a * scale if a else a for a in self._terms))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Unknown:
        return Unknown(self._case, tuple(-a if a else a for a in self._terms))

    def __sub__(self, other: Number) -> Unknown:
        return self.__add__(-other)

    def __rsub__(self, other: Number) -> Unknown:
        return (-self).__add__(other)

    def __truediv__(self, divisor: Number) -> Unknown:
        return self * (1 / exact(divisor))

    def __abs__(self) -> Unknown:
        return -self if self < 0 else self

    def __gt__(self, other: Number) -> bool:
        return self._case.is_positive((self - other)._terms)

    def __lt__(self, other: Number) -> bool:
        return (-self).__gt__(-other)

    def __ge__(self, other: Number) -> bool:
        return not self < other

    def __le__(self, other: Number) -> bool:
        return not self > other

    def __eq__(self, other: Number) -> bool:
        return not (self < other or self > other)

    def __bool__(self) -> bool:
        return self != 0

    def __float__(self) -> NoReturn:
        raise ProofError("the code rounds an unknown, so its cases are not exact")


def check_all_cases(claim: Callable[..., None], box: Mapping[str, tuple[Surd, Surd]]) -> int:
    """Call `claim` with an unknown for each name in the box, once for each case, and count the cases.

    Raises ProofError, with a point at which it happens, if the claim fails a `require`.
    """
    waiting: list[_Case] = []
    waiting.append(_Case(Polytope.box(list(box.values())), [], waiting))
    axes = [tuple(Surd(int(axis == index)) for index in range(len(box) + 1)) for axis in range(len(box))]
    count = 0
    while waiting:
        case = waiting.pop()
        try:
            claim(**{name: Unknown(case, axis) for name, axis in zip(box, axes, strict=True)})
        except ClaimError as error:
            values = zip(box, case.region.centre(), strict=True)
            place = ", ".join(f"{name} = {value:.12g}" for name, value in values)
            raise ProofError(f"it is not true that {error}: take {place}") from None
        count += 1
    return count
