"""The burst's own archive: it takes in every candidate that leads its niche, and supplies the parents."""

from adversary.engine.annealing.chance import below, uniform
from adversary.engine.annealing.editing import copy_requests
from adversary.engine.annealing.records import Burst, Candidate, Elites
from adversary.engine.archive import GAIN_FOR_A_REQUEST, LEAST_GAIN

FOCUS_SHARE = 0.3


def offer(burst: Burst, elites: Elites, played: Candidate, ratio: float, lag: int) -> None:
    elite = elites[lag, played.count]
    if ratio <= elite.bar:
        return
    copy_requests(played, elite)
    elite.ratio, elite.bar, elite.improved = ratio, ratio * (1 + LEAST_GAIN), 1
    burst.top_lag = max(burst.top_lag, lag)
    bar = ratio * (1 + GAIN_FOR_A_REQUEST)
    for size in range(played.count + 1, burst.max_requests + 1):
        larger = elites[lag, size]
        if larger.bar < bar:
            larger.bar, larger.count = bar, 0


def choose_niche(burst: Burst, elites: Elites) -> tuple[int, int]:
    """A lag and a size. The size is 0 if the lag drawn has no elite."""
    if uniform(burst) < FOCUS_SHARE:
        lag, size = burst.parent_lag, burst.parent_size
        while size > 0 and elites[lag, size].count == 0:
            size -= 1
        return lag, size
    lag = below(burst, burst.top_lag + 1)
    # The smallest elite is the purest, and the largest is the best.
    choice = uniform(burst)
    chosen = filled = 0
    for size in range(1, burst.max_requests + 1):
        if elites[lag, size].count:
            filled += 1
            if filled == 1 or choice < 0.25 or below(burst, filled) == 0:
                chosen = size
    return lag, chosen
