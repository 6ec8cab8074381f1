import functools
import pickle
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from adversary.plugins.resolve import resolve_algorithm, resolve_recorded
from adversary.plugins.user_algorithm import let_hear, silenced
from solvers.errors import InputError
from solvers.exact import SQRT2
from solvers.instance import make_instance
from solvers.jit.algorithm import compile_algorithm
from solvers.problem import Problem
from solvers.simulation.run import simulate
from tests.support.processes import searching

ROOT = Path(__file__).parents[3]
# The second request is served at 4 + growth − 2 by the algorithms below.
INSTANCE = make_instance([(1, 0, 1), (-1, 0, 1), (2, 0, 1)])
WITH_HELPER = """
    from turns import GROWTH
    def mine(server, shift=0):
        turn = server.wait_for_first_phase()
        while server.running():
            server.go(turn)
            turn *= -(GROWTH + shift)
    """
GROWTH = 2


def cow(server, growth=2):
    turn = server.wait_for_first_phase()
    while server.running():
        server.go(turn)
        turn *= -growth


def cow_with_global(server):
    cow(server, GROWTH)


class Cow:
    runs = 0

    def __init__(self, growth=2):
        self.growth = growth

    def drive(self, server):
        Cow.runs += 1
        cow(server, self.growth * Cow.runs)


def last(algorithm):
    """5 + 2·growth, for the algorithms here."""
    return simulate(INSTANCE, algorithm).completions[-1]


def in_another_process(algorithm, folder):
    program = (
        f"import sys; sys.path.insert(0, {str(ROOT)!r}); import pickle; sys.modules['tests'] = None\n"
        "from solvers.simulation.run import simulate\n"
        "print(simulate(*pickle.load(sys.stdin.buffer)).completions[-1])"
    )
    data = pickle.dumps((INSTANCE, algorithm))
    return int(
        subprocess.run([sys.executable, "-c", program], input=data, cwd=folder, stdout=-1, check=True).stdout
    )


def test_an_edit_to_a_helper_changes_the_fingerprint_and_the_compiled_code(plugin):
    versions = []
    for growth in (2, 3):
        Path("turns.py").write_text(f"GROWTH = {growth}\n")
        versions.append(algorithm := plugin(WITH_HELPER))
        assert compile_algorithm(algorithm).interpreted_because is None
        assert last(algorithm) == compile_algorithm(algorithm).completions(INSTANCE)[-1] == 5 + 2 * growth
    assert versions[0].fingerprint != versions[1].fingerprint
    assert last(versions[0]) == 9


def test_it_travels_without_its_files(plugin, tmp_path):
    Path("turns").mkdir()
    Path("turns/__init__.py").write_text("from .inner import GROWTH\n")
    Path("turns/inner.py").write_text("GROWTH = 2\n")
    algorithm = plugin(WITH_HELPER, shift="1")
    Path("mine.py").unlink()
    Path("elsewhere").mkdir()
    assert in_another_process(algorithm, tmp_path / "elsewhere") == 11
    assert not list(tmp_path.rglob("__pycache__"))


@pytest.mark.parametrize(
    "target", [cow, Cow, functools.partial(cow, growth=5), lambda s, growth=2: cow(s, growth)]
)
def test_a_callable_from_python_runs_and_travels(target, tmp_path):
    algorithm = resolve_algorithm(target, {"growth": 3})
    assert last(algorithm) == last(algorithm) == in_another_process(algorithm, tmp_path) == 11
    assert last(algorithm.with_parameters(growth=1 + SQRT2)) == 7 + 2 * SQRT2
    assert compile_algorithm(algorithm).completions(INSTANCE)[-1] == 11
    assert Cow.runs == 0


def test_a_callables_fingerprint_follows_what_it_uses(monkeypatch):
    before = resolve_algorithm(cow_with_global)
    assert resolve_algorithm(cow_with_global).fingerprint == before.fingerprint
    monkeypatch.setitem(globals(), "GROWTH", 3)
    after = resolve_algorithm(cow_with_global)
    assert after.fingerprint != before.fingerprint
    assert (last(before), last(after)) == (9, 11)


