"""Random numbers from SplitMix64, whose state is one field of the search."""

import math

import numpy as np

from adversary.engine.method.annealing.records import Search

_INCREMENT = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MULTIPLIER = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MULTIPLIER = np.uint64(0x94D049BB133111EB)
_LOG_TEN = math.log(10)


def uniform(search: Search) -> float:
    search.random += _INCREMENT
    bits = search.random
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST_MULTIPLIER
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_MULTIPLIER
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


def below(search: Search, count: int) -> int:
    return int(uniform(search) * count)


def happens(search: Search, share: float) -> bool:
    return uniform(search) < share


def mostly(search: Search) -> bool:
    return happens(search, search.tactics.mostly)


def rarely(search: Search) -> bool:
    return happens(search, search.tactics.rarely)


def either_sign(search: Search) -> float:
    return 1.0 if below(search, 2) else -1.0


def signed_share(search: Search) -> float:
    """Between −1 and 1."""
    return 2 * uniform(search) - 1


def fraction(search: Search, fewest_decades: float, most_decades: float) -> float:
    """A number below 1 by so many orders of magnitude, each as likely as the next."""
    return math.exp(-_LOG_TEN * (fewest_decades + (most_decades - fewest_decades) * uniform(search)))


def step(search: Search) -> float:
    """A signed relative change, from 1 down to a tenth of the heat: a smaller one would go unnoticed."""
    return either_sign(search) * math.exp(uniform(search) * math.log(search.heat / 10))


def near_one(search: Search) -> float:
    """A factor just beside 1, yet so far from it that floats and exact numbers agree on the side."""
    return 1.0 + either_sign(search) * fraction(search, 6.0, 11.0)
