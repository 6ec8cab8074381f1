"""How long a number is to write, and the shorter numbers around it."""

import functools
import math

from solvers.exact import Surd

# The length of a number that no decimal spells, such as 1/3.
ENDLESS = 10**6
# A float holds no more, and so neither does anything that a search finds.
FLOAT_DIGITS = 17
_TEN = Surd(10)


@functools.lru_cache(maxsize=1024)
def power_of_ten(exponent: int) -> Surd:
    return _TEN**exponent


@functools.lru_cache(maxsize=4096)
def magnitude(number: Surd) -> int:
    """The e with 10^e ≤ |number| < 10^(e+1), for a number that is not 0."""
    size = abs(number)
    if size < 1:
        exponent = -magnitude(1 / size)
        return exponent if size == power_of_ten(exponent) else exponent - 1
    exponent = int(math.log10(math.floor(size)))
    return exponent - (size < power_of_ten(exponent)) + (size >= power_of_ten(exponent + 1))


def significand(number: Surd) -> int | None:
    """The significant digits as a whole number, such as 25 for −0.025. None if they do not end."""
    if number.root2:
        return None
    value = abs(number.rational)
    digits, rest = divmod(value.numerator * 10 ** value.denominator.bit_length(), value.denominator)
    if rest:
        return None
    while digits and digits % 10 == 0:
        digits //= 10
    return int(digits)


@functools.lru_cache(maxsize=4096)
def length(number: Surd) -> int:
    """The count of significant digits: none for 0, and ENDLESS for what is no terminating decimal."""
    digits = significand(number)
    if digits is None:
        return ENDLESS
    return magnitude(Surd(digits)) + 1 if digits else 0


def roundings(number: Surd, digits: int) -> tuple[Surd, ...]:
    """The numbers of that many significant digits on either side of `number`, the nearer one first."""
    if digits == 0 or not number:
        return (Surd(0),)
    unit = power_of_ten(magnitude(number) + 1 - digits)
    below = math.floor(number / unit) * unit
    if below == number:
        return (number,)
    above = below + unit
    return (below, above) if number - below <= above - number else (above, below)


def nearest(number: Surd, digits: int) -> Surd:
    return roundings(number, digits)[0]
