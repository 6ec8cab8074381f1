import json
import os
import random
import subprocess
import sys
from fractions import Fraction
from pathlib import Path
from textwrap import dedent

import pytest

from adversary.plugins.resolve import resolve_algorithm
from solvers.algorithms.reroute import REROUTE
from solvers.instance import make_instance
from solvers.jit import users
from solvers.jit.algorithm import compile_algorithm
from solvers.simulation.run import simulate
from tests.support import everyday_algorithms

ROOT = Path(__file__).parents[3]
_uniform = random.Random(1).uniform
INSTANCES = [
    make_instance((_uniform(-9, 9), _uniform(0, 20), _uniform(1, 5)) for _ in range(1 + n % 8))
    for n in range(16)
]
# As large as a search goes, with ties. Floats hold these numbers exactly.
LARGEST = make_instance(((-1) ** n * (n % 11 + 1) / 4, 5 * (n % 4), 1 + n % 3) for n in range(64))
CLASS = """
    from dataclasses import dataclass
    from solvers import ALPHA

    @dataclass
    class mine:
        growth: float = 1.5
        SIGN = -1

        def leg(self, server):
            server.go(self.turn)
            self.turn = self.SIGN * self.growth * ALPHA * self.turn

        def drive(self, server):
            self.turn = 0
            self.turn = server.wait_for_first_phase()
            while server.running():
                self.leg(server)
    """


def turning(next_turn, setup=""):
    return f"""
    import math, numpy as np
    {setup}
    def mine(server):
        turn = server.wait_for_first_phase()
        while server.running():
            server.go(turn)
            turn = {next_turn}
    """


def assert_floats_agree_with_exact(algorithm):
    code = compile_algorithm(algorithm)
    for instance in INSTANCES:
        expected = [float(time) for time in simulate(instance, algorithm).completions]
        assert code.completions(instance) == pytest.approx(expected, rel=1e-9)
    return code


def test_a_copy_of_reroute_is_reroute(plugin):
    copy = plugin(
        (ROOT / "solvers/algorithms/reroute.py").read_text(encoding="utf-8") + "mine = reroute\n", beta="0.9"
    )
    built_in = REROUTE.with_parameters(beta=0.9)
    assert compile_algorithm(copy).interpreted_because is None
    for instance in INSTANCES:
        assert simulate(instance, copy) == simulate(instance, built_in)
        assert compile_algorithm(copy).completions(instance) == compile_algorithm(built_in).completions(
            instance
        )


EXAMPLE = (ROOT / "examples/doubling.py").read_text() + "mine = doubling\n"


def from_a_cell(text):
    """As in a notebook or after `python -c`, there is no file and no source text."""
    scope = {"__name__": "__main__"}
    exec(dedent(text).lstrip(), scope)
    return resolve_algorithm(scope["mine"])


@pytest.mark.parametrize("name", ["GREEDY", "BATCHES", "DATACLASSES", "SUBCLASS", "KEPT", "OPTIONS"])
def test_everyday_python_compiles_without_a_file_and_is_exact(capsys, name):
    algorithm = from_a_cell(getattr(everyday_algorithms, name))
    code = assert_floats_agree_with_exact(algorithm)
    assert code.interpreted_because is None
    run = simulate(LARGEST, algorithm)
    assert run.exact
    assert code.completions(LARGEST) == pytest.approx([float(time) for time in run.completions])
    assert capsys.readouterr().out == ""


def test_a_users_algorithm_compiles_for_rides_on_the_half_line():
    algorithm = from_a_cell("""
        def mine(server):
            while server.running():
                if server.pending():
                    ride = min(server.pending(), key=lambda r: r.destination)
                    server.go(ride.position)
                    server.load(ride)
                    server.go(ride.destination)
                else:
                    server.wait_for_release()
        """).with_problem(capacity=1, half_line=True)
    code = compile_algorithm(algorithm)
    assert code.interpreted_because is None
    assert code.completions([(1, 0, 1, 5), (3, 0, 1, 2)]) == [9, 4]


def test_the_example_compiles(plugin):
    assert assert_floats_agree_with_exact(plugin(EXAMPLE)).interpreted_because is None


UNCOMPILABLE = {
    "mine.py, line 7: RULES is a global dict; use a tuple": turning("turn * RULES['x']", "RULES = {'x': -2}"),
    "line 2: two is recursive; write a loop": turning(
        "-turn * two(3)", "def two(n): return 2 if n == 0 else two(n - 1)"
    ),
    "decides differently on a test instance of size 64": turning(
        "-turn * (2 if (1 << 62) << len(server.released()) // 50 > 0 else 3)"
    ),
    "mine.seen holds a dict; keep numbers": CLASS.replace("self.turn = 0", "self.seen = {}"),
    "line 7: numbers are plain floats here, without .numerator": turning(
        "-turn * STEP.numerator", "import fractions; STEP = fractions.Fraction(3, 2)"
    ),
    "line 2: itertools.count is not available": turning(
        "-turn * two()", "import itertools; two = lambda: next(itertools.count(2))"
    ),
    "line 12: mine.growth starts as a whole number": CLASS.replace("float = 1.5", "int = 2").replace(
        "server.go(self.turn)\n",
        "server.go(self.turn)\n\n            if self.turn == 77: self.growth = 2.5\n",
    ),
}


@pytest.mark.parametrize("reason", UNCOMPILABLE)
def test_what_does_not_compile_is_explained_and_runs_in_plain_python(plugin, reason):
    because = assert_floats_agree_with_exact(plugin(UNCOMPILABLE[reason])).interpreted_because
    assert reason in because
    assert because.startswith("mine.py, line ")
    assert "\n" not in because


