"""The annealer's own archive: it takes in every candidate that leads its niche, and supplies the parents."""

from adversary.engine.annealing.chance import below, uniform
from adversary.engine.annealing.editing import copy_requests
from adversary.engine.annealing.records import Candidate, Elites, Search
from adversary.engine.archive import GAIN_FOR_A_REQUEST, LEAST_GAIN

FOCUS_SHARE = 0.15


def offer(search: Search, elites: Elites, played: Candidate, ratio: float, lag: int) -> None:
    elite = elites[lag, played.count]
    if ratio <= elite.bar:
        return
    copy_requests(played, elite)
    elite.ratio, elite.bar, elite.improved = ratio, ratio * (1 + LEAST_GAIN), 1
    search.top_lag, search.best_ratio = max(search.top_lag, lag), max(search.best_ratio, ratio)
    if ratio >= elites[search.best_lags[played.count], played.count].ratio:
        search.best_lags[played.count] = lag
    bar = ratio * (1 + GAIN_FOR_A_REQUEST)
    for less in range(0 if search.knobs[10] else lag, lag + 1):
        for size in range(played.count + (less == lag), search.size_limit + 1):
            beaten = elites[less, size]
            if beaten.bar < bar:
                beaten.bar, beaten.count = bar, 0


def offer_challenger(search: Search, elites: Elites, leap: Candidate, ratio: float) -> None:
    """Keep, at random, one of the leaps that cost the best instance a little. The polish may win it back."""
    if search.ratio >= 0.999 * search.best_ratio and search.knobs[9] < ratio / search.best_ratio < 0.998:
        search.challengers += 1
        if below(search, search.challengers) == 0:
            copy_requests(leap, elites[0, 0])


def choose_niche(search: Search, elites: Elites) -> tuple[int, int]:
    """A lag and a size. The size is 0 if the lag drawn has no elite."""
    choice = uniform(search)
    if choice < FOCUS_SHARE:
        lag, size = search.parent_lag, search.parent_size
        while size > 0 and elites[lag, size].count == 0:
            size -= 1
        return lag, size
    # Either the elites of one lag, or the best of each size. Of these, those that no smaller one beats.
    any_lag, one_lag = choice < FOCUS_SHARE + search.knobs[2], below(search, search.top_lag + 1)
    best = uniform(search) < search.knobs[4]
    chosen, filled, bar = (0, 0), 0, 0.0
    for size in range(1, search.size_limit + 1):
        lag = search.best_lags[size] if any_lag else one_lag
        while not any_lag and search.knobs[10] and lag < search.top_lag and not elites[lag, size].count:
            lag += 1
        if elites[lag, size].count and elites[lag, size].ratio > bar:
            filled, bar = filled + 1, elites[lag, size].ratio * (1 + GAIN_FOR_A_REQUEST)
            if best or below(search, filled) == 0:
                chosen = (lag, size)
    return chosen
