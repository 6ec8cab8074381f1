"""Compiled code that hangs or crashes, where plain Python does neither or raises an error."""

import signal
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import joblib
import optuna
import pytest

import adversary
from adversary.engine.events import SearchWarning
from adversary.engine.running import worker
from solvers.algorithms.reroute import REROUTE
from solvers.errors import AlgorithmError, InputError
from solvers.instance import make_instance
from solvers.jit import algorithm as compiling
from solvers.jit import escape
from solvers.jit.algorithm import compile_algorithm
from solvers.simulation.run import simulate
from tests.support.processes import ENVIRONMENT

CALLS = """
    def mine(server):
        open_calls = set()
        while server.running():
            for r in server.pending():
                open_calls.add(r.position)
            if not open_calls:
                server.wait_for_release()
                continue
            floor = min(open_calls, key=lambda x: (abs(x - server.position), x))
            server.go(floor)
            open_calls.remove(floor)
    """
# No probe begins at 77 or changes the growth, so these troubles come only later.
TROUBLED = """
    def mine(server, trouble=0, growth=2.0):
        turn, now = server.wait_for_first_phase(), set()
        troubled = turn == 77 or growth != 2
        if not (troubled and trouble == 1):
            factors = [-growth]
        if troubled and trouble == 0:
            for index in range(99):
                now.add(index)
                now.remove(index)
        if troubled and trouble == 2:
            for index in range(10**18):
                turn = (turn * turn + index) % 7
        while server.running():
            server.go(turn)
            turn *= factors[0]
    """
HARMLESS, HARMFUL = [(1, 0, 1), (-3, 0, 1)], [(77, 0, 1), (-99, 0, 1)]
OVERDUE = "mine.py, line 1: compiled, a run did not end within 0.3 s; if you add to a set and remove from it"


@pytest.fixture(autouse=True)
def impatient_and_forgetful(monkeypatch):
    monkeypatch.setattr(escape, "DEADLINE_SECONDS", 0.3)
    monkeypatch.setattr(compiling, "_compiled", {})
    yield
    worker.new_remarks()


def exact_completions(rows, algorithm):
    return [float(time) for time in simulate(make_instance(rows), algorithm).completions]


def test_a_search_ends_although_its_algorithm_loops_in_numbas_set(plugin, cli):
    plugin(CALLS)
    flags = ("--algorithm", "mine.py:mine", "--objective", "makespan", "--jobs", 1, "--no-simplify")
    outcome = cli("search", *flags, "--max-requests", 24, "--trials", 1, "--seed", 0, "--json")
    assert (outcome.status, outcome.json["ratio"] > 2) == (0, True)
    assert outcome.err.count("plain Python, far slower: mine.py, line 1: compiled, a run did not end") == 1


def test_a_hang_in_a_probe_leaves_the_algorithm_in_plain_python(plugin):
    algorithm = plugin(TROUBLED, growth=3)
    assert compile_algorithm(algorithm).interpreted_because.startswith(OVERDUE)
    assert worker.new_remarks() == []  # The warm-up tells.


def test_runs_that_hang_on_two_threads_are_repeated_in_plain_python(plugin):
    algorithm = plugin(TROUBLED)
    code = compile_algorithm(algorithm)
    assert code.completions(HARMLESS) == exact_completions(HARMLESS, algorithm)
    assert compile_algorithm(algorithm).interpreted_because is None
    with ThreadPoolExecutor(2) as threads:
        assert (
            list(threads.map(code.completions, [HARMFUL] * 2)) == [exact_completions(HARMFUL, algorithm)] * 2
        )
    assert compile_algorithm(algorithm).interpreted_because.startswith(OVERDUE)


def test_a_for_loop_without_end_is_left_too(plugin, monkeypatch):
    monkeypatch.setenv("ADVERSARY_THINKING_SECONDS", "0.2")
    algorithm = plugin(TROUBLED, trouble=2)
    assert compile_algorithm(algorithm).completions(HARMFUL) is None
    assert compile_algorithm(algorithm).interpreted_because.startswith(OVERDUE)


def test_a_crash_is_survived_each_time_and_the_exact_run_names_its_line(plugin):
    algorithm = plugin(TROUBLED, trouble=1)
    for _ in range(2):
        compiling._compiled.clear()
        assert compile_algorithm(algorithm).completions(HARMFUL) is None
        assert "compiled, a run crashed" in compile_algorithm(algorithm).interpreted_because
    with pytest.raises(AlgorithmError, match=r"line 15: the algorithm raised UnboundLocalError"):
        exact_completions(HARMFUL, algorithm)


def test_a_crash_elsewhere_goes_to_whoever_handled_it_before():
    program = "import ctypes; from solvers.jit import escape; escape.prepare(); ctypes.string_at(0)"
    command = [sys.executable, "-X", "faulthandler", "-c", program]
    done = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True, timeout=60)
    assert (done.returncode, "Segmentation fault" in done.stderr) == (-signal.SIGSEGV, True)


def optimize(algorithm):
    study = optuna.create_study(direction="maximize", sampler=adversary.ArchiveSampler(1))
    study.enqueue_trial({}, user_attrs={"adversary:starts": [HARMFUL]})
    with warnings.catch_warnings(record=True, action="always", category=SearchWarning) as caught:
        study.optimize(adversary.Objective(algorithm, max_requests=3, seed=1), n_trials=1)
    assert study.best_trial.user_attrs["adversary:result"]["candidates"] < 10_000  # compiled, 100,000s
    return study.best_value, [str(warning.message) for warning in caught]


def tune(algorithm):
    with joblib.parallel_config("sequential"):
        tuned = adversary.tune(algorithm, {"growth": (2.5, 3)}, time=1, seed=1, storage=":memory:")
    return tuned.settings[0].ratio, tuned.notices


def sweep(algorithm):
    with joblib.parallel_config("threading", n_jobs=2):
        swept = adversary.sweep([3], algorithm=algorithm, vary="growth", time=0.5, seed=1, storage=":memory:")
    return swept.points[0].found, swept.notices


@pytest.mark.filterwarnings("ignore::adversary.engine.events.SearchWarning")
@pytest.mark.parametrize("command", [optimize, tune, sweep])
def test_a_trial_in_this_process_goes_on_and_tells_why(plugin, command):
    algorithm = plugin(TROUBLED)
    assert compile_algorithm(algorithm).interpreted_because is None
    ratio, remarks = command(algorithm)
    assert ratio > 2
    assert sum(OVERDUE in remark for remark in remarks) == 1


@pytest.mark.parametrize("rows", [[], [(1, 0, 1)] * 65, [(float("nan"), 0, 1)], [(1, float("inf"), 1)]])
def test_rows_that_compiled_code_cannot_hold_are_refused(rows):
    with pytest.raises(InputError, match="compiled code takes"):
        compile_algorithm(REROUTE).completions(rows)


def test_parameters_that_compiled_code_cannot_hold_stay_out_of_it(plugin):
    algorithm = plugin(TROUBLED, trouble=2**64)
    code = compile_algorithm(algorithm)
    assert code.interpreted_because == "parameter trouble is beyond 2**63"
    assert code.completions(HARMFUL) == exact_completions(HARMFUL, algorithm)
    with pytest.raises(InputError, match="parameter growth is beyond 1e308"):
        compile_algorithm(plugin(TROUBLED, growth=10**309))
