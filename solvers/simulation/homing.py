"""Decides, once for an algorithm, whether the simulator must lead it home in a closed problem.

To decide that for each run would need the future: a wait that ends in a drive home looks like one that never
ends. So the algorithm runs without help on a few fixed instances, and gets help on all if it needs it on one.
"""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TypeAlias

from solvers.errors import AlgorithmError, InputError
from solvers.exact import Number
from solvers.instance import Instance
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.draws import MAX_COINS, TYPICAL, Luck
from solvers.simulation.output import printing
from solvers.simulation.watchdog import Stuck

# (position, release, weight, destination): on either side, near and far, at once and late, alone and not.
_TESTS: tuple[Sequence[Sequence[Number]], ...] = (
    [(1, 0, 1, 2)],
    [(-1, 0, 1, -2)],
    [(2, 7, 3, 1)],
    [(Fraction(1, 8), 0, 1, Fraction(1, 8))],
    [(-40, 90, 1, 25)],
    [(1, 0, 1, -1), (-2, 3, 5, -3)],
    [(-3, 0, 2, 1), (2, 0, 1, 4), (5, 12, 1, 5)],
)
_Play: TypeAlias = Callable[[Instance, Algorithm, Luck], object]
_OTHER_LUCK = Luck(2**MAX_COINS - 1, 1 - TYPICAL.place)


class StaysAwayError(AlgorithmError):
    """The algorithm has served all, and never comes home."""


@dataclass(frozen=True)
class _Version:
    """Equal for all copies of an algorithm."""

    key: tuple[object, ...]
    algorithm: Algorithm = field(compare=False)


def stays_away(algorithm: Algorithm, play: _Play) -> bool:
    """Whether it serves one of the test instances, and then never comes home."""
    key = (algorithm.fingerprint or algorithm.drive, algorithm.problem, *algorithm.parameters.items())
    return _stays_away(_Version(key, algorithm), play)


@functools.lru_cache(maxsize=1024)
def _stays_away(version: _Version, play: _Play) -> bool:
    unaided = replace(version.algorithm, comes_home=True)
    for rows in _TESTS:
        for luck in (TYPICAL, _OTHER_LUCK) if unaided.random else (TYPICAL,):
            try:
                with printing():
                    play(unaided.problem.requests(map(unaided.problem.fitted, rows)), unaided, luck)
            except StaysAwayError:
                return True
            except InputError as error:  # any other fault is told of on the user's own instance
                if isinstance(error.__cause__, Stuck):  # and each test would take as long
                    return False
    return False
