"""Coins and continuous draws. A run is told its luck beforehand, so it is a function of instance and luck.

`toss` and `draw` run wherever `mechanics` does.
"""

import math
from fractions import Fraction
from typing import NamedTuple

from solvers.errors import RuleError
from solvers.exact import Number, Surd, exact
from solvers.simulation.mechanics import State

MAX_COINS = 6
NO_DRAW, UNIFORM, LOG_UNIFORM = range(3)
_TOO_MANY_COINS = f"tosses more than {MAX_COINS} coins in one run, the limit"


class Luck(NamedTuple):
    """Bit i of `coins` is toss i. The continuous draw lies `place` of the way through its range."""

    coins: int
    place: Number


# For where one run must stand for all. The middle of a range would often be a tie.
TYPICAL = Luck(0, Surd(Fraction(37, 100)))


class Distribution(NamedTuple):
    """That of a continuous draw."""

    low: Surd
    high: Surd
    logarithmic: bool

    def value(self, place: Surd) -> Surd:
        return self.low + place * (self.high - self.low)

    def place(self, share: float) -> Surd:
        """About where the draws end that make up this share of all."""
        return exact(place_of(share, float((self.high - self.low) / self.low) if self.logarithmic else 0.0))


def place_of(share: float, spread: float) -> float:
    """`spread` is high/low − 1 for a log-uniform draw, and 0 for a uniform one."""
    return math.expm1(share * math.log1p(spread)) / spread if spread else share


def toss(state: State) -> bool:
    if state.coin_count == MAX_COINS:
        raise RuleError(_TOO_MANY_COINS)
    state.coin_count += 1
    return state.coins >> (state.coin_count - 1) & 1 == 1


def draw(state: State, kind: int, low: Number, high: Number) -> Number:
    if state.drawn != NO_DRAW:
        raise RuleError("makes a second continuous draw in one run, but the limit is one")
    if low > high:
        raise RuleError("draws from a range whose low end is above its high end")
    if kind == LOG_UNIFORM and low <= 0:
        raise RuleError("calls log_uniform with a low end that is not above 0")
    if low < high:
        state.drawn, state.low, state.high = kind, low, high
    return low + state.place * (high - low)


def just_above(bound: float) -> Surd:
    """For a published bound with a logarithm in it, worked out in floats."""
    return exact(bound * (1 + 1e-14))
