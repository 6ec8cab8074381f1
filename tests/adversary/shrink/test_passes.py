import math
import subprocess
import sys
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adversary.files.limits import in_range
from adversary.plugins.resolve import resolve_algorithm
from adversary.shrink import drafts
from adversary.shrink.decimals import ENDLESS, length
from adversary.shrink.passes import DEFAULT_LOSS, simplify_evaluation
from adversary.shrink.shrinker import Shrinker
from solvers.algorithms.catalogue import BUILT_IN
from solvers.algorithms.reroute import REROUTE, reroute
from solvers.errors import InputError
from solvers.evaluation import evaluate
from solvers.exact import ALPHA, exact
from solvers.instance import first_phase_start, make_instance
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.run import simulate
from tests.support.processes import ENVIRONMENT
from tests.support.strategies import drawn_columns
from tests.support.worst_cases import evaluated, known_rows, untidy_chain, untidy_plateau

numbers = st.integers(-6, 6) | st.floats(-50, 50).filter(lambda x: abs(x) > 1e-3)
weights = st.integers(1, 3) | st.floats(1e-9, 5)
any_rows = st.lists(
    st.tuples(numbers.filter(bool), numbers.map(abs), weights, numbers), min_size=1, max_size=6
)


def lengths(evaluation):
    return [length(number) for request in evaluation.instance for number in request]


def measure(evaluation):
    return Shrinker(evaluation, evaluation.ratio, work=0).confirmed.complexity


def simplify_instance(instance, algorithm, *limits):
    return simplify_evaluation(evaluate(instance, algorithm), *limits).evaluation


POSED = [
    *BUILT_IN.values(),
    REROUTE.with_problem(unit_weights=True, half_line=True),
    BUILT_IN["interval"].with_problem(capacity=2),
    BUILT_IN["replan"].with_problem(objective="closed-makespan", capacity="inf"),
]


@pytest.mark.parametrize("algorithm", POSED, ids=lambda each: f"{each.name}-{each.problem.name}")
@settings(max_examples=6)
@given(any_rows, st.sampled_from([0, 1e-5, 0.1]))
def test_the_ratio_stays_within_the_loss_and_the_instance_gets_no_harder(algorithm, rows, loss):
    problem = algorithm.problem
    place = abs if problem.half_line else float
    rows = [(place(x), time, 1 if problem.unit_weights else w, place(y)) for x, time, w, y in rows]
    original = evaluated(
        [row[: drawn_columns(problem)] for row in rows[: 3 if problem.rides else 6]], algorithm
    )
    result = simplify_evaluation(original, loss).evaluation
    assert result.ratio == evaluate(result.instance, algorithm).ratio
    assert result.ratio >= original.ratio - loss
    assert measure(result) <= measure(original)
    assert ENDLESS not in lengths(result)


@pytest.mark.parametrize("seed", range(25))
def test_a_plateau_becomes_three_requests_with_short_numbers(seed):
    original = evaluated(untidy_plateau(seed))
    assert original.ratio > 5.145583
    result = simplify_evaluation(original).evaluation
    assert len(result.instance) == 3
    assert result.ratio >= original.ratio - DEFAULT_LOSS
    assert first_phase_start(result.instance) == 1
    assert max(lengths(result)) <= 7
    assert sum(lengths(result)) <= 25


def test_a_chain_keeps_its_blockers_and_gets_one_weight_for_them_all():
    original = evaluated(untidy_chain(1, blockers=9))
    assert original.ratio > 5.2
    simplified = simplify_evaluation(original)
    result = simplified.evaluation
    assert simplified.finished
    assert result.ratio >= original.ratio - DEFAULT_LOSS
    assert [request.weight for request in result.instance].count(1) >= 8
    assert max(lengths(result)) <= 8


@pytest.mark.parametrize("scale", [0.0371, 7312.9])
def test_rides_get_short_numbers_in_a_unit_that_suits_those_that_are_left(scale):
    lazy = BUILT_IN["lazy"].with_problem(half_line=True).with_parameters(alpha=1.2)
    rides = [(0, 0, 1), (1, 0, 0), (1, 0, 1.999), (2.8, 4.8, 2.8)]
    blurred = [
        (scale * (x + 1e-11), scale * time * (1 + 1e-10), 0.3, scale * (y + 1e-11)) for x, time, y in rides
    ]
    original = evaluated(blurred, lazy)
    result = simplify_evaluation(original).evaluation
    assert original.ratio > 2.415
    assert result.instance == make_instance([(0, 0, 1, 2), (1, 0, 1, 0), (2.8, 4.801, 1, 2.8)])


def test_a_request_near_the_origin_does_not_set_the_unit_of_a_makespan():
    far = 2174498951.3
    rides = [(-0.21, 0.17, 1, -0.21), (far / 2, 0.17, 1, far), (far, 0, 1, far), (far, far + 0.2, 1, far)]
    result = simplify_instance(make_instance(rides), BUILT_IN["ignore"].with_problem(objective="makespan"))
    assert result.ratio > 3.9999
    assert {request.position for request in result.instance} <= {0, 1, 2, 0.5}


def test_the_origins_name_the_requests_that_are_left():
    puller, heavy, decoy = known_rows("plateau")
    rows = [(40, 50, 1e-9), heavy, (-70, 3, 1e-12), decoy, puller]
    assert simplify_evaluation(evaluated(rows)).origins == (4, 3, 1)


