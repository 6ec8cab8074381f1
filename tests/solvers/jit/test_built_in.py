import ctypes

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvers.algorithms.catalogue import BUILT_IN
from solvers.jit.algorithm import DONE, compile_algorithm
from solvers.jit.floats import PLAY, as_records
from solvers.jit.interpreted import interpret
from solvers.simulation.run import simulate
from tests.support.strategies import any_instances_of, spread_instances

# Each on its own problem, and the planner also with more than one seat, under each kind of objective.
POSED = [
    *BUILT_IN.values(),
    BUILT_IN["replan"].with_problem(objective="closed-makespan", capacity=2),
    BUILT_IN["smarterstart"].with_problem(objective="closed-makespan", capacity=None),
    BUILT_IN["mimic"].with_problem(capacity=2),
    BUILT_IN["farfirst"].with_problem(predictions="inf"),
    BUILT_IN["nearfirst"].with_problem(predictions="inf"),
]


def assert_agrees(algorithm, instance):
    def by_request(times):  # Equal rides may swap.
        return [float(time) for _, time in sorted(zip(instance, times, strict=True))]

    expected = by_request(simulate(instance, algorithm).completions)
    assert by_request(compile_algorithm(algorithm).completions(instance)) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("algorithm", POSED, ids=lambda each: f"{each.name}-{each.problem.name}")
@given(data=st.data())
def test_compiled_agrees_with_exact(algorithm, data):
    assert_agrees(
        algorithm, data.draw(any_instances_of(algorithm.problem, 6 if algorithm.problem.rides else 9))
    )


@given(spread_instances(max_size=12), st.sampled_from([0.83, 0.9, 1]))
def test_one_compilation_serves_every_beta(instance, beta):
    algorithm = BUILT_IN["reroute"].with_parameters(beta=beta)
    assert compile_algorithm(algorithm).address == compile_algorithm(BUILT_IN["reroute"]).address
    assert_agrees(algorithm, instance)


def _log(code, rows):
    states = code.new_state()
    states["count"], states["requests"][0, : len(rows)] = len(rows), as_records(rows)
    assert PLAY(code.address)(ctypes.c_void_p(states.ctypes.data)) == DONE
    state = states[0]
    return [state[log][: state["phase_count"]].tolist() for log in ("phase_starts", "phase_positions")]


def test_plain_python_leaves_the_same_log_as_compiled_code():
    rows, zigzag = [(1.0, 0.0, 1.0), (-3.0, 0.0, 1.0)], BUILT_IN["zigzag"]
    expected = [[1, 2, 5, 11], [0, 1, -2, 4]]
    assert _log(compile_algorithm(zigzag), rows) == _log(interpret(zigzag), rows) == expected
