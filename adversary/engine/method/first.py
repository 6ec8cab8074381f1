"""The instance that a search starts from. It knows nothing of what is bad for the algorithm but the duel."""

import random
from collections.abc import Iterator, Sequence

from solvers.duel import duel_instance, duel_objection
from solvers.errors import InputError
from solvers.exact import Number
from solvers.instance import Instance
from solvers.simulation.algorithm import Algorithm

_GUESSES = 4_000
_USUAL_SIZE = 6


def first_instance(algorithm: Algorithm, size: int, starts: Sequence[Instance] = ()) -> Instance:
    """The duel's instance, or else the first plain one of up to `size` requests that the problem admits."""
    problem = algorithm.problem
    if duel_objection(problem, algorithm.random) is None:
        return problem.instance(duel_instance(algorithm))[:size]
    for rows in _guesses(size):
        if problem.admits(instance := problem.requests(map(problem.fitted, rows))):
            return instance
    if starts:
        return min(starts, key=len)
    raise InputError(
        f"{problem.where} (--where) admits none of the {_GUESSES:,} instances of up to {size} requests that "
        "the search has tried; if it admits any, give one with --start"
    )


def _guesses(size: int) -> Iterator[list[tuple[Number, ...]]]:
    """One request, and then instances with the regularities that restrictions tend to ask for."""
    yield [(1, 0, 1, 1)]
    chance = random.Random(0)
    for turn in range(_GUESSES - 1):
        scale, digits = 10 ** chance.choice((0, 1, 1, 2, 3)), chance.choice((0, 2))
        least, most = chance.choice(((-1, 1), (-1, 1), (0, 1), (-1, 0)))
        timing, heaviest, rows = chance.randrange(4), chance.choice((0, 9)), []
        for _ in range(chance.randint(1, size if turn % 4 == 3 else min(size, _USUAL_SIZE))):
            position, destination = (round(scale * chance.uniform(least, most), digits) for _ in range(2))
            delay = round(scale * chance.random(), digits)
            release = (0, abs(position), delay, abs(position) + delay)[timing]
            rows.append((position, release, 1 + chance.randint(0, heaviest), destination))
        yield rows
