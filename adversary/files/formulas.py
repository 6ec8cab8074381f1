"""Spells a formula as a paper would: a simple number first, and then the powers of ε."""

import functools
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from adversary.files.spelling import as_decimal
from adversary.files.words import GREEK, TEX_SYMBOLS
from solvers.exact import Number, Surd, exact
from solvers.lemma.family import EPS
from solvers.symbolic.formula import Formula

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_LEAST_DECIMAL_DENOMINATOR = 20  # 6/5 stays, but 137/80 reads better as 1.7125


@dataclass(frozen=True)
class Notation:
    symbol: Callable[[str], str]
    power: Callable[[str, int], str]
    root: Callable[[int], str]
    quotient: Callable[[str, str], str]
    times: str
    minus: str = "-"
    decimals: bool = True
    # The varied parameter's value. Numerators and denominators are written so that they are positive there.
    setting: Mapping[str, Surd] = field(default_factory=dict)

    def near(self, setting: Mapping[str, Surd]) -> "Notation":
        return replace(self, setting=setting)

    def __call__(self, number: Number) -> str:
        if type(number) is not Formula:
            return self._constant(exact(number))
        if number.value is not None:
            return self._constant(number.value)
        if not number.holds(EPS):
            return min(self._forms(number), key=_width)
        if terms := number.terms(EPS):
            return self._sum([self._term(terms[power], EPS, power) for power in sorted(terms)])
        return self._fraction(number)

    def algebraic(self, number: Any) -> str:
        """A fraction or a root of a quadratic polynomial, as SymPy has it."""
        rational, rest = number.as_coeff_Add()
        factor, root = rest.as_coeff_Mul()
        return self._constant(
            Surd(Fraction(rational.p, rational.q), Fraction(factor.p, factor.q)), int(root**2)
        )

    def _forms(self, number: Formula) -> list[str]:
        """Of a formula in the parameter alone. The first of the shortest is taken."""
        [name] = self.setting
        forms = [self._polynomial(number, name)] if number.terms(name) else []
        above, below = number.by_powers(name)
        if max(above) == max(below) > 0:  # as in 1 + 3/(α + 1)
            whole = above[max(above)] / below[max(below)]
            if (rest := number - whole).parts()[0].value is not None:
                forms.append(self._sum([self(whole), self._fraction(rest)]))
        return [*forms, self._fraction(number)]

    def _polynomial(self, number: Formula, name: str) -> str:
        terms = [self._term(factor, name, power) for power, factor in sorted(number.terms(name).items())]
        starts_negative = terms[-1].startswith(self.minus) and not terms[0].startswith(self.minus)
        return self._sum(terms if starts_negative else terms[::-1])

    def _fraction(self, number: Formula) -> str:
        above, below = self._parts(number)
        if below.value == 1:
            return (
                self(above)
                if above.holds(EPS) or above.value is not None
                else self._polynomial(above, *self.setting)
            )
        if self._is_negative(above):
            return self.minus + self._fraction(-number)
        return self.quotient(self._fraction(above), self._fraction(below))

    def _parts(self, number: Formula) -> tuple[Formula, Formula]:
        above, below = number.parts()
        return (-above, -below) if self._is_negative(below) else (above, below)

    def _is_negative(self, polynomial: Formula) -> bool:
        terms = polynomial.terms(EPS)
        return bool(terms[min(terms)].at(self.setting) < 0)

    def _term(self, factor: Formula, name: str, power: int) -> str:
        if power == 0:
            return self(factor)
        above, below = self._parts(factor)
        if self._is_negative(above):
            return self.minus + self._term(-factor, name, power)
        symbol = self.symbol(name) if abs(power) == 1 else self.power(self.symbol(name), abs(power))
        if factor.value is not None and "." in self(factor):
            above, below = factor, factor.space.zero + 1
        inner = below if power < 0 else above
        text = symbol if inner.value == 1 else self._product(_grouped(self(inner), "+-−/√"), symbol)
        if power < 0:
            return self.quotient(self(above), text)
        return text if below.value == 1 else self.quotient(text, self(below))

    def _product(self, left: str, right: str) -> str:
        is_word = left[-1].isascii() and left[-1].isalpha()
        return left + (self.times or "·" * is_word) + right

    def _sum(self, terms: list[str]) -> str:
        def join(text: str, term: str) -> str:
            sign = self.minus if term.startswith(self.minus) else "+"
            return f"{text} {sign} {term.removeprefix(sign)}"

        return functools.reduce(join, terms)

    def _constant(self, number: Surd, radicand: int = 2) -> str:
        a, b, divisor = number.as_integers()
        if self.decimals and divisor >= _LEAST_DECIMAL_DENOMINATOR and (decimal := as_decimal(number)):
            return f"{decimal:f}".replace("-", self.minus)
        if a <= 0 and b <= 0 and number:
            return self.minus + _grouped(self._constant(-number, radicand), "+")
        whole, root = str(abs(a)), (f"{abs(b)}{self.times}" if abs(b) > 1 else "") + self.root(radicand)
        parts = (whole, root) if a > 0 else (root, whole)
        text = f" {'+' if a * b > 0 else self.minus} ".join(parts) if a and b else root if b else whole
        return text if divisor == 1 else self.quotient(text, str(divisor))


def _width(text: str) -> int:
    return len(re.sub(r"\\?[a-z]+", "x", re.sub(r"[\s*{}()]", "", text)))


def _grouped(text: str, operators: str) -> str:
    """In parentheses if one of these stands outside all others."""
    outer = text
    while (shorter := re.sub(r"\([^(){}]*\)|\{[^(){}]*\}", "", outer)) != outer:
        outer = shorter
    return f"({text})" if any(each in outer for each in operators) else text


def _slash(above: str, below: str) -> str:
    is_single = re.fullmatch(r"[0-9.]+|([A-Za-z_][A-Za-z_0-9]*|\w)(\*\*[0-9]+|[⁰¹²³⁴⁵⁶⁷⁸⁹]*)", below)
    return f"{_grouped(above, '+-−/')}/{below if is_single else f'({below})'}"


def _letter(name: str) -> str:
    return "ε" if name == EPS else GREEK.get(name, name)


def _tex_symbol(name: str) -> str:
    spelled = "".join(each if each.isascii() else "?" for each in name).replace("_", r"\_")
    return TEX_SYMBOLS.get(_letter(name), rf"\mathit{{{spelled}}}")


PYTHON = Notation(str, "{}**{}".format, "sqrt({})".format, _slash, "*", decimals=False)
PLAIN = Notation(
    _letter, lambda base, n: base + str(n).translate(_SUPERSCRIPTS), "√{}".format, _slash, "", "−"
)
TEX = Notation(_tex_symbol, "{}^{{{}}}".format, r"\sqrt{{{}}}".format, r"\frac{{{}}}{{{}}}".format, " ")
