import pickle
import random
import shlex
from pathlib import Path

import pytest

from adversary.plugins.resolve import resolve_algorithm
from solvers.errors import AlgorithmError, InputError, TooLargeError
from solvers.instance import make_instance
from solvers.jit.algorithm import compile_algorithm
from solvers.simulation import server
from solvers.simulation.run import simulate
from solvers.simulation.watchdog import SETTING

INSTANCE = make_instance([(1, 0, 1), (-2, 3, 1)])
# What the loop does on line 4, the line to blame, and the complaint.
OFFENCES = {
    "raise KeyError('no\\nluck')": (4, "raised KeyError"),
    "sys.exit(3)": (4, "raised SystemExit: 3"),
    "server.go(1 / (server.time - server.time))": (4, "raised ZeroDivisionError"),
    "server.go(math.nan)": (4, "gave the server nan"),
    "server.go('left')": (4, "gave the server 'left'"),
    "server.go(server.released()[0])": (4, "gave the server a request"),
    "server.wait_until(server.time + 1)": (3, "never serves the request at -2"),
    "server.go(server.position + 1)": (3, "never serves the request at -2"),
    "server.position = 1": (4, "sets server.position, which is read-only"),
    "server.move_to(1)": (4, "`move_to`, but it has only these, the likeliest first: go, "),
    "server.go(server.pending()[0].x)": (4, "the likeliest first: position, "),
    "yield 1": (2, "is a generator"),
    "return [1, -2]": (2, "returned a list at time 0 with 2 of 2 requests unserved"),
    "server.wait_until(2 * server.time + 1)": (3, "never serves the request at -2"),
    "server.wait_for_release()": (4, "waits for a release that never comes"),
    "pass": (3, "never lets time advance"),
    "server.go((server.position + 0.5) / 2)": (4, "ever smaller steps"),
    "while True: pass": (4, "without calling the server"),
    "while server.time < 5: math.floor(1.5)": (4, "without calling the server"),
}


def looping(statement):
    return f"import math, sys\ndef mine(server):\n    while server.running():\n        {statement}\n"


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setenv(SETTING, "0.5")
    monkeypatch.setattr(server, "MAX_BITS", 500)


@pytest.mark.parametrize("statement", OFFENCES)
def test_an_offence_is_reported_at_the_users_line(plugin, statement):
    line, complaint = OFFENCES[statement]
    with pytest.raises(AlgorithmError) as raised:
        simulate(INSTANCE, plugin(looping(statement)))
    error = pickle.loads(pickle.dumps(raised.value))
    assert str(error).startswith(f"mine.py, line {line}: the algorithm ")
    assert complaint in str(error)
    assert "\n" not in str(error)
    assert error.rows == INSTANCE


@pytest.mark.parametrize("statement", ["while True: pass", "server.go(math.nan)", "sys.exit(3)", "pass"])
def test_an_offence_fails_on_floats_too(plugin, statement):
    assert compile_algorithm(plugin(looping(statement))).completions(INSTANCE) is None


def test_compiled_code_leaves_an_endless_loop_that_only_some_instances_reach(plugin):
    code = compile_algorithm(
        plugin("""
        def mine(server):
            turn = server.wait_for_first_phase()
            while turn == 77:
                pass
            while server.running():
                server.go(turn)
                turn *= -2
        """)
    )
    assert code.interpreted_because is None
    assert code.completions([(1, 0, 1)]) == [2]
    assert code.completions([(77, 0, 1)]) is None


def test_catching_the_error_of_a_futile_wait_does_not_reveal_the_future(plugin):
    algorithm = plugin("""
        def mine(server):
            try:
                server.wait_for_release()
            except Exception:
                server.go(1)
        """)
    with pytest.raises(AlgorithmError, match="never comes"):
        simulate(INSTANCE[:1], algorithm)


