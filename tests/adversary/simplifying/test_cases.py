import math

from adversary.simplifying.cases import MOST_TRIALS, core_story, top_cases
from adversary.simplifying.passes import DEFAULT_LOSS
from solvers.online.reroute import REROUTE
from tests.support.worst_cases import ALPHA, DECOY, evaluated, known_rows, untidy_chain, untidy_plateau

# The plateau's ratio by another route: the heavy request is the near end, and is served last.
FAR_END_FIRST = ((1, 0, 1e-9), (-DECOY - 1e-7, 1 + 1e-7, 1), (ALPHA - 2 * DECOY - 1e-6, 2, 1e-9))
NO_DECOY = ((1, 0, 1e-9), (1.0000001, 0, 1))


def test_scaled_mirrored_and_padded_copies_are_one_case():
    copies = [untidy_plateau(seed, junk=seed % 5) for seed in range(20)]
    assert len({core_story(evaluated(rows)) for rows in copies}) == 1
    assert [len(case.instance) for case in top_cases(copies, REROUTE, 5)] == [3]


def test_two_ways_to_one_ratio_are_two_cases():
    cases = top_cases([known_rows("plateau"), FAR_END_FIRST], REROUTE, 5)
    assert len(cases) == 2
    assert math.isclose(cases[0].ratio, cases[1].ratio, abs_tol=1e-4)


def test_different_cases_are_found_among_thousands_of_copies():
    chains = [untidy_chain(seed, blockers) for blockers in (10, 9, 8) for seed in range(10)]
    plateaus = [untidy_plateau(seed) for seed in range(MOST_TRIALS - 100)]
    cases = top_cases([*chains, *plateaus, NO_DECOY, ((3, 0, 1),)], REROUTE, 10)
    assert [math.floor(100 * case.ratio) for case in cases] == [521, 514, 441, 200]
    assert cases[0].ratio >= evaluated(chains[0]).ratio - DEFAULT_LOSS


def test_the_tail_of_a_long_study_is_sampled():
    plateaus = [untidy_plateau(seed, junk=0) for seed in range(2 * MOST_TRIALS)]
    singles = [((position, 0, 1),) for position in range(1, 10)]
    assert [len(case.instance) for case in top_cases(plateaus + singles, REROUTE, 3)] == [3, 1]


def test_no_more_than_asked_for():
    trials = [known_rows("plateau"), NO_DECOY, ((3, 0, 1),)]
    assert [len(top_cases(iter(trials), REROUTE, count)) for count in range(5)] == [0, 1, 2, 3, 3]
    assert top_cases([], REROUTE, 3) == []
