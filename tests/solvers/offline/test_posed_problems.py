"""The optimum against a fair adversary, under max-flow and under a user's cost."""

import itertools
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers.errors import InputError
from solvers.offline.optimum import solve_offline
from solvers.problem import Problem


def late_fees(cost, request, time):
    """With a jump, and with a unit of time of its own."""
    return cost + request.weight * (time - request.release) ** 2 + (5 if time > 6 else 0)


COSTS = {
    "latency": lambda done: sum(request.weight * time for request, time in done),
    "makespan": lambda done: max(time for _, time in done),
    "closed-makespan": lambda done: max(time for _, time in done),
    "max-flow": lambda done: max(time - request.release for request, time in done),
    late_fees: lambda done: sum(late_fees(0, request, time) for request, time in done),
}
POSED = [
    (objective, capacity, fair)
    for objective, capacity, fair in itertools.product(COSTS, [None, 1, 2], [False, True])
    if fair or objective in ("max-flow", late_fees)
]


def whole_instances(problem, most):
    places = st.integers(-4, 4)
    columns = (places, st.integers(0, 7), st.integers(1, 3), places)
    return st.lists(st.tuples(*columns[: len(problem.fields)]), min_size=1, max_size=most).map(
        problem.instance
    )


def span(instance, time):
    places = [
        place for each in instance if each.release <= time for place in (each.position, each.destination)
    ]
    return min([0, *places]), max([0, *places])


def cost_in_steps(instance, problem, objective, stops):
    """The server takes a step of 1 toward its next stop whenever it may. None if it is overloaded."""
    time, here, on_board, done = 0, 0, set(), []
    for index in stops:
        request = instance[index]
        goal = request.destination if index in on_board else request.position
        while here != goal or time < request.release:
            low, high = span(instance, time) if problem.fair else (-99, 99)
            time, here = time + 1, min(max(here + (goal > here) - (goal < here), low), high)
        on_board ^= {index} if problem.rides else set()
        if len(on_board) > problem.seats:
            return None
        if index not in on_board:
            done.append((request, time))
    return max(COSTS[objective](done), time + abs(here)) if problem.closed else COSTS[objective](done)


@pytest.mark.parametrize(("objective", "capacity", "fair"), POSED)
@settings(max_examples=20)
@given(data=st.data())
def test_no_order_is_better(objective, capacity, fair, data):
    problem = Problem(objective, capacity, fair=fair)
    instance = data.draw(whole_instances(problem, 3 if problem.rides else 5))
    plain = [problem.request_type._make(map(int, request)) for request in instance]
    orders = set(itertools.permutations([*range(len(instance))] * problem.stops_per_request))
    costs = [cost_in_steps(plain, problem, objective, stops) for stops in orders]
    solution = solve_offline(instance, problem=problem)
    assert solution.optimal and solution.checked_exactly
    assert solution.cost == min(cost for cost in costs if cost is not None)


@pytest.mark.parametrize("capacity", [None, 2])
@given(data=st.data())
def test_the_fair_route_stays_within_what_is_released(capacity, data):
    problem = Problem("closed-makespan", capacity, fair=True)
    instance = data.draw(whole_instances(problem, 4))
    solution = solve_offline(instance, problem=problem)
    for (start, origin), (end, target) in itertools.pairwise(solution.route):
        assert abs(target - origin) in (0, end - start)
        for step in range(1, int(abs(target - origin)) + 1):
            low, high = span(instance, start + step - 1)
            assert low <= origin + (step if target > origin else -step) <= high
    assert solution.cost >= solve_offline(instance, problem=replace(problem, fair=False)).cost


@pytest.mark.parametrize(
    ("charge", "fault"),
    [
        (lambda cost, request, time: cost + 1 / (1 + time), "must not fall as time rises"),
        (lambda cost, request, time: cost + time - 3, "gives a cost below 0"),
        (lambda cost, request, time: time + 1 / (1 + cost), "must not fall as the cost so far rises"),
        (lambda cost, request, time: 2 * cost + time, "must not depend on the order"),
    ],
)
def test_a_cost_on_which_the_optimum_would_be_wrong_is_refused(charge, fault):
    problem = Problem(charge)
    with pytest.raises(InputError, match=fault):
        solve_offline(problem.instance([(1, 0, 1), (-2, 4, 1)]), problem=problem)