@pytest.mark.parametrize(
    ("setup", "step"),
    [
        ("runs = 1", "global runs; runs += 1; growth = runs"),
        ("seen = [0]", "seen.append(0); growth = len(seen)"),
        ("", "memory.append(0); growth = 1 + len(memory)"),
        ("", "mine.runs = growth = getattr(mine, 'runs', 1) + 1"),
    ],
)
def test_state_does_not_leak_into_the_next_run(plugin, setup, step):
    algorithm = plugin(f"""
        {setup}
        def mine(server, memory=[]):
            {step}
            turn = server.wait_for_first_phase()
            while server.running():
                server.go(turn)
                turn *= -growth
        """)
    code = compile_algorithm(algorithm)
    assert [last(algorithm), last(algorithm), code.completions(INSTANCE)[-1]] == [9, 9, 9]


def test_a_record_never_makes_code_run(plugin):
    algorithm = plugin("open('ran', 'w').close()\ndef mine(server, a=1, b=2): ...\n")
    Path("ran").unlink()
    record = (algorithm.name, {"a": "5", "b": "6", "gone": "1"}, algorithm.fingerprint)
    with pytest.raises(InputError, match=r"add --algorithm mine\.py:mine"):
        resolve_recorded(*record, None, {})
    assert not Path("ran").exists()
    assert resolve_recorded(*record, "./mine.py:mine", {"b": "7"}).parameters == {"a": 5, "b": 7}


def test_recorded_parameters_go_only_to_the_recorded_algorithm():
    assert resolve_recorded("reroute", {"beta": "0.9"}, "", None, {}).parameters == {"beta": 0.9}
    assert resolve_recorded("reroute", {"beta": "0.9"}, "", "reroute", {"beta": "1"}).parameters == {
        "beta": 1
    }
    assert resolve_recorded("reroute", {"beta": "0.9"}, "", "zigzag", {}).parameters == {}


def test_the_users_choices_win_over_the_recorded_problem():
    recorded = Problem("makespan", half_line=True)
    choices = {"half_line": False, "capacity": "2", "objective": None}
    assert resolve_recorded("reroute", problem=recorded).problem == recorded
    algorithm = resolve_recorded("reroute", named_by_user=cow, choices=choices, problem=recorded)
    assert algorithm.problem == pickle.loads(pickle.dumps(algorithm)).problem == Problem("makespan", 2)


def test_one_run_is_heard_in_decimals_and_a_copy_for_a_worker_is_silent(plugin, capsys):
    algorithm = plugin("""
        import sys
        print("loaded")
        def mine(server):
            print(server.pending()[0], f"{server.wait_for_first_phase()}")
            print("aside", file=sys.stderr)
            server.go(server.pending()[0].position)
        """)
    third = make_instance([(Fraction(1, 3), 0, 1)])
    for quiet in (silenced(algorithm), pickle.loads(pickle.dumps(algorithm))):
        simulate(third, quiet)
    assert capsys.readouterr() == ("", "loaded\n")
    let_hear(algorithm, third)
    assert simulate(third, algorithm).exact
    assert capsys.readouterr() == (
        "",
        "Request(position=0.3333333333, release=0, weight=1) 0.3333333333\naside\n",
    )


def test_a_search_shows_the_prints_of_one_run(plugin, tmp_path):
    plugin("""
        def mine(server):
            turn = server.wait_for_first_phase()
            print("first turn at", turn / 3)
            while server.running():
                server.go(turn)
                turn *= -2
        """)
    flags = ("--algorithm", "mine.py:mine", "--trials", 1, "--jobs", 1, "--max-requests", 2)
    with searching("s.db", *flags, folder=tmp_path) as running:
        status, result, err = running.end()
    (line,) = (line for line in err.splitlines() if line.startswith("first turn at"))
    first = min(filter(None, (max(abs(each["position"]), each["release"]) for each in result["requests"])))
    assert (status, float(line.split()[-1])) == (0, pytest.approx(first / 3))
