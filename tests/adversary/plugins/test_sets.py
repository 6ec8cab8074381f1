"""Requests in sets and dicts: twins stay two, and `prove` follows where the order plays no part."""

import copy
import pickle
from collections import deque

import numpy as np
import pytest

import adversary
from solvers import Request, Ride
from solvers.errors import InputError
from solvers.simulation.twins import told_apart

TWINS = [(1, 0, 1, 2), (1, 0, 1, 2)]


def first_come(remember, pick=lambda queue: queue[0]):
    def drive(server):
        seen, queue = remember(), deque()
        while server.running():
            for ride in sorted(server.pending(), key=lambda ride: ride.release):
                if ride not in seen:
                    seen = remember([*seen, ride])
                    queue.append(ride)
            if not queue:
                server.wait_for_release()
                continue
            queue.remove(ride := pick(queue))
            server.go(ride.position)
            if server.seats:
                server.load(ride)
                assert ride not in server.pending() and all(each in server.pending() for each in queue)
                server.go(ride.destination)

    return drive


def as_dict(keys=()):
    return dict.fromkeys(keys)


def last_on_floats(queue):
    np.sqrt(queue[0].weight)
    return queue[-1]


@pytest.mark.parametrize(
    "drive",
    [
        first_come(set),
        first_come(list),
        first_come(as_dict),
        first_come(set, max),
        first_come(set, last_on_floats),
    ],
)
def test_two_equal_rides_are_both_served(drive):
    assert sorted(adversary.evaluate(TWINS, drive, capacity=1).completions) == [2, 4]


def test_a_twin_is_still_a_plain_request_in_all_else():
    one, other, _ = told_apart([Ride(1, 0, 1, 2), Ride(1, 0, 1, 2), Ride(3, 0, 1, 2)])
    assert one != other and one < other and one == other._replace() == (1, 0, 1, 2)
    assert (1, 0, 1, 2) in {one} and repr(one) == repr(Ride(*one)) and isinstance(one, Ride)
    assert [copy.deepcopy(other), pickle.loads(pickle.dumps(other))] == [other, other] != [one, other]
    assert told_apart([Request(1, 0, 1)] * 2)[0].destination == 1


def test_twins_that_the_algorithm_merges_itself_are_named():
    def by_numbers(server):
        for ride in {Ride(*each) for each in server.pending()}:
            server.go(ride.position)
            server.load(ride)
            server.go(ride.destination)
        server.wait_for_release()

    with pytest.raises(InputError, match="it has a twin"):
        adversary.evaluate(TWINS, by_numbers, capacity=1)


@pytest.mark.parametrize(
    "problem",
    [
        {"objective": "makespan"},
        {"half_line": True},
        {"capacity": 1, "half_line": True, "unit_weights": True},
    ],
    ids=str,
)
def test_a_set_and_a_dict_are_proved_like_a_list(problem):
    proofs = [adversary.prove(first_come(kind), jobs=1, **problem) for kind in (list, set, as_dict)]
    assert all(proof.complete for proof in proofs)
    assert proofs[0].by_size[-1].supremum == proofs[1].by_size[-1].supremum == proofs[2].by_size[-1].supremum


def only_on_one_instance(queue):
    return next(iter(set(queue))) if [*queue] == [(-7, 3, 1), (5, 3, 1)] else queue[0]


@pytest.mark.parametrize(
    "pick",
    [
        lambda queue: set(queue).pop(),
        lambda queue: min(set(queue), key=lambda request: request.release),
        lambda queue: next(iter({(request, 0) for request in queue}))[0],
        lambda queue: max(queue, key=lambda request: hash(request) % 1000 > 500),
        only_on_one_instance,
    ],
    ids=["pop", "tie", "in tuples", "hash", "rare"],
)
def test_nothing_is_proved_where_the_order_plays_a_part(pick):
    with pytest.raises(InputError, match=r"test_sets.py, line \d+: the order of a set .* sorted"):
        adversary.prove(first_come(list, pick), objective="makespan", jobs=1)
