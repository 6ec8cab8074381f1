"""Each rule of the search on a small case that needs it: once with the rule, and once without."""

import functools
import time

import pytest

from adversary.engine.method.annealing.annealer import Annealer
from adversary.engine.method.annealing.moves import MOVES
from adversary.engine.method.annealing.walk import POLISHED
from adversary.engine.method.polish.climbing import polish
from adversary.engine.method.tactics import Tactics
from adversary.engine.method.tasks import RESTART, Settings, TrialTask
from adversary.engine.method.trial import run_trial
from adversary.plugins.resolve import resolve_algorithm

REROUTE, REOPT = resolve_algorithm("reroute"), resolve_algorithm("reopt")
LAZY = resolve_algorithm("lazy", {"alpha": "0.8"}, {"half_line": True})
# Its ratio is 2.586. One more request gives 8/3, but only once all other numbers have changed.
FOUR_RIDES = ((0, 0.40000001, 1, 0), (0, 0, 1, 0.5), (0.94, 0.78, 1, 1), (1, 1.1201, 1, 1))
# That instance with 8/3. Three of its releases come just after a decision.
FIVE_RIDES = ((0, 0.80001, 1, 0), (0, 0, 1, 0.5), (0.5001, 0.80001, 1, 1), (1, 1.80001, 1, 1), (1, 0, 1, 1))


def annealer(algorithm, size, moves=MOVES, seed=0, starts=(), **tactics):
    return Annealer(TrialTask(algorithm, seed, size, starts=starts, tactics=Tactics(**tactics)), moves)


def polished(judge, algorithm, rows, stops, **tactics):
    ratios = []

    def score(proposal):
        ratios.append(judge.offer(proposal, stops, POLISHED))
        return ratios[-1]

    polish(rows, stops, algorithm, score, tactics=Tactics(**tactics))
    return max(ratios)


def only(*names):
    return [move for move in MOVES if move.change.__name__ in names]


def test_niches_by_delay_let_a_chain_outgrow_the_plateau():
    def best(**tactics):
        search = annealer(REROUTE, 24, **tactics)
        search.descend(5)
        return search.best_ratio

    assert best(delay_base=1e99) < 5.1456 < 5.16 < best()


def test_niches_by_legs_keep_a_longer_route_beside_a_better_ratio():
    rough = (*FIVE_RIDES[:3], (1, 1.9, 1, 1), FIVE_RIDES[4])

    def sizes(**tactics):
        return [
            len(elite.rows) for elite in annealer(LAZY, 6, starts=(FOUR_RIDES, rough), **tactics).elites()
        ]

    assert (sizes(), sizes(long_leg=1e99)) == ([4, 5], [4])


@functools.cache
def hops_past_four_rides(**tactics):
    search = annealer(LAZY, 5, only("add_on_the_way"), hop_steps=0, **tactics)
    return sum(polished(search, LAZY, *search.hop(FOUR_RIDES)) > 2.66 for _ in range(80))


@pytest.mark.parametrize("without", [{"watch_share": 0}, {"leap_loss": 0}])
def test_a_hop_must_take_a_loss_and_move_the_releases_along_with_the_decisions(without):
    assert hops_past_four_rides() > 2 + 3 * hops_past_four_rides(**without)


def test_a_trial_hops():
    def found(**tactics):
        settings, tactics = Settings(polishes=20), Tactics(**tactics)
        return run_trial(TrialTask(LAZY, 0, 6, settings, starts=(FOUR_RIDES,), tactics=tactics)).ratio

    assert found(hop_work=0) < 2.6 < 2.666 < found()


def test_a_hop_passes_over_requests_that_change_nothing():
    def idle(**tactics):
        search = annealer(LAZY, 6, hop_steps=0, **tactics)
        return sum(search.offer(*search.hop(FOUR_RIDES)) > 2.58 for _ in range(200))

    assert idle() < idle(least_change=0) / 1.5


def test_the_polish_steps_across_edges_that_change_nothing():
    search = annealer(LAZY, 6, scratch_steps=200)
    starts = [search.hop(None) for _ in range(20)]
    across, within = (
        [polished(search, LAZY, *start, crossings=count) for start in starts] for count in (12, 0)
    )
    assert sum(one > other + 0.001 for one, other in zip(across, within, strict=True)) >= 3
    assert sum(across) > sum(within)


def test_mild_weights_keep_a_long_walk_off_the_plateau():
    def passed(**tactics):
        search = annealer(REOPT, 6, **tactics)
        return sum(polished(search, REOPT, *search.hop(None)) > 3.001 for _ in range(12))

    assert passed(mild_weight=0) <= 2 < 6 <= passed()


def test_a_restart_begins_with_long_walks():
    def passed(**changes):
        tactics = Tactics(scratch_rounds=1, restart_rounds=0, **changes)
        tasks = (TrialTask(REOPT, seed, 6, Settings(6, RESTART), tactics=tactics) for seed in range(2))
        return [run_trial(task).ratio > 3.02 for task in tasks]

    assert all(passed()) and not any(passed(scratch_room=0))


def test_slow_growth_spends_the_work_on_small_instances():
    def candidates(**tactics):
        search = annealer(LAZY, 24, starts=(FOUR_RIDES,), **tactics)
        search.descend(1)
        return search.candidates

    assert candidates() > 1.5 * candidates(free_share=1)


def test_requests_that_add_nothing_are_pruned():
    padded = (*FOUR_RIDES, (1, 0.5, 1, 1))
    rows, stops = annealer(LAZY, 6).pruned(padded, [0, 0, 1, 1, 2, 2, 3, 3, 4, 4])
    assert (len(rows), list(stops)) == (4, [0, 0, 1, 1, 2, 2, 3, 3])


def test_a_deadline_ends_a_descent_that_has_work_for_years():
    search = annealer(REROUTE, 6)
    search.descend(1e9, time.monotonic() + 0.05)
    assert search.candidates > 0
