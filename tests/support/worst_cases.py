"""Known bad instances, and copies of them as untidy as a search leaves them."""

import json
import math
import random
from pathlib import Path

from solvers.algorithms.reroute import REROUTE
from solvers.evaluation import evaluate

_CASES = json.loads((Path(__file__).parents[1] / "data" / "online_cases.json").read_text())
ALPHA = 1 + math.sqrt(2)
# The farthest that the plateau's decoy may lie without Reroute turning its route around.
DECOY = (4 * math.sqrt(2) - 2) / 10


def known_rows(name):
    case = next(case for case in _CASES if case["name"] == name)
    return tuple((each["position"], each["release"], each["weight"]) for each in case["requests"])


def evaluated(rows, algorithm=REROUTE):
    return evaluate(algorithm.problem.instance(rows), algorithm)


def untidy_plateau(seed, junk=3):
    """At a random scale and side, with near ties, an idle opening and light requests that do nothing."""
    chance = random.Random(seed)

    def hair():
        return 10 ** chance.uniform(-11, -9)

    def light():
        return 10 ** chance.uniform(-12, -10)

    rows = [
        (0.0, ALPHA ** -chance.randint(1, 4), light()),
        (1 - hair(), chance.uniform(0.5, 0.9), light()),
        (1 + hair(), chance.uniform(0, 1), 1.0),
        (-DECOY * (1 - 1e-8), chance.uniform(1.1, 2.4), light()),
    ]
    rows += [(chance.uniform(-30, 30), chance.uniform(6, 40), light()) for _ in range(junk)]
    chance.shuffle(rows)
    scale, side, heft = 10 ** chance.uniform(-3, 3), chance.choice((-1, 1)), chance.uniform(0.01, 1)
    return tuple((side * scale * p, scale * release, heft * weight) for p, release, weight in rows)


def untidy_chain(seed, blockers):
    """The known chain's first blockers, with two decoys for the last phase, and uneven weights."""
    chance = random.Random(seed)
    clock, victim, *rest = known_rows("chain of 14")
    T = ALPHA**blockers
    x = (3 * DECOY * T + 2) / 3 * (1 + 1e-7)  # from the last blocker, just far enough to turn the route
    decoys = [(-x, T * ALPHA * 0.9, 1e-12), ((T * ALPHA - 2 * x) * (1 - 1e-9), T * ALPHA * 0.9, 1e-13)]
    uneven = [(p, release, 1 + 10 ** chance.uniform(-9, -6)) for p, release, _ in rest[:blockers]]
    scale = chance.uniform(0.5, 2)
    return tuple((scale * p, scale * release, w) for p, release, w in (clock, victim, *uneven, *decoys))
