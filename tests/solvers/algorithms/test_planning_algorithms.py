from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers.algorithms.catalogue import BUILT_IN
from solvers.bounds.known import upper_bounds
from solvers.errors import InputError
from solvers.evaluation import evaluate
from solvers.simulation.run import simulate
from tests.support.naive_rides import naive_run
from tests.support.offline import luring_chain
from tests.support.strategies import instances_of

MAKESPANS = st.sampled_from(["makespan", "closed-makespan"])
CAPACITIES = st.sampled_from([1, 2, "inf"])
ANY_SERVER = st.fixed_dictionaries(
    {"objective": MAKESPANS, "capacity": CAPACITIES | st.none(), "half_line": st.booleans()}
)
CHOICES = {
    "mrin": st.fixed_dictionaries({"objective": MAKESPANS}),
    **dict.fromkeys(["ignore", "replan", "smartstart", "smarterstart", "lazy"], ANY_SERVER),
    **dict.fromkeys(["abort", "abort-and-wait", "plan-at-home"], ANY_SERVER),
    **dict.fromkeys(["interval", "mimic"], st.fixed_dictionaries({"capacity": CAPACITIES})),
}
HAIR = Fraction(1, 10**6)


@pytest.mark.parametrize("name", CHOICES)
@settings(max_examples=60)
@given(data=st.data())
def test_agrees_with_its_naive_twin_and_keeps_its_bound(name, data):
    algorithm = BUILT_IN[name].with_problem(**data.draw(CHOICES[name]))
    instance = data.draw(instances_of(algorithm.problem, 4 if algorithm.problem.seats < 2 else 3))
    result = evaluate(instance, algorithm)
    served = sorted(zip(instance, result.run.completions, strict=True))
    assert (served, result.run.end) == naive_run(instance, algorithm)
    assert result.ratio >= 1
    assert all(result.ratio <= bound.value for bound in upper_bounds(algorithm))


@pytest.mark.parametrize(
    ("name", "choices", "parameters", "rows", "ratio"),
    [
        ("mrin", {}, {}, [(1, 1, 1)], 1.5),
        ("ignore", {}, {}, [(0, 0, 1, 0.5), (0.5, HAIR, 1, 1), (1, 1 + HAIR, 1, 0)], 2.5),
        ("smartstart", {}, {}, [(0, 0, 1, 1)], 2),
        (
            "lazy",
            {"half_line": True},
            {"alpha": 1.2},
            [(0, 0, 1, 1), (1, 0, 1, 0), (1, 0, 1, 2 - HAIR), (2.8, 4.8, 1)],
            2 + 1 / 2.4,
        ),
        ("lazy", {}, {}, [(0, 0, 1, 1)], 2.45743),
        ("mimic", {"capacity": 1}, {}, [(0, 0, HAIR, 1), (0, 0, 1, 1 + HAIR)], 4),
    ],
)
def test_known_bad_instances(name, choices, parameters, rows, ratio):
    algorithm = BUILT_IN[name].with_problem(**choices).with_parameters(**parameters)
    assert float(evaluate(algorithm.problem.instance(rows), algorithm).ratio) == pytest.approx(
        ratio, abs=1e-4
    )


@pytest.mark.parametrize(
    ("name", "choices", "cause"),
    [
        ("reroute", {"capacity": 1}, "reroute serves visits only"),
        ("mrin", {"half_line": False}, "needs the half-line"),
        ("lazy", {"objective": "latency"}, "needs a makespan"),
    ],
)
def test_refuses_a_problem_that_it_cannot_serve(name, choices, cause):
    with pytest.raises(InputError, match=cause):
        BUILT_IN[name].with_problem(**choices)


def test_a_chain_of_tiny_rides_lures_open_smartstart_away_at_full_speed():
    algorithm = BUILT_IN["smartstart"].with_problem(objective="makespan")
    run = simulate(algorithm.problem.instance(luring_chain(40, 2)), algorithm)
    assert run.route[-1] == (Fraction(41, 40), 1)


def test_returns_from_rides_to_visits():
    assert BUILT_IN["interval"].with_problem(capacity=2).with_problem(capacity=None) == BUILT_IN["interval"]
