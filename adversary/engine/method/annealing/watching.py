"""An adversary that watches the server: it releases a request just after the algorithm has committed itself.

Many worst cases need several such releases. Any change to an earlier request moves the decisions, and so
breaks the case unless the releases move along.
"""

import math

from adversary.engine.method.annealing.records import Candidate, Search
from adversary.engine.method.annealing.scoring import play
from adversary.engine.method.limits import MAX_RUN_PLANNING
from solvers.jit.algorithm import DONE

# A factor so far from 1 that floats and exact numbers agree on which came first.
_JUST_AFTER = 1 + 1e-8


def follow_decisions(search: Search, candidate: Candidate, seen: Candidate, earlier: Candidate) -> None:
    """A release near a decision of the run `seen` goes to just after it, and a later one stays later.

    The algorithm is online, so a run on the `earlier` requests alone shows when it now makes that decision.
    """
    follows, reach = candidate.due, search.tactics.watch_reach  # infinity once a release is in its place
    for index in range(candidate.count):
        follows[index] = math.inf
        for phase in range(seen.phase_count):
            if seen.phase_starts[phase] < (1 + reach) * candidate.requests[index].release and _is_own(
                seen, phase
            ):
                follows[index] = seen.phase_starts[phase]
    before = after = 0.0  # the last decision's old time, and its new one
    while True:
        time, earlier.count = math.inf, 0
        for index in range(candidate.count):
            time = min(time, follows[index])
            if follows[index] == math.inf:
                earlier.requests[earlier.count] = candidate.requests[index]
                earlier.count += 1
        if time == math.inf or earlier.count == 0 or play(search, earlier, MAX_RUN_PLANNING) != DONE:
            return
        before, after = time, _nearest_decision(earlier, after, after + time - before)
        for index in range(candidate.count):
            request = candidate.requests[index]
            if follows[index] == time:
                is_near, follows[index] = request.release < (1 + reach) * time, math.inf
                request.release = max(after * _JUST_AFTER, 0.0 if is_near else request.release)


def own_decisions(played: Candidate) -> int:
    """How many the algorithm makes. Arriving at a pickup does not count, or every new ride would add one."""
    count = 0
    for phase in range(played.phase_count):
        is_arrival = False
        if played.seats and phase and played.phase_positions[phase] != played.phase_positions[phase - 1]:
            for index in range(played.count):
                is_arrival = is_arrival or played.pickups[index] == played.phase_starts[phase]
        count += _is_own(played, phase) and not is_arrival
    return count


def _nearest_decision(played: Candidate, after: float, time: float) -> float:
    """The end of the run counts as one."""
    nearest: float = played.end
    for phase in range(played.phase_count):
        start = played.phase_starts[phase]
        if start > after and abs(start - time) < abs(nearest - time) and _is_own(played, phase):
            nearest = start
    return nearest


def _is_own(played: Candidate, phase: int) -> bool:
    """Whether the algorithm makes that decision by itself, and not on hearing of a request."""
    for index in range(played.count):
        if played.requests[index].release == played.phase_starts[phase]:
            return False
    return bool(played.phase_starts[phase] > 0)
