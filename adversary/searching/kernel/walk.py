"""The burst's main loop: short annealing walks, each from an elite that a structural move may have changed."""

import math
from typing import Any

from adversary.searching.archive import GAIN_FOR_A_REQUEST
from adversary.searching.kernel.chance import fraction, uniform
from adversary.searching.kernel.editing import copy_requests, first_time, fit_limits, rescale
from adversary.searching.kernel.elites import choose_niche, offer
from adversary.searching.kernel.number_moves import change_numbers
from adversary.searching.kernel.phase_moves import shift_phases, splice
from adversary.searching.kernel.records import Burst, Candidate, Elites
from adversary.searching.kernel.scoring import lag_of, ratio_of
from adversary.searching.kernel.structure_moves import change_structure, draw_at_random, prune
from solvers.compiled.algorithm import DONE
from solvers.compiled.intrinsics import call_address

# What the next candidate is.
GIVEN, POLISHED, PARENT, LEAP, STEP = range(5)

RESTART_SHARE = 0.05
LEAP_SHARE = 0.7
LEAP_TRIES = 12
# A walk cools by this factor from its first step to its last.
COOLING = 1e-4
# Work is counted in looks at a request; this much of it goes into making a candidate.
WORK_OF_A_MOVE = 60


def advance(bursts: Any, states: Any, elites: Elites, count: int) -> bool:
    """Try `count` candidates. False if the algorithm fails on one, which is then the state not current."""
    burst = bursts[0]
    for _ in range(count):
        current, proposal = states[burst.current], states[1 - burst.current]
        if not _propose(burst, proposal, current, elites):
            continue
        if call_address(burst.address, proposal) != DONE:
            return False
        burst.candidates += 1
        burst.work += WORK_OF_A_MOVE + proposal.steps * proposal.count
        if proposal.phase_count == 0:  # an algorithm need not mark its decisions
            proposal.phase_starts[0], proposal.phase_count = first_time(proposal), 1
        _judge(burst, proposal, current, elites)
    return True


def _propose(burst: Burst, proposal: Candidate, current: Candidate, elites: Elites) -> bool:
    if burst.stage == GIVEN:
        return True
    if burst.stage == POLISHED:
        return fit_limits(burst, proposal)
    if burst.steps_left <= 0:
        burst.stage = PARENT if burst.stage != LEAP else STEP
        _start_cooling(burst)
    burst.steps_left -= 1
    if burst.stage == PARENT:
        _take_parent(burst, proposal, elites)
    elif burst.stage == LEAP:
        copy_requests(current, proposal)
        _leap(burst, proposal, current, elites)
    else:
        copy_requests(current, proposal)
        if uniform(burst) < burst.structure_share:
            change_structure(burst, proposal, current)
        else:
            change_numbers(burst, proposal, current)
        while uniform(burst) < 0.2:
            change_numbers(burst, proposal, current)
    return fit_limits(burst, proposal)


def _start_cooling(burst: Burst) -> None:
    burst.steps_left = 2 + int(burst.walk_length * fraction(burst, -0.5, 0.5))
    burst.heat = burst.temperature * fraction(burst, -1.0, 1.0)
    burst.cooling = COOLING ** (1 / burst.steps_left)


def _take_parent(burst: Burst, proposal: Candidate, elites: Elites) -> None:
    lag, size = choose_niche(burst, elites)
    if size == 0 or uniform(burst) < RESTART_SHARE:
        draw_at_random(burst, proposal)
        return
    copy_requests(elites[lag, size], proposal)
    if uniform(burst) < 0.5:  # keeps the scale from drifting to its limit, unless the algorithm minds
        rescale(proposal, first_time(proposal))


def _leap(burst: Burst, proposal: Candidate, current: Candidate, elites: Elites) -> None:
    choice = uniform(burst)
    if choice < 0.6 and burst.use_phases:
        if proposal.count >= burst.max_requests:
            prune(burst, proposal)
        shift_phases(burst, proposal, current)
    elif 0.6 <= choice < 0.75 and burst.use_splice:
        lag, size = choose_niche(burst, elites)
        if size:
            splice(burst, proposal, current, elites[lag, size])
    else:
        change_structure(burst, proposal, current)


def _judge(burst: Burst, proposal: Candidate, current: Candidate, elites: Elites) -> None:
    ratio = ratio_of(proposal)
    if not math.isfinite(ratio):
        return
    lag = lag_of(proposal) if burst.use_niches else 0
    offer(burst, elites, proposal, ratio, lag)
    if burst.stage == STEP:
        # Holding the lag keeps a walk from sliding back to the niche that is easiest to climb.
        gain = ratio / burst.ratio - 1 - GAIN_FOR_A_REQUEST * (proposal.count - current.count)
        if lag < burst.least_lag or gain < -burst.heat * uniform(burst):
            burst.heat *= burst.cooling
            return
        burst.heat *= burst.cooling
    elif burst.stage == LEAP:
        # Most leaps break what made the parent bad, so try several before walking on from one.
        if burst.steps_left > 0 and (lag <= burst.least_lag or ratio < 0.8 * burst.ratio):
            return
        burst.stage, burst.least_lag = STEP, lag
        _start_cooling(burst)
    else:
        burst.stage, burst.least_lag = STEP, lag
        if uniform(burst) < LEAP_SHARE:
            burst.stage, burst.steps_left = LEAP, 1 + int(LEAP_TRIES * uniform(burst))
    burst.current, burst.ratio = 1 - burst.current, ratio
