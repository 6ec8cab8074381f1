"""The adaptive adversary that holds every deterministic algorithm to a ratio of 1 + √2 or more."""

import math
from fractions import Fraction

from solvers.exact import ALPHA
from solvers.instance import Instance, make_instance
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.run import simulate

BAIT = (-1, 0, 1)
# Stands for an infinite weight; the ratio falls short of 1 + √2 by less than 10⁻⁵ on its account.
HEAVY = 10**6
_GRID = 10**12


def duel_instance(algorithm: Algorithm) -> Instance:
    """Watch when the algorithm serves one request at −1, and if it hurries, punish it on the other side."""
    bait = make_instance([BAIT])
    served = simulate(bait, algorithm).completions[0]
    if served >= ALPHA:
        return bait
    # Rounded up to a decimal, which files and floats hold without loss.
    t = Fraction(math.ceil(served * _GRID), _GRID)
    return make_instance([BAIT, (t, t, HEAVY)])
