"""The annealer's compiled loops: descents, hops, and the leaps and walks of which they are made.

Two candidates take turns: one is the `current` instance, and the next proposal is written into the other.
Every candidate that gets a ratio is offered to the elites. Once the search is `halted`, nothing more is
proposed. If that is because the algorithm has `failed`, the instance stays in the proposal.
"""

import math
from typing import Any

from adversary.engine.method.annealing import moves
from adversary.engine.method.annealing.chance import below, fraction, happens, mostly, rarely, uniform
from adversary.engine.method.annealing.editing import copy_requests, first_time, fit_limits, normalise
from adversary.engine.method.annealing.elites import choose_niche, offer
from adversary.engine.method.annealing.records import Candidate, Elites, Search
from adversary.engine.method.annealing.scoring import lag_of, play
from adversary.engine.method.annealing.structure_moves import draw_at_random
from adversary.engine.method.annealing.watching import follow_decisions, own_decisions
from adversary.engine.method.limits import ENDLESS_RATIO, MAX_RUN_PLANNING, MAX_RUN_STEPS
from solvers.jit.algorithm import DONE, FAILED
from solvers.jit.intrinsics import call_address
from solvers.jit.judges import REFUSED
from solvers.simulation.schedules import MAX_PLANNING_STEPS

# The jobs. From HOP on, the caller has written an instance into the proposal. GIVEN and PROBE take it as it
# is, even beyond the search's limits, and PROBE wants only its online cost.
DESCEND, SCRATCH, HOP, POLISHED, GIVEN, PROBE = range(6)
WORK_OF_A_MOVE = 150
_DRAWS = 2_000


def advance(searches: Any, candidates: Any, elites: Elites) -> None:
    """Do the search's `job`. Descents go on until its work has reached the `goal`."""
    search = searches[0]
    while True:
        proposal = candidates[1 - search.current]
        search.max_requests, search.watches = search.size_limit, False
        grows_freely = search.free_work <= 0
        if search.job == DESCEND:
            _take_parent(search, proposal, elites, grows_freely)
        elif search.job == SCRATCH:
            _draw_admitted(search, proposal)
        if search.job != DESCEND:
            search.max_requests = min(search.size_limit, proposal.count + (3 if search.job == HOP else 1))
        work, size = search.work, proposal.count
        if _score(search, proposal, elites):
            search.current = 1 - search.current
            if search.job < POLISHED:
                _go_on(search, candidates, elites)
        if search.job == DESCEND:
            search.work_by_size[size] += search.work - work
            search.free_work += (search.work - work) * (grows_freely - search.tactics.free_share)
        if search.job != DESCEND or _must_stop(search):
            return


def _draw_admitted(search: Search, proposal: Candidate) -> None:
    """A restriction may refuse nearly all random instances. Past so many draws, the last one stays."""
    draw_at_random(search, proposal)
    for _ in range(_DRAWS if search.admits else 0):
        if fit_limits(search, proposal) and call_address(search.admits, proposal) != REFUSED:
            return
        search.work += WORK_OF_A_MOVE
        draw_at_random(search, proposal)


def _must_stop(search: Search) -> bool:
    return bool(search.halted or search.work >= search.goal)


def _take_parent(search: Search, proposal: Candidate, elites: Elites, grows_freely: bool) -> None:
    lag, size = choose_niche(search, elites)
    if not grows_freely:
        search.max_requests = min(search.size_limit, max(2, size) + 1 + below(search, 3))
    if size == 0:
        draw_at_random(search, proposal)
        return
    copy_requests(elites[lag, size], proposal)
    if (
        below(search, 2) and search.scales
    ):  # keeps the scale from drifting to its limit, unless the algorithm minds
        normalise(search, proposal, first_time(proposal))


def _go_on(search: Search, candidates: Any, elites: Elites) -> None:
    """Leap and walk from the current instance."""
    tactics = search.tactics
    search.watches = search.counts_legs and happens(search, tactics.watch_share)
    search.heat = search.temperature * fraction(search, -1.0, 1.0)
    steps, cooling = search.walk_length * fraction(search, -0.5, 0.5), tactics.cooling
    # Half of the walks keep their requests, since a new one may do nothing until the numbers fit.
    structure_share = tactics.structure_share * uniform(search) * below(search, 2)
    if search.job == HOP:
        search.heat, steps, structure_share = tactics.hop_heat, tactics.hop_steps, 0.0
    elif search.job == SCRATCH:
        search.heat, steps, cooling = tactics.scratch_heat, tactics.scratch_steps, tactics.scratch_cooling
        structure_share = tactics.structure_share
    if search.job == HOP or (search.job == DESCEND and mostly(search)):
        _leap(search, candidates, elites)
    _walk(search, candidates, elites, 1 + int(steps), cooling, structure_share)


