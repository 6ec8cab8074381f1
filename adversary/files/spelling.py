"""Writes exact numbers: in full, or rounded in a chosen direction."""

import math
from decimal import Decimal

from adversary.files.limits import MAX_DIGITS
from solvers.exact import Surd, exact

_WRITTEN_OUT_BELOW = 10**16


def as_decimal(number: Surd) -> Decimal | None:
    """The decimal that equals the number, if input allows one so long."""
    numerator, denominator = number.rational.as_integer_ratio()
    places = denominator.bit_length()  # no fewer than its factors 2 or 5
    if number.root2 or 10**places % denominator:
        return None
    scaled = numerator * 10**places // denominator
    fewest_places = 0 if abs(number) < _WRITTEN_OUT_BELOW else -math.inf
    while places > fewest_places and scaled % 10 == 0:
        scaled, places = scaled // 10, places - 1
    if len(str(scaled).strip("-0")) > MAX_DIGITS:
        return None
    return Decimal(f"{scaled}e{-places}")


def spell(number: Surd | int) -> str:
    """Text that `parse_number` reads back as this very number: a decimal where there is one."""
    decimal = None if number == math.inf else as_decimal(exact(number))
    return str(number) if decimal is None else str(decimal).lower()


def json_number(number: Surd) -> int | float | Decimal | str:
    """The plainest value that `json_text` writes as this very number; text only for the likes of 1/3."""
    decimal = as_decimal(number)
    if decimal is None:
        return str(number)
    if decimal == int(decimal):
        return int(decimal)
    return float(decimal) if exact(float(decimal)) == number else decimal


def float_below(number: Surd) -> float:
    """A float next to the number that does not print as more than it."""
    nearest = float(number)
    return nearest if nearest <= number else math.nextafter(nearest, -math.inf)


def float_above(number: Surd) -> float:
    return -float_below(-number)


def rounded_down(number: Surd, places: int = 9) -> str:
    """For ratios and lower bounds, which must not be overstated."""
    if number == math.inf:
        return "infinite"
    return f"{Decimal(f'{math.floor(number * 10**places)}e-{places}'):f}"


def rounded_up(number: Surd, places: int = 9) -> str:
    """For upper bounds, which must not be understated."""
    if number == math.inf:
        return "infinite"
    return f"{Decimal(f'{math.ceil(number * 10**places)}e-{places}'):f}"
