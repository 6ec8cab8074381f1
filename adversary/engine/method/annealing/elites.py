"""The annealer's own archive: it takes in every candidate that leads its niche, and supplies the parents."""

from adversary.engine.method.annealing.chance import below, happens
from adversary.engine.method.annealing.editing import copy_requests
from adversary.engine.method.annealing.records import Candidate, Elites, Search
from adversary.engine.method.archive import GAIN_FOR_A_REQUEST, LEAST_GAIN, least_rival
from adversary.engine.method.limits import NO_LEGS


def offer(search: Search, elites: Elites, played: Candidate) -> None:
    """Keeps to the rule of `Archive`."""
    ratio, lag = played.ratio, played.lag
    elite = elites[lag, played.count]
    if ratio <= elite.bar:
        return
    copy_requests(played, elite)
    elite.ratio, elite.bar, elite.improved = ratio, ratio * (1 + LEAST_GAIN), 1
    search.top_lag, search.best_ratio = max(search.top_lag, lag), max(search.best_ratio, ratio)
    if ratio >= elites[search.best_lags[played.count], played.count].ratio:
        search.best_lags[played.count] = lag
    bar = ratio * (1 + GAIN_FOR_A_REQUEST)
    for less in range(least_rival(lag), lag + 1, 2):
        for size in range(played.count + (less == lag), search.size_limit + 1):
            beaten = elites[less, size]
            if beaten.bar < bar:
                beaten.bar, beaten.count = bar, 0


def choose_niche(search: Search, elites: Elites) -> tuple[int, int]:
    """A parent's lag and size. The size is 0 if the lag drawn has no elite."""
    tactics, first_lag = search.tactics, NO_LEGS * search.counts_legs
    aim = search.parent_lag if happens(search, tactics.focus_share) else -1
    least_lag = first_lag + below(search, search.top_lag + 1 - first_lag) if aim < 0 else aim
    any_lag = aim < 0 and happens(search, tactics.front_share)
    # Small elites are the purest, and the quickest. So of all that clearly beat the smaller ones, it takes
    # the size that has had the least work.
    takes_best, chosen, bar = happens(search, tactics.best_share), (0, 0), 0.0
    for size in range(1, search.size_limit + 1):
        lag = search.best_lags[size] if any_lag else least_lag
        while not any_lag and lag + 2 <= min(search.top_lag, NO_LEGS - 1) and elites[lag, size].count == 0:
            lag += 2
        if elites[lag, size].count and elites[lag, size].ratio > bar:
            bar = elites[lag, size].ratio * (1 + (GAIN_FOR_A_REQUEST if takes_best else tactics.size_gain))
            if takes_best or chosen[1] == 0 or search.work_by_size[size] < search.work_by_size[chosen[1]]:
                chosen = (lag, size)
    return chosen
