"""The annealer's main loop. It takes a parent, leaps by a change of structure, and anneals from there."""

import math
from typing import Any

from adversary.engine.annealing import moves
from adversary.engine.annealing.chance import fraction, uniform
from adversary.engine.annealing.editing import copy_requests, first_time, fit_limits, normalise
from adversary.engine.annealing.elites import choose_niche, offer, offer_challenger
from adversary.engine.annealing.records import Candidate, Elites, Search
from adversary.engine.annealing.scoring import lag_of
from adversary.engine.annealing.structure_moves import draw_at_random
from adversary.engine.archive import GAIN_FOR_A_REQUEST
from adversary.engine.limits import MAX_RUN_PLANNING, MAX_RUN_STEPS
from solvers.jit.algorithm import DONE
from solvers.jit.intrinsics import call_address
from solvers.simulation.schedules import MAX_PLANNING_STEPS

# What the next candidate is. The first three are written into the proposal from outside.
PROBE, GIVEN, POLISHED, PARENT, LEAP, STEP = range(6)

RESTART_SHARE = 0.05
LEAP_SHARE = 0.7
LEAP_TRIES = 80
PERSISTENCE = 0.55
HOLDING_SHARE = 0.7
# The share of lines of descent that may gain only a few requests. Small instances are quick, and pure.
SLOW_GROWTH_SHARE = 0.6
# In units of the heat. Without it, walks fill up with requests that do nothing.
PRICE_OF_A_REQUEST = 0.7
# A walk cools by this factor from its first step to its last.
COOLING = 1e-4
# Work is counted in looks at a request; this much goes into making a candidate, and into a step of a plan.
WORK_OF_A_MOVE, WORK_OF_PLANNING = 150, 50


def advance(searches: Any, candidates: Any, elites: Elites, work: int) -> bool:
    """Try candidates for so much work. False if the algorithm fails on one, which stays in the proposal."""
    search = searches[0]
    goal = search.work + work
    while search.work < goal:
        current, proposal = candidates[search.current], candidates[1 - search.current]
        search.work += WORK_OF_A_MOVE
        if search.stage > POLISHED:
            _propose(search, proposal, current, elites)
        if search.stage > GIVEN and not fit_limits(search, proposal):
            continue
        proposal.planning_limit = MAX_RUN_PLANNING if search.stage > GIVEN else MAX_PLANNING_STEPS
        outcome = call_address(search.play, proposal)
        search.work += WORK_OF_PLANNING * proposal.planning
        if proposal.planning > proposal.planning_limit:
            continue
        if outcome != DONE:
            return False
        search.candidates += 1
        search.work += proposal.steps * proposal.count
        if proposal.phase_count == 0:  # an algorithm need not mark its decisions
            proposal.phase_starts[0], proposal.phase_count = first_time(proposal), 1
        call_address(search.price_online, proposal)
        if search.stage == GIVEN or (search.stage > GIVEN and proposal.steps <= MAX_RUN_STEPS):
            _judge(search, proposal, current, elites)
    return True


def _propose(search: Search, proposal: Candidate, current: Candidate, elites: Elites) -> None:
    if search.steps_left <= 0:
        # A line of descent may go on although it leads no niche, and so get past elites that cannot grow.
        if search.stage == STEP and uniform(search) < PERSISTENCE:
            _start_leaping(search)
        else:
            search.stage = PARENT
    search.steps_left -= 1
    if search.stage == PARENT:
        _take_parent(search, proposal, elites)
        return
    copy_requests(current, proposal)
    search.heat *= search.cooling
    kind = moves.STRUCTURE if uniform(search) < search.structure_share else moves.NUMBERS
    kind = moves.LEAP if search.stage == LEAP else kind
    while True:
        moves.mutate(search, kind, proposal, current)
        if search.stage == LEAP or uniform(search) > 0.2:
            return
        kind = moves.NUMBERS


def _start_leaping(search: Search) -> None:
    search.stage, search.steps_left = LEAP, 1 + int(LEAP_TRIES * uniform(search))


def _start_walking(search: Search) -> None:
    search.stage, search.steps_left = STEP, 2 + int(search.walk_length * fraction(search, -0.5, 0.5))
    # Some walks keep their requests, since a new one may do nothing until the numbers fit.
    search.structure_share = max(0.0, 0.5 * uniform(search) - 0.2)
    search.heat = search.temperature * fraction(search, -1.0, 1.0)
    search.cooling = COOLING ** (1 / search.steps_left)


def _take_parent(search: Search, proposal: Candidate, elites: Elites) -> None:
    lag, size = choose_niche(search, elites)
    search.max_requests = search.size_limit
    if uniform(search) < (SLOW_GROWTH_SHARE if size > 2 else 0.9):  # so few make no pattern to repeat
        search.max_requests = min(search.size_limit, max(3, size + 1 + int(2.5 * uniform(search))))
    if size == 0 or uniform(search) < RESTART_SHARE:
        draw_at_random(search, proposal)
        return
    copy_requests(elites[lag, size], proposal)
    if uniform(search) < 0.5:  # keeps the scale from drifting to its limit, unless the algorithm minds
        normalise(search, proposal, first_time(proposal))


def _judge(search: Search, proposal: Candidate, current: Candidate, elites: Elites) -> None:
    """Offer the proposal to its niche, and make it the current candidate if the stage accepts it."""
    call_address(search.price_offline, proposal)
    ratio = proposal.online_cost / proposal.offline_cost if proposal.offline_cost > 0 else 1.0
    if not math.isfinite(ratio):
        return
    lag = lag_of(search, proposal)
    offer(search, elites, proposal, ratio, lag)
    further = lag // 2 - search.least_lag // 2
    if search.stage == STEP:
        # Holding the lag keeps a walk from sliding back to the niche that is easiest to climb.
        if further < 0 or (search.holds_parity and (lag - search.least_lag) % 2):
            return
        # A few requests that are kept also keep their run's length, or they would jump to an easy plateau.
        if search.structure_share == 0 and current.count <= 6 and proposal.steps != current.steps:
            return
        price = (GAIN_FOR_A_REQUEST + PRICE_OF_A_REQUEST * search.heat) * (proposal.count - current.count)
        if ratio / search.ratio - 1 - price < -search.heat * uniform(search):
            return
    else:
        if search.stage == LEAP:
            offer_challenger(search, elites, proposal, current, ratio)
            # Most leaps break what made the parent bad, so try several before walking on from one.
            if search.steps_left > 0 and ratio < search.ratio * (0.8 if further > 0 else 1.001):
                return
        if search.stage == PARENT and uniform(search) < LEAP_SHARE:
            _start_leaping(search)
        else:
            _start_walking(search)
        search.least_lag, search.holds_parity = lag, uniform(search) < HOLDING_SHARE
    search.current, search.ratio = 1 - search.current, ratio