@pytest.mark.parametrize(
    ("statement", "far_request", "limit"),
    [
        ("server.wait_until(server.time + 1)", (0, 10**9, 1), "100,000 calls"),
        ("server.go(server.position + 0.1)", (10**9, 0, 1), "100,000 calls"),
        ("n = 1 + abs(server.position); server.go(-n if server.position > 0 else n)", (10**5, 0, 1), "calls"),
        ("server.go(-1.01 * server.position or 1)", (10**9, 0, 1), "exact numbers of more than"),
    ],
    ids=["polls", "creeps", "widens", "lengthens"],
)
def test_an_algorithm_that_makes_headway_is_not_blamed_for_a_limit(plugin, statement, far_request, limit):
    algorithm = plugin(looping(statement))
    assert simulate(make_instance([(min(far_request[0], 1), 0.5, 1)]), algorithm).exact
    with pytest.raises(TooLargeError, match=limit):
        simulate(make_instance([far_request]), algorithm)


def test_an_algorithm_that_stalls_after_a_long_run_is_blamed(plugin):
    algorithm = plugin(looping("server.wait_until(min(server.time + 1, 5000))"))
    with pytest.raises(AlgorithmError, match="never lets time advance"):
        simulate(make_instance([(0, 10**9, 1)]), algorithm)


def test_an_endless_loop_is_told_to_ask_whether_the_game_is_on(plugin):
    text = looping("server.go(-2 * server.position or 1)").replace("server.running()", "True")
    with pytest.raises(AlgorithmError, match="goes on after the last request"):
        simulate(INSTANCE, plugin(text))


@pytest.mark.parametrize("by_name", [True, False], ids=["file", "function"])
def test_one_toss_of_a_coin_is_noticed(plugin, by_name):
    algorithm = plugin("""
        import random
        def mine(server):
            turn = random.choice([-1, 1])
            while server.running():
                server.go(turn)
                turn *= -2
        """)
    algorithm = algorithm if by_name else resolve_algorithm(algorithm.source.load())
    for seed in range(10):
        random.seed(seed)
        with pytest.raises(AlgorithmError, match="two different routes"):
            simulate(INSTANCE, algorithm)


def test_a_random_algorithm_is_refused(plugin):
    algorithm = plugin("""
        import itertools
        from solvers.algorithms.zigzag import zigzag
        def mine(server):
            server.wait_until(next(itertools.outside))
            zigzag(server)
        """)
    with pytest.MonkeyPatch.context() as patch, pytest.raises(AlgorithmError, match="two different routes"):
        patch.setattr("itertools.outside", iter([5, 6]), raising=False)
        simulate(INSTANCE, algorithm)


def test_a_function_passed_from_python_is_blamed_in_its_own_file():
    def mine(server):
        raise KeyError

    with pytest.raises(
        AlgorithmError, match=rf"test_misbehaving.py, line {mine.__code__.co_firstlineno + 1}:"
    ):
        simulate(INSTANCE, resolve_algorithm(mine))


def test_the_offending_instance_is_saved_and_replays(cli):
    Path("my code.py").write_text(looping("print('hello'); server.go(1 / len(server.pending()[1:]))"))
    first = cli("duel", "--algorithm", "my code.py:mine", "--json")
    assert (first.status, first.out) == (2, "")
    assert "my code.py, line 4: the algorithm raised ZeroDivisionError" in first.err
    command = shlex.split(first.err.partition("Replay it with: adversary ")[2])
    assert cli(*command).err == first.err
    assert "add --algorithm 'my code.py:mine'" in cli(*command[:2]).err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("def mine(server:\n", "mine.py, line 1: not valid Python"),
        ("x = 1\nimport no_such_module\n", "mine.py, line 2: loading it raised ModuleNotFoundError"),
        ("raise SystemExit\n", "mine.py, line 1: loading it raised SystemExit"),
        ("def other(server): ...\n", r"defines no 'mine' \(its functions and classes: other\)"),
        ("mine = 3\n", "must be a function or a class, not int"),
        ("def mine(): ...\n", "must take the server"),
        ("def mine(server, growth): ...\n", "growth needs a default"),
        ("class mine: ...\n", "needs a method drive"),
        ("#" * 2_000_000, "larger than the limit"),
    ],
    ids=lambda text: text[:20],
)
def test_a_file_that_holds_no_algorithm_is_refused(plugin, text, cause):
    with pytest.raises(InputError, match=cause):
        plugin(text)
