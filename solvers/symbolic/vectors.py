"""Vectors of numbers a + b√2 with whole a and b. They are many times as fast as tuples of Surds."""

import math
from collections.abc import Sequence
from fractions import Fraction
from operator import mul
from typing import TypeAlias

from solvers.exact import Surd

Scalar: TypeAlias = tuple[int, int]
# All the a, and all the b. Most vectors are rational, and then the second tuple is empty.
Vector: TypeAlias = tuple[tuple[int, ...], tuple[int, ...]]

# Bits, so that a set of signs is a number too.
NEGATIVE, ZERO, POSITIVE = 1, 2, 4


def sign(scalar: Scalar) -> int:
    a, b = scalar
    leading = b if b and 2 * b * b > a * a else a
    return POSITIVE if leading > 0 else NEGATIVE if leading else ZERO


def dot(u: Vector, v: Vector) -> Scalar:
    (a, b), (c, d) = u, v
    if not (b or d):
        return sum(map(mul, a, c)), 0
    return sum(map(mul, a, c)) + 2 * sum(map(mul, b, d)), sum(map(mul, a, d)) + sum(map(mul, b, c))


def scaled(factor: Scalar, vector: Vector) -> Vector:
    (x, y), (a, b) = factor, vector
    if not y:
        return tuple([x * p for p in a]), tuple([x * q for q in b]) if x else ()
    pairs = list(zip(a, b or [0] * len(a), strict=True))
    return _trimmed([x * p + 2 * y * q for p, q in pairs], [x * q + y * p for p, q in pairs])


def total(*vectors: Vector) -> Vector:
    rational, root2 = [a for a, _ in vectors], [b for _, b in vectors if b]
    return _trimmed([*map(sum, zip(*rational, strict=True))], [*map(sum, zip(*root2, strict=True))])


def _trimmed(a: list[int], b: list[int]) -> Vector:
    return tuple(a), tuple(b) if any(b) else ()


def reduced(vector: Vector, denominator: int = 0) -> tuple[Vector, int]:
    """In lowest terms."""
    a, b = vector
    divisor = math.gcd(denominator, *a, *b)
    if divisor <= 1:
        return vector, denominator
    return (tuple([p // divisor for p in a]), tuple([q // divisor for q in b])), denominator // divisor


def support(vector: Vector) -> list[int]:
    """The axes whose entry is not 0."""
    a, b = vector
    return [axis for axis, p in enumerate(a) if p or (b and b[axis])]


def direction(vector: Vector) -> Vector:
    """The same for all positive multiples of a vector: its first entry that is not 0 becomes rational."""
    a, b = vector
    if b and b[first := support(vector)[0]]:
        conjugate = a[first], -b[first]
        vector = scaled(conjugate if sign(conjugate) == POSITIVE else (-a[first], b[first]), vector)
    return reduced(vector)[0]


def from_surds(values: Sequence[Surd]) -> tuple[Vector, int]:
    """The numerators over their least common denominator."""
    parts = [value.rational for value in values] + [value.root2 for value in values]
    denominator = math.lcm(*(part.denominator for part in parts))
    whole = [part.numerator * (denominator // part.denominator) for part in parts]
    return _trimmed(whole[: len(values)], whole[len(values) :]), denominator


def to_surds(vector: Vector, denominator: int = 1) -> list[Surd]:
    a, b = vector
    pairs = zip(a, b or [0] * len(a), strict=True)
    return [Surd(Fraction(p, denominator), Fraction(q, denominator)) for p, q in pairs]
