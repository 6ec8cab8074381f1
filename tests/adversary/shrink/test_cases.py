import math

import pytest

from adversary.shrink.cases import MOST_INSTANCES, evaluate_stored, story, top_cases
from adversary.shrink.drafts import draft_of
from adversary.shrink.passes import DEFAULT_LOSS
from solvers.algorithms.catalogue import BUILT_IN
from solvers.algorithms.reroute import REROUTE
from solvers.exact import exact
from tests.support.worst_cases import ALPHA, DECOY, evaluated, known_rows, untidy_chain, untidy_plateau

# The plateau's ratio by another route: the heavy request is the near end, and is served last.
FAR_END_FIRST = ((1, 0, 1e-9), (-DECOY - 1e-7, 1 + 1e-7, 1), (ALPHA - 2 * DECOY - 1e-6, 2, 1e-9))
NO_DECOY = ((1, 0, 1e-9), (1.0000001, 0, 1))


def test_scaled_mirrored_and_padded_copies_are_one_case():
    copies = [untidy_plateau(seed, junk=seed % 5) for seed in range(20)]
    assert len({story(draft_of(evaluated(rows))) for rows in copies}) == 1
    assert [len(case.instance) for case in top_cases(copies, REROUTE, 5)] == [3]


def test_two_ways_to_one_ratio_are_two_cases():
    cases = top_cases([known_rows("plateau"), FAR_END_FIRST], REROUTE, 5)
    assert len(cases) == 2
    assert math.isclose(cases[0].ratio, cases[1].ratio, abs_tol=1e-4)


def test_different_cases_are_found_among_thousands_of_copies():
    chains = [untidy_chain(seed, blockers) for blockers in (10, 9, 8) for seed in range(10)]
    plateaus = [untidy_plateau(seed) for seed in range(MOST_INSTANCES - 100)]
    cases = top_cases([*chains, *plateaus, NO_DECOY, ((3, 0, 1),)], REROUTE, 10)
    assert [math.floor(100 * case.ratio) for case in cases] == [521, 514, 441, 200]
    assert cases[0].ratio >= evaluated(chains[0]).ratio - DEFAULT_LOSS


def test_a_short_chain_does_not_turn_into_the_simpler_case_that_it_holds():
    short_chain = ((-1, 0, 1e-4), (0.71, 1.001, 1), (2.4, 0, 1e-4), (-1.01, 0, 0.9))
    assert len(top_cases([short_chain], REROUTE, 1)[0].instance) == 2
    _, chain = top_cases([known_rows("plateau"), short_chain], REROUTE, 2)
    assert len(chain.instance) == 4
    assert chain.ratio >= evaluated(short_chain).ratio - DEFAULT_LOSS


def test_a_plateau_with_a_costly_bystander_is_no_new_case():
    padded = (*known_rows("plateau"), (1, 0, 0.5))
    assert story(draft_of(evaluated(padded))) != story(draft_of(evaluated(known_rows("plateau"))))
    assert len(top_cases([known_rows("plateau"), padded], REROUTE, 2)) == 1


def test_the_tail_of_a_long_study_is_sampled():
    plateaus = [untidy_plateau(seed, junk=0) for seed in range(2 * MOST_INSTANCES)]
    singles = [((position, 0, 1),) for position in range(1, 10)]
    assert [len(case.instance) for case in top_cases(plateaus + singles, REROUTE, 3)] == [3, 1]


def test_no_more_than_asked_for():
    trials = [known_rows("plateau"), NO_DECOY, ((3, 0, 1),)]
    assert [len(top_cases(iter(trials), REROUTE, count)) for count in range(5)] == [0, 1, 2, 3, 3]
    assert top_cases([], REROUTE, 3) == []


def test_the_default_loss_keeps_four_decimals_and_a_greater_one_need_not():
    barely = ((1, 0, 1.2345678e-6), (1.0000001, 0, 1), (-0.3656475, 2, 1.2345678e-7))
    assert 5.1455 < evaluated(barely).ratio < 5.1455 + DEFAULT_LOSS / 2
    assert top_cases([barely], REROUTE, 1)[0].ratio >= exact(5.1455)
    assert top_cases([barely], REROUTE, 1, loss=1e-3)[0].ratio < exact(5.1455)


def test_rides_are_told_apart_by_their_direction_and_not_by_their_side():
    outward, mirrored, inward = ((1, 3, 1, 2),), ((-2, 6, 1, -4),), ((2, 3, 1, 1),)
    cases = top_cases([outward, mirrored, inward], BUILT_IN["ignore"], 5, simplify=False)
    assert sorted(case.instance for case in cases) == [outward, inward]


@pytest.mark.parametrize("simplify", [True, False])
def test_cases_that_differ_by_a_hair_are_one_although_their_stories_differ(simplify):
    replan = BUILT_IN["replan"]
    copies = [
        ((0, 0, 1, 0.75), (0, 5e-9, 1, 0), (1, 1, 1, 1)),
        ((0, 0, 1, 0.75), (0, 5e-9, 1, 0), (1, 1, 1, 0.999999)),
        ((-5e-6, 0, 1, -1), (5e-6, 6e-6, 1, -5e-6), (-1.333325, 1.333336, 1, -1.333324)),
        ((2.9e-5, 0, 1, 1), (-3e-5, 3e-5, 1, 0), (0, 3e-5, 1, 3e-5), (1.33328, 1.333344, 1, 1.333285)),
    ]
    assert len({story(draft_of(evaluate_stored(rows, replan))) for rows in copies}) == len(copies)
    cases = top_cases([*copies, ((1, 1, 1, 1),)], replan, 5, simplify=simplify)
    assert [round(float(case.ratio), 3) for case in cases] == [2.5, 2]
