"""A random algorithm's mean cost on floats, behind the same kind of address as one run.

It only ever guides. The mean that is reported comes from solvers/expectation.py.
"""

import functools
import math
from dataclasses import replace
from typing import NamedTuple

from solvers.jit.floats import DONE, FAILED, FloatAlgorithm
from solvers.jit.intrinsics import call_address
from solvers.jit.judges import pricing
from solvers.jit.kernels import CFunction, c_function
from solvers.jit.server import STACK_CAPACITY, STATE, StateRecord
from solvers.simulation.draws import LOG_UNIFORM, NO_DRAW, place_of

# The ends of a range are often ties, so runs keep this far from them.
_EDGE = 1e-12
_LEAST_STRATA = 3
_MOST_HALVINGS = 2_000


class Sampling(NamedTuple):
    """One run in each of `strata` equally likely parts of the draw's range, shared among the coins' outcomes.

    With a `tolerance`, a part in which the cost jumps or bends is halved until its error is that share of
    the cost at most. Then only a piece that lies wholly between two runs can be missed.
    """

    strata: int
    tolerance: float = 0.0


THOROUGH = Sampling(64, 1e-11)
# How far a thorough mean is trusted.
THOROUGH_ERROR = 1e-7


def averaged(code: FloatAlgorithm, sampling: Sampling = THOROUGH, offset: float = 0.618) -> FloatAlgorithm:
    """Each run lies `offset` of the way through its part.

    The state is left with the mean as its `online_cost`, and with completions near their own means.
    """
    mean, addresses = _mean(), {"run_address": code.address, "price_address": pricing(code.problem).address}
    presets = {**addresses, "offset": offset, **sampling._asdict()}
    return replace(code, address=mean.address, code=(code, mean), presets=presets)


@functools.cache
def _mean() -> CFunction:
    def cost_at(state: StateRecord, place: float, weight: float) -> float:
        """NaN if the algorithm fails. The completions are added to `sums` with that weight."""
        state.place, state.coin_count, state.drawn = place, 0, NO_DRAW
        if call_address(state.run_address, state) != DONE or call_address(state.price_address, state) != DONE:
            return math.nan
        state.most_coins = max(state.most_coins, state.coin_count)
        for index in range(state.count):
            state.sums[index] += weight * state.completions[index]
        return float(state.online_cost)

    def mean_with_coins(state: StateRecord) -> float:
        first = cost_at(state, state.offset, 0.0)
        if state.drawn == NO_DRAW or math.isnan(first):
            for index in range(state.count):
                state.sums[index] += state.completions[index]
            return first
        spread = (state.high - state.low) / state.low if state.drawn == LOG_UNIFORM else 0.0
        strata, total = max(_LEAST_STRATA, state.strata >> state.most_coins), 0.0
        places, costs = state.stacked_places, state.stacked_costs
        for slot in range(1, strata + 1):
            places[slot] = place_of((strata - slot + state.offset) / strata, spread)
            costs[slot] = cost_at(state, places[slot], 1 / strata)
            total += costs[slot] / strata
            if math.isnan(total):
                return math.nan
        return refined(state, strata, spread, state.tolerance * total) if state.tolerance else float(total)

    def refined(state: StateRecord, top: int, spread: float, allowed: float) -> float:
        """Goes from left to right. The stack holds the runs ahead, with the nearest on top."""
        places, costs = state.stacked_places, state.stacked_costs
        places[0], costs[0] = 1 - _EDGE, cost_at(state, 1 - _EDGE, 0.0)
        here = _EDGE / (1 + spread)
        cost, slope, total, halvings = cost_at(state, here, 0.0), math.inf, 0.0, 0
        while top >= 0 and not math.isnan(cost + costs[top]):
            width, rise = places[top] - here, costs[top] - cost
            # A stretch is straight if it goes on from the last one, or the next one goes on from it.
            bend = abs(rise - slope * width)
            if top > 0:
                ahead = (costs[top - 1] - costs[top]) / (places[top - 1] - places[top])
                bend = min(bend, abs(rise - ahead * width))
            chance, centre = _mass(here, width, spread)
            if bend * chance > allowed and top + 1 < STACK_CAPACITY and halvings < _MOST_HALVINGS:
                top, halvings = top + 1, halvings + 1
                places[top], costs[top] = here + width / 2, cost_at(state, here + width / 2, 0.0)
            else:
                total += chance * (cost + centre * rise)
                here, cost, slope, top = places[top], costs[top], rise / width, top - 1
        return float(total) if top < 0 else math.nan

    def mean(state: StateRecord) -> int:
        state.coins, state.most_coins, total = 0, 0, 0.0
        for index in range(state.count):
            state.sums[index] = 0.0
        while state.coins < 1 << state.most_coins:
            total += mean_with_coins(state)
            if math.isnan(total):
                return FAILED
            state.coins += 1
        state.online_cost = total / state.coins
        for index in range(state.count):
            state.completions[index] = state.sums[index] / state.coins
        return DONE

    return c_function(mean, STATE)


def _mass(start: float, width: float, spread: float) -> tuple[float, float]:
    """A stretch's probability, and how far along it its mean lies."""
    if not spread:
        return width, 0.5
    growth = width * spread / (1 + start * spread)
    logarithm = math.log1p(growth)
    return logarithm / math.log1p(spread), 1 / logarithm - 1 / growth if growth > 1e-5 else 0.5
