"""Finds a chain's weights by linear programming, for each adversary in docs/lower-bound.md.

All in floats. `python -m studies.proof.find_chain` prints that page's table, and the knots of the two chains
in solvers/bounds/lower/chain.py.

The game can end at several times. At each, online cost − ratio × offline cost is linear in the weights and
must be positive. Offline, the bait is served last if the game ends before `switch`, and otherwise first.
"""

from functools import partial

import numpy as np
from scipy.optimize import linprog

from solvers.bounds.lower.chain import DUEL_CHAIN, PROVED_CHAIN, WEIGHT_UNIT

BISECTIONS = 12
SWITCHES = (100, 300, 1000)


def ramps(count, knots):
    """A column for each knot but the last, whose weight is 0. Between knots the weights are linear."""
    return np.array([np.interp(range(count), knots, peak) for peak in np.eye(len(knots))[:-1]]).T


def solve(rows, constants, signs=None):
    """Weights with rows @ weights + constants > 0 and signs @ weights ≥ 0, or None."""
    width = rows.shape[1]
    signs = np.zeros((0, width)) if signs is None else signs
    matrix = np.block([[-rows, np.ones((len(rows), 1))], [-signs, np.zeros((len(signs), 1))]])
    matrix[abs(matrix) < 1e-8] = 0
    limits = np.r_[constants, np.zeros(len(signs))]
    result = linprog(np.r_[np.zeros(width), -1], matrix, limits, bounds=[(0, 1e4)] * width + [(None, 1)])
    return result.x[:-1] if result.success and result.x[-1] > 0 else None


def pausing(ratio, switch, chain, checkpoints=None):
    """The adversary of `check_chain`. By default the checkpoints grow as fast as the cone lets them."""
    c, lead, count = ratio - 2, chain.lead, len(chain.weights)
    if checkpoints is None:
        checkpoints = float(chain.checkpoints[0]) * c ** (-np.arange(count) / lead)
    u = np.array(checkpoints, dtype=float)[:, None]
    weights = ramps(count, [index for index, _ in chain.knots])
    behind = np.vstack([0 * weights[:lead], weights[:-lead]])
    slopes = 2 * behind - (ratio - 1) * weights
    times = np.vstack([u[:lead] / (1 - c), u[lead:] / (1 + c)])
    end, first, pending = np.maximum(1 / c, u + 1), u >= switch, np.cumsum(weights - behind, 0)
    rows = np.cumsum(slopes * times - behind * u, 0) + (end + 1) * pending
    rows -= 2 * ratio * first * np.cumsum(weights, 0)
    constants = 1 - ratio * np.where(first, 1, 2 * end + 1) / end
    waiting = pending[~first[:, 0]]
    rows, constants = np.vstack([rows / end, waiting]), np.r_[constants[:, 0], [1 - 2 * ratio] * len(waiting)]
    return solve(rows, constants, slopes[lead:])


def fixed(ratio, switch, *, growth=1.02, count=2000, bait=1, beyond=(), cone=True, rides=False):
    """A chain that never pauses. The bait lies at −`bait`, or at the origin from time 2.

    `beyond` are the distances of a second chain behind the bait. With `rides`, each request is a ride to the
    next one's position, and may be loaded only so late that a heavy request can still be served in time.
    """
    c = ratio - 2 if cone else 1
    release = growth ** np.arange(count)
    place = release * growth if rides else release
    length = place - release
    earliest = np.maximum(release, (length + place) / c) + length
    served, start = earliest + place + bait, bait / c if bait else 2
    end = np.unique(np.maximum(start, np.r_[start, release, served, beyond]))[:, None]
    first, depth = end >= switch, max(beyond, default=bait)
    online = np.where(served <= end, earliest, np.maximum(end + bait + place, earliest))
    rows = (online - ratio * (place + first * (2 * depth or 2))) * (release <= end)
    if count > 100:
        rows = rows @ ramps(count, np.unique(np.geomspace(1, count + 1, 60).astype(int)) - 1)
    farthest = np.where(release <= end, place, 0).max(axis=1, keepdims=True)
    far = np.array(beyond)
    second = (np.maximum(end + far - bait, far / c) - ratio * (far + 2 * farthest * ~first)) * (far <= end)
    constants = end - ratio * np.where(first, bait or 2, np.maximum(2 * farthest + bait, 2))
    return solve(np.hstack([rows, second]) / end, (constants / end)[:, 0])


def forced(adversary, low, high):
    """The greatest ratio between the two that the adversary forces, or `low`."""
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        wins = any(adversary(middle, switch) is not None for switch in SWITCHES)
        low, high = (middle, high) if wins else (low, middle)
    return low


def main():
    ideas = {
        "No pauses, bait at the origin": (partial(fixed, bait=0), 2.4, 2.6),
        "No pauses, bait at −1": (fixed, 2.4, 2.6),
        "No pauses, a second chain behind the bait": (partial(fixed, beyond=(1.1, 1.5, 2, 3, 4)), 2.4, 2.6),
        "Pauses": (partial(pausing, chain=PROVED_CHAIN), 2.4, 2.6),
        "Half-line": (partial(fixed, bait=0, cone=False), 1.5, 2.5),
        **{
            f"Rides with one seat, growth {growth}": (
                partial(fixed, growth=growth, count=count, bait=0, rides=True),
                2.1,
                3.5,
            )
            for growth, count in ((1.2, 100), (2, 40), (4, 20), (10, 12))
        },
    }
    for name, (adversary, low, high) in ideas.items():
        print(f"{forced(adversary, low, high):.4f}  {name}", flush=True)
    for chain, switch in ((PROVED_CHAIN, 400), (DUEL_CHAIN, 200)):
        weights = pausing(float(chain.ratio), switch, chain, chain.checkpoints)
        knots = zip(chain.knots, [*weights, 0], strict=True)
        print(float(chain.ratio), [(index, round(weight / WEIGHT_UNIT)) for (index, _), weight in knots])


if __name__ == "__main__":
    main()
