"""Numbers that are quotients of polynomials in a few symbols, such as 1/(theta - 1) + eps.

Unlike unknowns they may be multiplied and divided. SymPy keeps them in lowest terms. To it √2 is one more
symbol, whose square is replaced here: its own field of √2 is many times slower.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import sympy

from solvers.exact import Number, Surd, exact
from solvers.symbolic.number import NUMBERS, Algebra, Symbolic, arithmetic
from solvers.symbolic.vectors import NEGATIVE, POSITIVE, ZERO

# The coefficient of each product of powers, by the exponents of the symbols.
Polynomial: TypeAlias = dict[tuple[int, ...], Surd]
SIGNS = {-1: NEGATIVE, 0: ZERO, 1: POSITIVE}
_HIGHEST_POWER = 64


def _operators(operation: Any) -> Any:
    def compute(x: Formula, y: Formula) -> Formula:
        if x.value is not None and y.value is not None:
            return x.space.number(operation(x.value, y.value))
        return x.space.formula(operation(x.fraction, y.fraction))

    return arithmetic(compute, operation)


class Formula(Symbolic):
    __slots__ = ("denominator", "fraction", "numerator")
    space: Symbols

    def __init__(self, space: Symbols, fraction: Any, serial: int) -> None:
        self.fraction = fraction
        self.numerator, self.denominator = _polynomial(fraction.numer), _polynomial(fraction.denom)
        is_constant = not any(map(any, (*self.numerator, *self.denominator)))
        value = (
            sum(self.numerator.values(), Surd(0)) / sum(self.denominator.values()) if is_constant else None
        )
        super().__init__(space, value, serial)

    def at(self, values: Mapping[str, Number]) -> Number:
        """With these values for its symbols. It is a Surd if none is left."""
        point = [values.get(name, symbol) for name, symbol in self.space.symbols.items()]
        above, below = (
            sum(
                (
                    math.prod((x**n for x, n in zip(point, powers, strict=True) if n), start=factor)
                    for powers, factor in polynomial.items()
                ),
                Surd(0),
            )
            for polynomial in (self.numerator, self.denominator)
        )
        result = above / below
        return result.value if type(result) is Formula and result.value is not None else result

    def holds(self, name: str) -> bool:
        """Whether that symbol occurs in it."""
        axis = list(self.space.symbols).index(name)
        return any(powers[axis] for powers in (*self.numerator, *self.denominator))

    def by_powers(self, name: str) -> list[dict[int, Formula]]:
        """The numerator and the denominator, each as the coefficients of that symbol's powers."""
        field = self.fraction.field
        symbol = field.ring.gens[1 + list(self.space.symbols).index(name)]
        return [
            {
                power: self.space.formula(field(coefficient))
                for power in range(max(part.degree(symbol), 0) + 1)
                if (coefficient := part.coeff_wrt(symbol, power))
            }
            for part in (self.fraction.numer, self.fraction.denom)
        ]

    def terms(self, name: str) -> dict[int, Formula]:
        """It as a sum of powers of that symbol, each with its coefficient. Empty if it is no such sum."""
        above, below = self.by_powers(name)
        (shift, divisor), *others = below.items()
        return {} if others else {power - shift: factor / divisor for power, factor in above.items()}

    def parts(self) -> tuple[Formula, Formula]:
        """The numerator and the denominator."""
        field = self.fraction.field
        return self.space.formula(field(self.fraction.numer)), self.space.formula(field(self.fraction.denom))

    def __repr__(self) -> str:
        if hasattr(self.space, "judge"):  # an algorithm must not see it
            return str(super().__repr__())
        return f"Formula({self.fraction.as_expr(sympy.sqrt(2), *map(sympy.Symbol, self.space.symbols))})"

    def plane(self, other: Formula) -> tuple[Formula | None, int]:
        gap = self - other
        self._planes[other.serial] = (gap, POSITIVE) if gap.value is None else (None, SIGNS[gap.value.sign()])
        return self._planes[other.serial]

    __add__, __radd__ = _operators(operator.add)
    __sub__, __rsub__ = _operators(operator.sub)
    __mul__, __rmul__ = _operators(operator.mul)
    _over, _under = _operators(operator.truediv)

    def __truediv__(self, other: Number) -> Number:
        return self._over(other._as_divisor() if type(other) is Formula else other)

    def __rtruediv__(self, other: Number) -> Number:
        return self._as_divisor()._under(other)

    def _as_divisor(self) -> Formula:
        """The judge must hear that it is not 0, since it may cancel."""
        if self is self.space.zero or (hasattr(self.space, "judge") and not self):
            raise ZeroDivisionError("division by zero")
        return self

    def __pow__(self, exponent: Number) -> Number:
        power = getattr(self.space.constant(exponent), "value", None)
        if self.value is not None or power is None or power != int(power) or abs(power) > _HIGHEST_POWER:
            return super().__pow__(exponent)
        return math.prod([self if power > 0 else 1 / self] * abs(int(power)), start=self.space.zero + 1)


class Symbols(Algebra):
    """The formulas in these names."""

    def __init__(self, names: Sequence[str]) -> None:
        self._field, self._root, *symbols = sympy.field([sympy.Dummy() for _ in ("√2", *names)], sympy.ZZ)
        self._forms: dict[tuple[frozenset[Any], frozenset[Any]], Formula] = {}
        self._numbers: dict[tuple[int, int, int], Formula] = {}
        self.symbols = dict(zip(names, map(self.formula, symbols), strict=True))
        self.zero = self.number(Surd(0))

    @property
    def size(self) -> int:
        """How many formulas have been computed."""
        return len(self._forms)

    def formula(self, fraction: Any) -> Formula:
        above, below, root = fraction.numer, fraction.denom, self._root.numer
        if below.degree(root) == 1 and not any(any(powers[1:]) for powers in below):
            conjugate = below.compose(root, -root)
            above, below = above * conjugate, below * conjugate
        if max(above.degree(root), below.degree(root)) > 1:
            return self.formula(self._field(above % (root**2 - 2)) / self._field(below % (root**2 - 2)))
        key = frozenset(above.items()), frozenset(below.items())
        if key not in self._forms:
            self._forms[key] = Formula(self, fraction, len(self._forms))
        return self._forms[key]

    def number(self, value: Surd) -> Formula:
        a, b, divisor = key = value.as_integers()
        if key not in self._numbers:
            self._numbers[key] = self.formula((a + b * self._root) / divisor)
        return self._numbers[key]

    def constant(self, value: Any) -> Number:
        if type(value) is Formula:
            return value
        is_finite = isinstance(value, NUMBERS) and value == value and abs(value) != math.inf
        return self.number(exact(value)) if is_finite else None


def _polynomial(element: Any) -> Polynomial:
    parts: dict[tuple[int, ...], list[int]] = {}
    for (root, *powers), factor in element.items():
        parts.setdefault(tuple(powers), [0, 0])[root] = int(factor)
    return {powers: Surd(*pair) for powers, pair in parts.items()}
