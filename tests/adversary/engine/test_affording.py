import itertools
from dataclasses import replace

import pytest

from adversary.engine.method.affording import affordable_size
from adversary.engine.method.limits import MAX_REQUESTS
from adversary.engine.method.tasks import TrialTask
from adversary.engine.method.trial import run_trial
from adversary.plugins.resolve import resolve_algorithm
from studies.zoo.algorithms import densest


def latency(order, here):
    cost = time = 0
    for request in order:
        time, here = time + abs(request.position - here), request.position
        cost += request.weight * time
    return cost


def all_orders(server):
    while server.running():
        if pending := server.pending():
            orders = itertools.permutations(pending)
            server.go_until_release(
                min(orders, key=lambda order: latency(order, server.position))[0].position
            )
        else:
            server.wait_for_release()


def task(algorithm, **fields):
    return TrialTask(resolve_algorithm(algorithm), 0, MAX_REQUESTS, **fields)


def test_code_that_tries_all_orders_gets_few_requests_and_one_more_on_demand():
    assert [affordable_size(task(all_orders, is_size_set=is_set), 24) for is_set in (False, True)] == [6, 7]


@pytest.mark.parametrize("algorithm", [densest, "lazy"])
def test_quick_code_gets_all(algorithm):
    assert affordable_size(task(algorithm, is_size_set=False), MAX_REQUESTS) == MAX_REQUESTS


def test_a_trial_keeps_to_what_it_can_afford_and_says_so():
    slow = task(all_orders, is_size_set=False, effort=0.3, starts=(((1.0, 0.0, 1.0),),))
    result = run_trial(replace(slow, tactics=replace(slow.tactics, run_lines=2000)))
    assert result.affordable == 4
    assert max(len(find.rows) for find in result.finds) <= 4
    assert result.ratio > 2.5
