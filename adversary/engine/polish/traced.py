"""Numbers that know how they depend on the instance, and that report each comparison made of them."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any, TypeAlias

# The partial derivatives that are not 0, by variable.
Slopes: TypeAlias = dict[int, float]
# Pairs (smaller, larger), keyed so that a comparison made again is kept once.
Comparisons: TypeAlias = dict[tuple[int, int], tuple["Traced", "Traced"]]


def combined(first: Slopes, first_factor: float, second: Slopes, second_factor: float) -> Slopes:
    slopes = {variable: first_factor * slope for variable, slope in first.items()}
    for variable, slope in second.items():
        slopes[variable] = slopes.get(variable, 0.0) + second_factor * slope
    return slopes


def _comparison(holds: Callable[[float, float], bool], on_tie: bool) -> Callable[[Traced, Any], bool]:
    """`on_tie` says whether equal numbers give the same answer as a left one that is smaller."""

    def compare(self: Traced, other: Any) -> bool:
        other = self.like(other)
        if (self.slopes or other.slopes) and self is not other and math.isfinite(other.value):
            in_order = self.value < other.value or (on_tie and self.value == other.value)
            smaller, larger = (self, other) if in_order else (other, self)
            self.log[id(smaller), id(larger)] = (smaller, larger)
        return holds(self.value, other.value)

    return compare


class Traced:
    """A float with its gradient. What is not linear is linearised, or, like `math.log`, taken as constant."""

    __slots__ = ("log", "slopes", "value")

    def __init__(self, value: float, slopes: Slopes, log: Comparisons) -> None:
        self.value, self.slopes, self.log = value, slopes, log

    def like(self, number: Any) -> Traced:
        """The number as one of the same trace."""
        return number if type(number) is Traced else Traced(float(number), {}, self.log)

    def _linear(self, value: float, own_factor: float, other: Traced, other_factor: float) -> Traced:
        return Traced(value, combined(self.slopes, own_factor, other.slopes, other_factor), self.log)

    def __add__(self, number: Any) -> Traced:
        other = self.like(number)
        return self._linear(self.value + other.value, 1.0, other, 1.0)

    def __sub__(self, number: Any) -> Traced:
        other = self.like(number)
        return self._linear(self.value - other.value, 1.0, other, -1.0)

    def __mul__(self, number: Any) -> Traced:
        other = self.like(number)
        if other.value == 0 and not other.slopes:
            return other
        return self._linear(self.value * other.value, other.value, other, self.value)

    def __truediv__(self, number: Any) -> Traced:
        other = self.like(number)
        quotient = self.value / other.value
        return self._linear(quotient, 1 / other.value, other, -quotient / other.value)

    def __pow__(self, number: Any) -> Traced:
        exponent = self.like(number)
        slope = exponent.value * self.value ** (exponent.value - 1) if self.value else 0.0
        return self._linear(self.value**exponent.value, slope, exponent, 0.0)

    __radd__, __rmul__ = __add__, __mul__

    def __rsub__(self, number: Any) -> Traced:
        return self.like(number) - self

    def __rtruediv__(self, number: Any) -> Traced:
        return self.like(number) / self

    def __neg__(self) -> Traced:
        return self * -1.0

    def __pos__(self) -> Traced:
        return self

    def __abs__(self) -> Traced:
        return -self if self < 0 else self

    __lt__ = _comparison(operator.lt, on_tie=False)
    __le__ = _comparison(operator.le, on_tie=True)
    __gt__ = _comparison(operator.gt, on_tie=True)
    __ge__ = _comparison(operator.ge, on_tie=False)

    def __eq__(self, number: object) -> bool:
        # Unequal numbers may pass each other: that they meet is too unlikely to fence off.
        return self.value == self.like(number).value and self <= number and self >= number

    def __hash__(self) -> int:
        return hash(self.value)

    def __bool__(self) -> bool:
        return self != 0

    def __float__(self) -> float:
        return self.value

    def __int__(self) -> int:
        return int(self.value)

    def __format__(self, spec: str) -> str:
        return format(self.value, spec)