def _leap(search: Search, candidates: Any, elites: Elites) -> None:
    """Most leaps break what made the instance bad, or change nothing, so several are tried.

    It takes the first that gains, or else the last. A hop also takes a loss for a different run, since the
    polish may win it back.
    """
    tactics, is_hop = search.tactics, search.job == HOP
    loss = tactics.leap_loss * uniform(search)
    tries = int(tactics.leap_tries) if is_hop else 1 + below(search, int(tactics.leap_tries))
    for left in range(tries - 1, -1, -1):
        if not _propose(search, candidates, elites, moves.LEAP):
            continue
        current, proposal = candidates[search.current], candidates[1 - search.current]
        gain = proposal.ratio / current.ratio - 1
        is_worth_a_loss = is_hop and gain > -loss and _is_new_run(search, proposal, current)
        if left == 0 or gain > tactics.clear_rise / 2 or is_worth_a_loss:
            search.current = 1 - search.current
            return


def _is_new_run(search: Search, played: Candidate, before: Candidate) -> bool:
    is_changed = abs(played.online_cost / before.online_cost - 1) > search.tactics.least_change
    return bool(
        played.count >= before.count and (is_changed or own_decisions(played) > own_decisions(before))
    )


def _walk(
    search: Search, candidates: Any, elites: Elites, steps: int, cooling: float, structure_share: float
) -> None:
    """Simulated annealing, in which a step may lose a random share of the heat."""
    factor, restructuring = cooling ** (1 / steps), moves.TRADE if search.job == SCRATCH else moves.STRUCTURE
    for _ in range(steps):
        search.heat *= factor
        kind = restructuring if happens(search, structure_share) else moves.NUMBERS
        if _propose(search, candidates, elites, kind):
            gain = candidates[1 - search.current].ratio / candidates[search.current].ratio - 1
            if gain >= -search.heat * uniform(search):
                search.current = 1 - search.current


def _propose(search: Search, candidates: Any, elites: Elites, kind: int) -> bool:
    """Make a move of that kind from the current instance, and score the result."""
    if _must_stop(search):
        return False
    current, proposal = candidates[search.current], candidates[1 - search.current]
    copy_requests(current, proposal)
    while True:
        moves.mutate(search, kind, proposal, current)
        if kind == moves.LEAP or not rarely(search):
            break
        kind = moves.NUMBERS
    if search.watches and proposal.count <= search.tactics.watched_size and fit_limits(search, proposal):
        follow_decisions(search, proposal, current, candidates[2])
    return _score(search, proposal, elites)


def _score(search: Search, proposal: Candidate, elites: Elites) -> bool:
    """Play the proposal, and give it a ratio and a lag. False if it gets none."""
    is_limited = search.job < GIVEN
    search.work += WORK_OF_A_MOVE
    if is_limited and not fit_limits(search, proposal):
        return False
    if is_limited and search.admits and not _is_done(search, call_address(search.admits, proposal)):
        return False
    outcome = play(search, proposal, MAX_RUN_PLANNING if is_limited else MAX_PLANNING_STEPS)
    if proposal.planning > proposal.planning_limit or not _is_done(search, outcome):
        return False
    search.candidates += 1
    if proposal.phase_count == 0:  # an algorithm need not mark its decisions
        proposal.phase_starts[0], proposal.phase_count = first_time(proposal), 1
    if search.price_online and not _is_done(search, call_address(search.price_online, proposal)):
        return False
    if search.job == PROBE or (is_limited and proposal.steps > MAX_RUN_STEPS):
        return False
    if call_address(search.price_offline, proposal) != DONE:
        return False
    if proposal.offline_cost > 0:
        ratio = proposal.online_cost / proposal.offline_cost
    else:
        ratio = ENDLESS_RATIO if proposal.online_cost > 0 else 1.0
    if not 0 < ratio < math.inf:
        return False
    proposal.ratio, proposal.lag = ratio, lag_of(search, proposal)
    offer(search, elites, proposal)
    return True


def _is_done(search: Search, outcome: int) -> bool:
    """A user's code that has failed halts the search."""
    if outcome == FAILED:
        search.failed = search.halted = True
    return outcome == DONE
