"""The annealer's own archive: it takes in every candidate that leads its niche, and supplies the parents."""

from adversary.engine.annealing.chance import below, uniform
from adversary.engine.annealing.editing import copy_requests
from adversary.engine.annealing.records import Candidate, Elites, Search
from adversary.engine.archive import GAIN_FOR_A_REQUEST, LEAST_GAIN

# The shares of parents from the trial's own niche, and from the best of each size whatever its lag.
FOCUS_SHARE, FRONT_SHARE = 0.15, 0.55
# The share of the other parents that are the best of their row, not any of it.
BEST_SHARE = 0.2
CHALLENGERS = 8
# A challenger has between these shares of the best ratio, and an offline cost that differs by so much.
CHALLENGER_RATIOS, CHALLENGER_CHANGE = (0.8, 0.998), 0.02


def offer(search: Search, elites: Elites, played: Candidate, ratio: float, lag: int) -> None:
    """Keeps to the rule of `Archive`."""
    elite = elites[lag, played.count]
    if ratio <= elite.bar:
        return
    copy_requests(played, elite)
    elite.ratio, elite.bar, elite.improved = ratio, ratio * (1 + LEAST_GAIN), 1
    search.top_lag, search.best_ratio = max(search.top_lag, lag), max(search.best_ratio, ratio)
    if ratio >= elites[search.best_lags[played.count], played.count].ratio:
        search.best_lags[played.count] = lag
    bar = ratio * (1 + GAIN_FOR_A_REQUEST)
    for less in range(lag % 2, lag + 1, 2):
        for size in range(played.count + (less == lag), search.size_limit + 1):
            beaten = elites[less, size]
            if beaten.bar < bar:
                beaten.bar, beaten.count = bar, 0


def offer_challenger(
    search: Search, elites: Elites, leap: Candidate, before: Candidate, ratio: float
) -> None:
    """Keep a random few of the leaps that rebuild the best instance at a loss: the polish may win it back.

    They live in the niches of size 0, which nothing else fills.
    """
    is_rebuilt = abs(leap.offline_cost / before.offline_cost - 1) > CHALLENGER_CHANGE
    is_near = CHALLENGER_RATIOS[0] < ratio / search.best_ratio < CHALLENGER_RATIOS[1]
    # Where the polish is cheap, also those that only add a decision: the freedom that it brings may pay.
    is_longer = leap.count > before.count and leap.phase_count > before.phase_count
    is_freer = search.least_weight == 1 and is_longer and ratio > CHALLENGER_RATIOS[1] * search.best_ratio
    if ((is_rebuilt and is_near) or is_freer) and search.ratio > CHALLENGER_RATIOS[1] * search.best_ratio:
        search.challengers += 1
        slot = (
            search.challengers - 1 if search.challengers <= CHALLENGERS else below(search, search.challengers)
        )
        if slot < CHALLENGERS:
            copy_requests(leap, elites[slot, 0])


def choose_niche(search: Search, elites: Elites) -> tuple[int, int]:
    """A lag and a size. The size is 0 if the lag drawn has no elite."""
    choice = uniform(search)
    if choice < FOCUS_SHARE:
        lag, size = search.parent_lag, search.parent_size
        while size > 0 and elites[lag, size].count == 0:
            size -= 1
        return lag, size
    # Small elites are the purest, and grow best. So all sizes that beat the smaller ones are equally likely.
    any_lag, least_lag = choice < FOCUS_SHARE + FRONT_SHARE, below(search, search.top_lag + 1)
    takes_best, chosen, filled, bar = uniform(search) < BEST_SHARE, (0, 0), 0, 0.0
    for size in range(1, search.size_limit + 1):
        lag = search.best_lags[size] if any_lag else least_lag
        while not any_lag and lag + 2 <= search.top_lag and elites[lag, size].count == 0:
            lag += 2
        if elites[lag, size].count and elites[lag, size].ratio > bar:
            filled, bar = filled + 1, elites[lag, size].ratio * (1 + GAIN_FOR_A_REQUEST)
            if takes_best or below(search, filled) == 0:
                chosen = (lag, size)
    return chosen
