"""The adaptive adversary that holds every deterministic algorithm to a ratio of 1 + √2 or more."""

import math
from dataclasses import replace
from fractions import Fraction

from solvers.errors import InputError
from solvers.exact import ALPHA
from solvers.instance import Instance
from solvers.problem import DEFAULT_PROBLEM, Problem
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.run import simulate

BAIT = (-1, 0, 1)
# Stands for an infinite weight; the ratio falls short of 1 + √2 by less than 10⁻⁵ on its account.
HEAVY = 10**6
_GRID = 10**12


def duel_objection(problem: Problem, random: bool = False) -> str | None:
    """Why the argument does not hold for this problem, if so. Among rides it uses those of length 0."""
    if random:
        return "the duel does not apply to a random algorithm, whose adversary may not watch the server"
    if replace(problem, capacity=None) == DEFAULT_PROBLEM:
        return None
    return f"the duel does not apply to {problem}: it needs latency, free weights and the whole line"


def duel_instance(algorithm: Algorithm) -> Instance:
    """Watch when the algorithm serves one request at −1, and if it hurries, punish it on the other side."""
    problem = algorithm.problem
    if objection := duel_objection(problem, algorithm.random):
        raise InputError(objection)
    bait = problem.instance([BAIT])
    served = simulate(bait, algorithm).completions[0]
    if served >= ALPHA:
        return bait
    # Rounded up to a decimal, which files and floats hold without loss.
    t = Fraction(math.ceil(served * _GRID), _GRID)
    return problem.instance([BAIT, (t, t, HEAVY)])