def test_a_failure_is_explained_without_a_file_and_is_not_tried_again(monkeypatch):
    algorithm = from_a_cell(turning("turn * STEPS[0]", "STEPS = [-2]"))
    because = users.compile_users(algorithm).interpreted_because
    assert because.startswith("in mine, line 7: ")
    assert "use a tuple" in because
    monkeypatch.delattr(users, "_judge")
    assert users.compile_users(algorithm).interpreted_because == because


def test_a_search_runs_with_numba_switched_off(tmp_path):
    command = [sys.executable, "-m", "adversary", "search", "--time", "0.2", "--jobs", "1", "--json"]
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1", "PYTHONPATH": str(ROOT)}
    assert float(json.loads(subprocess.check_output(command, cwd=tmp_path, env=environment))["ratio"]) > 2


@pytest.mark.parametrize(
    "turn", ["-turn * (2 + math.log(1 + abs(turn)))", "-turn * (2 + np.sqrt(abs(turn)))"]
)
def test_rounding_is_marked(plugin, turn):
    algorithm = plugin(turning(turn))
    assert not simulate(INSTANCES[5], algorithm).exact
    assert assert_floats_agree_with_exact(algorithm).interpreted_because is None


def test_parameters_and_constants_may_meet_numpy(plugin):
    text = turning("-turn * np.where(True, np.exp(rate), 0) * np.sqrt(ALPHA)", "from solvers import ALPHA")
    run = simulate(make_instance([(-1, 0, 1)]), plugin(text.replace("(server)", "(server, rate=0.5)")))
    assert (run.completions, run.exact) == ((4,), False)


def test_what_a_run_leaves_in_a_global_does_not_reach_the_next_on_floats(plugin):
    text = turning("-turn * (2 + len(SEEN) % 3); SEEN.append(turn)", "SEEN = []")
    assert assert_floats_agree_with_exact(plugin(text)).interpreted_because is not None


def test_a_helper_that_its_author_gave_to_numba_runs_on_floats(plugin):
    algorithm = plugin(turning("grow(turn)", "import numba; grow = numba.njit(lambda x: -2 * x)"))
    run = simulate(make_instance([(-1, 0, 1)]), algorithm)
    assert (run.completions, run.exact) == ((4,), False)


@pytest.mark.parametrize("by_name", [True, False], ids=["file", "object"])
def test_an_object_runs_like_its_class(plugin, by_name):
    expected = simulate(INSTANCES[5], plugin(CLASS, growth=2))
    algorithm = plugin(CLASS + "mine = mine(growth=2)")
    algorithm = algorithm if by_name else resolve_algorithm(algorithm.source.load())
    assert simulate(INSTANCES[5], algorithm) == expected
    assert assert_floats_agree_with_exact(algorithm).interpreted_because is None


def test_a_cache_that_cannot_grow_is_done_without(tmp_path):
    program = (
        "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))\n"
        "from solvers.jit.algorithm import compile_algorithm\n"
        "from solvers.algorithms.zigzag import ZIGZAG\n"
        "print(compile_algorithm(ZIGZAG).completions([(-1, 0, 1)]))"
    )
    environment = os.environ | {"ADVERSARY_CACHE": str(tmp_path), "PYTHONPATH": str(ROOT)}
    assert subprocess.check_output([sys.executable, "-B", "-c", program], env=environment) == b"[4.0]\n"


def test_an_algorithm_on_floats_still_reaches_a_position_that_is_no_float(plugin):
    algorithm = plugin("""
        import numpy as np
        def mine(server):
            server.go(np.array([r.position for r in server.pending() if np.isfinite(r.weight)])[0])
        """)
    run = simulate(make_instance([(Fraction(1, 3), 0, 1)]), algorithm)
    assert (run.completions, run.exact) == ((Fraction(1, 3),), False)


def test_another_process_can_use_the_cached_code_after_an_edit_to_a_comment(plugin):
    text = turning("-turn * [2, 3][len(server.pending()) % 2]")
    assert compile_algorithm(plugin(text)).interpreted_because is None
    plugin(text + "# a second thought")
    program = (
        f"import sys; sys.path.insert(0, {str(ROOT)!r})\n"
        "from adversary.plugins.resolve import resolve_algorithm\n"
        "from solvers.jit.algorithm import compile_algorithm\n"
        "print(compile_algorithm(resolve_algorithm('mine.py:mine')).interpreted_because)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "None\n"


def test_copies_of_a_cells_classes_leave_the_originals_alone():
    text = """
        import abc, enum
        from typing import Generic, NamedTuple, TypedDict, TypeVar
        class Side(enum.Enum): LEFT = -1
        class Leg(NamedTuple): end: float
        class Notes(TypedDict): legs: int
        class Base(abc.ABC, Generic[TypeVar("T")]): runs = 0
        class mine(Base[int]):
            def drive(self, server):
                Base.runs += Notes(legs=1)["legs"]
                server.go(Leg(Side.LEFT.value * Base.runs).end)
        """
    exec(dedent(text), scope := {"__name__": "__main__"})
    drive, algorithm = scope["mine"].drive, resolve_algorithm(scope["mine"])
    assert [simulate(make_instance([(-1, 0, 1)]), algorithm).completions for _ in range(2)] == [(1,)] * 2
    assert (scope["Base"].runs, scope["mine"].drive) == (0, drive)
