"""How large a request's disc is."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from adversary.files.words import to_decimal
from adversary.views.pictures.axes import decimal_math, power_math
from adversary.views.pictures.style import GREATEST_RADIUS, LEAST_RADIUS
from solvers.exact import Surd


class Sample(NamedTuple):
    """A disc in the key."""

    text: str  # with mathematics that both TeX and matplotlib read
    radius: float


def size_by_weight(weights: Sequence[Surd]) -> tuple[list[float], list[Sample]]:
    """The radii, and the key to them.

    Areas are proportional to the weights while the lightest disc stays visible. Beyond that, the radius
    grows with the weight's logarithm.
    """
    logarithms = [float(to_decimal(weight, 12).ln()) for weight in weights]
    lightest, heaviest = min(logarithms), max(logarithms)
    proportional = heaviest - lightest <= 2 * math.log(GREATEST_RADIUS / LEAST_RADIUS)

    def radius(logarithm: float) -> float:
        if proportional:
            return GREATEST_RADIUS * math.exp((logarithm - heaviest) / 2)
        share = (logarithm - lightest) / (heaviest - lightest)
        return LEAST_RADIUS + share * (GREATEST_RADIUS - LEAST_RADIUS)

    radii = [radius(logarithm) for logarithm in logarithms]
    key = {_weight_math(max(weights)): max(radii)}
    key.setdefault(_weight_math(min(weights)), min(radii))
    return radii, [Sample(f"release, weight ${weight}$", size) for weight, size in key.items()]


def _weight_math(weight: Surd) -> str:
    rounded = to_decimal(weight, 3)
    exponent = rounded.adjusted()
    if -4 < exponent < 4:
        return decimal_math(float(rounded))
    return power_math(f"{to_decimal(weight / Surd(10) ** exponent, 3):f}", exponent)