def test_the_floor_is_kept_and_a_greater_loss_buys_shorter_numbers():
    instance = make_instance(known_rows("plateau"))
    loose, tight = (
        simplify_instance(instance, REROUTE, 0.5),
        simplify_instance(instance, REROUTE, 0.5, 5.1455),
    )
    assert loose.ratio < 5.1455 <= tight.ratio
    assert sum(lengths(loose)) < sum(lengths(tight))


def test_a_floor_above_the_ratio_allows_no_loss():
    original = evaluated(known_rows("plateau"))
    assert simplify_evaluation(original, 1, floor=6).evaluation.ratio >= original.ratio


def test_a_counterexample_to_a_bound_stays_one():
    claimed = Algorithm("boastful", lambda server: reroute(server), published_bound=exact(5.14558))
    result = simplify_instance(make_instance(known_rows("plateau")), claimed, 1)
    assert result.ratio > claimed.published_bound


@pytest.mark.parametrize("loss", [-1e-9, math.nan, math.inf, "much"])
def test_a_bad_loss_is_refused(loss):
    with pytest.raises(InputError, match="--loss"):
        simplify_instance(make_instance([(1, 0, 1)]), REROUTE, loss)


def test_fractions_and_roots_become_decimals():
    rows = [(ALPHA, 0, Fraction(1, 7 * 10**9)), (ALPHA + Fraction(1, 3 * 10**8), Fraction(1, 3), ALPHA)]
    result = simplify_instance(make_instance(rows), REROUTE)
    assert result.ratio > 4.4142
    assert max(lengths(result)) <= 7


def test_a_margin_that_floats_cannot_hold_is_simplified_exactly():
    rows = [(1, 0, 1e-9), (1 + Fraction(1, 10**40), 0, 1), (-17, 30, 1e-12)]
    result = simplify_instance(make_instance(rows), REROUTE)
    assert len(result.instance) == 2
    assert result.ratio > 4.4142
    assert max(lengths(result)) <= 7


def test_scaling_stays_within_what_a_file_may_hold():
    rows = [(1e60, 0, 1e-60), (1.0000001e60, 0, 1e60)]
    result = simplify_evaluation(evaluated(rows), loss=0).evaluation
    assert all(in_range(number) for request in result.instance for number in request)


def late_riser(server):
    """Its ratio depends on the unit of time."""
    server.wait_until(1)
    while server.running():
        for request in server.pending():
            server.go(request.position)
        server.wait_until(server.time + 1)


def test_an_algorithm_that_notices_the_scale_is_not_scaled():
    original = evaluated([(0.00123456, 0, 3)], resolve_algorithm(late_riser))
    result = simplify_evaluation(original).evaluation
    assert original.ratio > 800
    assert result.instance == make_instance([(0.001, 0, 1)])


def needs_company(server):
    print("what an algorithm prints is no result")
    if len(server.pending()) < 2:
        raise ValueError("alone")
    server.wait_until(100)
    for request in server.pending():
        server.go(request.position)


def test_steps_on_which_the_algorithm_fails_are_not_taken(capsys):
    rows = [(1.2345, 0, 1), (2.3456, 0, 1), (3.4567, 0, 1)]
    result = simplify_instance(make_instance(rows), resolve_algorithm(needs_company))
    assert len(result.instance) == 2
    assert capsys.readouterr().out == ""


def hasty(server):
    """Floats believe that 0.1 + 0.2 exceeds 0.3, and so that it dawdles over a request at 0.3 too."""
    tenth = server.time + 0.1
    while server.running():
        for request in server.pending():
            if tenth + 0.2 > request.position > 0.25:
                server.wait_until(300 * request.position)
            server.go(request.position)


def test_a_step_that_only_floats_allow_is_taken_back():
    original = evaluated([(0.2987654321, 0, 1)], resolve_algorithm(hasty))
    assert simplify_evaluation(original).evaluation.instance == make_instance([(0.29, 0, 1)])


def test_one_exact_run_confirms_many_steps(monkeypatch):
    runs = []
    monkeypatch.setattr(drafts, "expected_run", lambda *given: runs.append(given) or simulate(*given))
    original = evaluated(untidy_chain(1, blockers=9))
    result = simplify_evaluation(original).evaluation
    shortened = sum(count > 8 for count in lengths(original)) - sum(count > 8 for count in lengths(result))
    assert 0 < len(runs) < shortened / 2


def test_requests_that_only_share_a_weight_become_one():
    puller, (position, release, _), decoy = known_rows("plateau")
    rows = [(*puller[:2], 8e-7), *[(position, release, 0.125)] * 8, decoy]
    assert len(simplify_evaluation(evaluated(rows), loss=1e-9).evaluation.instance) == 3


def test_work_is_bounded_and_the_result_repeats():
    original = evaluated(untidy_chain(2, blockers=7))
    first, second = (simplify_evaluation(original, work=100_000) for _ in range(2))
    assert not first.finished
    assert first.evaluation.instance == second.evaluation.instance
    assert first.evaluation.ratio >= original.ratio - DEFAULT_LOSS
    assert measure(simplify_evaluation(original).evaluation) < measure(first.evaluation)


def test_a_small_instance_needs_no_compiler():
    code = (
        "import sys; from adversary.commands.simplify import simplify;"
        f"assert simplify({untidy_plateau(0)!r}).ratio > 5.1455; assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], env=ENVIRONMENT, check=True)
