from dataclasses import replace
from fractions import Fraction

import pytest

from solvers.bounds.failure import ProofError
from solvers.bounds.lower.chain import DUEL_CHAIN, PROVED_CHAIN
from solvers.bounds.lower.check import check_chain
from solvers.duel import DUEL_RATIO


def test_both_chains_force_their_ratios():
    assert (check_chain(PROVED_CHAIN), PROVED_CHAIN.ratio) == (4000, Fraction("2.51"))
    assert (check_chain(DUEL_CHAIN), DUEL_CHAIN.ratio) == (28, DUEL_RATIO + Fraction("0.001"))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"ratio": Fraction("2.46"), "growth": 1_474_000}, "does not force 2.46 if the game ends"),
        ({"ratio": Fraction("2.46")}, "request 0 could be completed before checkpoint 2"),
        ({"ratio": Fraction(3)}, "between 2 and 3"),
        ({"first": 1_300_000}, "the first checkpoint"),
        ({"growth": 1_000_000}, "checkpoint 1 does not lie after"),
        ({"knots": ((0, -1), (5, 0))}, "negative weight"),
        ({"knots": (*DUEL_CHAIN.knots[:-2], (21, 0))}, "does not force 2.451 if the game ends"),
    ],
)
def test_a_chain_with_a_gap_is_refused(changes, cause):
    with pytest.raises(ProofError, match=cause):
        check_chain(replace(DUEL_CHAIN, **changes))


@pytest.mark.parametrize("serves", [600, 2000, 3900])
def test_a_server_on_the_edge_of_the_cone_loses_the_long_chain_only_just(serves):
    """Both costs are added up directly. The server turns back as it completes request `serves`."""
    cone = float(PROVED_CHAIN.cone)
    places = [float(checkpoint) / (1 + cone) for checkpoint in PROVED_CHAIN.checkpoints]
    at_bait = places[serves] / cone + places[serves] + 1
    online, offline = at_bait, 1
    for j, (place, weight) in enumerate(zip(places, PROVED_CHAIN.weights, strict=True)):
        if place <= places[serves] / cone:
            online += weight * (place / cone if j <= serves else at_bait + 1 + place)
            offline += weight * (2 + place)
    assert 2.51 < online / offline < 2.52
