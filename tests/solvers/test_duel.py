from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from solvers.algorithms.reopt import reopt
from solvers.algorithms.replan import REPLAN
from solvers.duel import DUEL_RATIO, play_duel
from solvers.evaluation import evaluate
from solvers.exact import exact
from solvers.simulation.algorithm import Algorithm
from tests.support.cone_rider import drive, feinter, rider


def algorithm(drive, **parameters):
    return Algorithm(drive.__name__, drive, {name: exact(value) for name, value in parameters.items()})


@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    cone=st.sampled_from(["0.41", "0.44", "0.45", "0.451", "0.46"]),
    serves=st.integers(0, 27),
    feint=st.sampled_from(["0", "0.05", "0.3", "1"]),
)
def test_no_way_through_the_cone_escapes(cone, serves, feint):
    player = algorithm(feinter, cone=Fraction(cone), serves=serves, feint=Fraction(feint))
    ending = play_duel(player)
    assert ending.cut_short is None
    assert evaluate(ending.instance, player).ratio >= ending.ratio >= DUEL_RATIO


def test_the_best_answer_loses_only_just():
    serves = 20  # of all moments to turn back, the best
    ending = play_duel(algorithm(feinter, cone=DUEL_RATIO - 2, serves=serves, feint=0))
    assert ending.punished is None
    assert ending.links > serves
    assert DUEL_RATIO <= ending.ratio < DUEL_RATIO + Fraction("0.01")


def test_the_chain_pauses_while_the_server_drives_home():
    ending = play_duel(algorithm(rider, cone=Fraction("0.45"), turn=10))
    assert max(request.release for request in ending.instance) < 15 < ending.run.completions[0]


def test_a_server_that_leaves_the_cone_late_meets_a_request_that_outweighs_the_chain():
    def impatient(server):
        while server.running() and server.position < 9:
            if pending := server.pending():
                drive(server, pending[-1].position, Fraction("0.45"))
            else:
                server.wait_for_release()
        reopt(server)

    ending = play_duel(algorithm(impatient))
    *chain, heavy = ending.instance
    assert ending.links > 5
    assert heavy.position == -heavy.release
    assert heavy.weight >= 10**6 * sum(request.weight for request in chain)
    assert ending.ratio >= DUEL_RATIO


def test_a_server_that_leaves_the_cone_for_an_instant_is_punished():
    def twitch(server):
        server.go(Fraction(1, 10**20))
        server.wait_until(Fraction("1.3"))
        reopt(server)

    ending = play_duel(algorithm(twitch))
    assert (len(ending.instance), ending.punished.time) == (2, Fraction(1, 10**20))
    assert ending.ratio >= DUEL_RATIO


def test_rides_get_a_chain_of_length_0():
    def late(server):
        server.wait_until(Fraction("1.3"))
        REPLAN.drive(server)

    problem = REPLAN.with_problem(objective="latency").problem
    ending = play_duel(Algorithm("late", late, problem=problem))
    assert ending.links > 0
    assert all(ride.position == ride.destination for ride in ending.instance)
    assert ending.ratio >= DUEL_RATIO
