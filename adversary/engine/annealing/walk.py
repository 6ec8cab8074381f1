"""The burst's main loop. It takes a parent, leaps by a change of structure, and anneals from there."""

import math
from typing import Any

from adversary.engine.annealing.chance import fraction, uniform
from adversary.engine.annealing.editing import copy_requests, first_time, fit_limits, rescale
from adversary.engine.annealing.elites import choose_niche, offer
from adversary.engine.annealing.number_moves import change_numbers
from adversary.engine.annealing.phase_moves import shift_phases, splice
from adversary.engine.annealing.records import Burst, Candidate, Elites
from adversary.engine.annealing.scoring import lag_of, ratio_of
from adversary.engine.annealing.structure_moves import change_structure, draw_at_random, prune
from adversary.engine.archive import GAIN_FOR_A_REQUEST
from adversary.engine.limits import MAX_RUN_STEPS
from solvers.jit.algorithm import DONE
from solvers.jit.intrinsics import call_address

# What the next candidate is. The first two are written into the proposal from outside.
GIVEN, POLISHED, PARENT, LEAP, STEP = range(5)

RESTART_SHARE = 0.05
LEAP_SHARE = 0.7
LEAP_TRIES = 30
# A walk cools by this factor from its first step to its last.
COOLING = 1e-4
# Work is counted in looks at a request; this much of it goes into making a candidate.
WORK_OF_A_MOVE = 60


def advance(bursts: Any, states: Any, elites: Elites, work: int) -> bool:
    """Try candidates for so much work. False if the algorithm fails on one, which stays in the proposal."""
    burst = bursts[0]
    goal = burst.work + work
    while burst.work < goal:
        current, proposal = states[burst.current], states[1 - burst.current]
        burst.work += WORK_OF_A_MOVE
        if not _propose(burst, proposal, current, elites):
            continue
        if call_address(burst.address, proposal) != DONE:
            return False
        burst.candidates += 1
        burst.work += proposal.steps * proposal.count
        if proposal.phase_count == 0:  # an algorithm need not mark its decisions
            proposal.phase_starts[0], proposal.phase_count = first_time(proposal), 1
        if proposal.steps <= MAX_RUN_STEPS or burst.stage == GIVEN:
            _judge(burst, proposal, current, elites)
    return True


def _propose(burst: Burst, proposal: Candidate, current: Candidate, elites: Elites) -> bool:
    if burst.stage <= POLISHED:
        return bool(burst.stage == GIVEN) or fit_limits(burst, proposal)
    if burst.steps_left <= 0:
        _next_stage(burst)
    burst.steps_left -= 1
    if burst.stage == PARENT:
        _take_parent(burst, proposal, elites)
    elif burst.stage == LEAP:
        _leap(burst, proposal, current, elites)
    else:
        _step(burst, proposal, current)
    return fit_limits(burst, proposal)


def _next_stage(burst: Burst) -> None:
    if burst.stage == STEP and uniform(burst) < burst.persistence:
        # A line of descent may go on although it leads no niche, and so get past elites that cannot grow.
        _start_leaping(burst)
    else:
        burst.stage = PARENT


def _start_leaping(burst: Burst) -> None:
    burst.stage, burst.steps_left = LEAP, 1 + int(LEAP_TRIES * uniform(burst))


def _start_walking(burst: Burst) -> None:
    burst.stage, burst.steps_left = STEP, 2 + int(burst.walk_length * fraction(burst, -0.5, 0.5))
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
    copy_requests(current, proposal)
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


def _step(burst: Burst, proposal: Candidate, current: Candidate) -> None:
    copy_requests(current, proposal)
    burst.heat *= burst.cooling
    if uniform(burst) < burst.structure_share:
        change_structure(burst, proposal, current)
    else:
        change_numbers(burst, proposal)
    while uniform(burst) < 0.2:
        change_numbers(burst, proposal)


def _judge(burst: Burst, proposal: Candidate, current: Candidate, elites: Elites) -> None:
    """Offer the proposal to its niche, and make it the current candidate if the stage accepts it."""
    ratio = ratio_of(proposal)
    if not math.isfinite(ratio):
        return
    lag = lag_of(proposal) if burst.use_niches else 0
    offer(burst, elites, proposal, ratio, lag)
    if burst.stage == STEP:
        # Holding the lag keeps a walk from sliding back to the niche that is easiest to climb.
        gain = ratio / burst.ratio - 1 - GAIN_FOR_A_REQUEST * (proposal.count - current.count)
        if lag < burst.least_lag or gain < -burst.heat * uniform(burst):
            return
    else:
        # Most leaps break what made the parent bad, so try several before walking on from one.
        promising = lag > burst.least_lag and ratio >= 0.8 * burst.ratio
        if burst.stage == LEAP and burst.steps_left > 0 and not promising:
            return
        if burst.stage == PARENT and uniform(burst) < LEAP_SHARE:
            _start_leaping(burst)
        else:
            _start_walking(burst)
        burst.least_lag = lag
    burst.current, burst.ratio = 1 - burst.current, ratio
