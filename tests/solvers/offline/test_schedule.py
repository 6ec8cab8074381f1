from hypothesis import given
from hypothesis import strategies as st

from solvers.instance import Request
from solvers.offline.schedule import follow, patrol_order
from tests.support.offline import grid_rows, random_rows


def follow_tick_by_tick(requests, order):
    completions, time, here = {}, 0, 0
    for target in order:
        while True:
            for index, (position, release, _) in enumerate(requests):
                if position == here and release <= time:
                    completions.setdefault(index, time)
            if target in completions:
                break
            here += (requests[target].position > here) - (requests[target].position < here)
            time += 1
    return completions


@given(grid_rows(most=10), st.randoms(use_true_random=False))
def test_equals_a_server_that_moves_tick_by_tick(rows, random):
    requests = [Request(*row) for row in rows]
    order = random.sample(range(len(rows)), len(rows))
    completions = follow(requests, order)
    assert completions == follow_tick_by_tick(requests, order)
    assert list(completions.values()) == sorted(completions.values())
    assert follow(requests, completions) == completions


def test_a_request_is_served_in_passing_only_after_its_release():
    requests = [Request(4, 0, 1), Request(1, 1, 1), Request(2, 3, 1)]
    assert follow(requests, [0, 1, 2]) == {1: 1, 0: 4, 2: 6}


def test_a_patrol_leaves_nobody_waiting_longer_than_a_round_trip():
    requests = [Request(position, 100 + release, 1) for position, release, _ in random_rows(300, 1, 3000)]
    completions = follow(requests, patrol_order(requests))
    assert max(time - requests[index].release for index, time in completions.items()) <= 400
