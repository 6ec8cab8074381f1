"""Evaluations on several threads share nothing."""

import decimal
import random
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import adversary
from solvers.simulation.output import printing


@pytest.fixture
def switching_often():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(interval)


def random_cow(server):
    turn = server.wait_for_first_phase() * server.log_uniform(1, 2)
    while server.running():
        server.go(turn)
        turn = -2 * turn


def cow(server):
    turn = 1
    while server.running():
        server.go(turn := -2 * turn)


def enclosure(digits):
    with decimal.localcontext(prec=1 + digits):
        run = adversary.evaluate([(1, 0, 1), (f"-3.{'7' * digits}", 1, 1)], random_cow).exact.run
    return run.cost, run.cost_at_most


def test_expected_ratios_are_the_same_on_threads(switching_often):
    sizes, streams = [1, 30] * 8, (sys.stdout, sys.stderr)
    with ThreadPoolExecutor(2) as threads:
        assert list(threads.map(enclosure, sizes)) == [enclosure(1), enclosure(30)] * 8
    assert (sys.stdout, sys.stderr) == streams


def test_the_draws_of_another_thread_are_not_held_against_an_algorithm(switching_often):
    def draw():
        while not done.is_set():
            random.random()

    done = threading.Event()
    with ThreadPoolExecutor(1) as threads:
        threads.submit(draw)
        try:
            assert adversary.evaluate([(1, 0, 1), (-900, 0, 1)], cow).certified
        finally:
            done.set()


def test_a_run_silences_only_its_own_thread(capsys):
    with printing():
        print("the algorithm")
        other = threading.Thread(target=print, args=["another thread"])
        other.start()
        other.join()
    assert capsys.readouterr().out == "another thread\n"
