import os
import random
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from adversary.plugins.resolve import resolve_algorithm
from solvers.algorithms.reroute import REROUTE
from solvers.instance import make_instance
from solvers.jit.algorithm import compile_algorithm
from solvers.simulation.run import simulate

ROOT = Path(__file__).parents[3]
_uniform = random.Random(1).uniform
INSTANCES = [
    make_instance((_uniform(-9, 9), _uniform(0, 20), _uniform(1, 5)) for _ in range(1 + n % 8))
    for n in range(16)
]
IDIOMS = """
    def mine(server, *, pull=1.0, label="greedy"):
        while server.running():
            pending = server.pending()
            if not pending:
                server.wait_for_release()
                continue
            nearest = min(pending, key=lambda r: abs(r.position - server.position))
            position, release, weight = sorted(pending, key=lambda r: -r.weight)[0]
            print(f"{label}: {position:.2f}")
            if any(r.position < 0 for r in pending) and sum(r.weight for r in pending) > 2 * pull * weight:
                position = nearest.position
            server.go_until_release(position)
    """
SORTING = """
    import math
    def distance(request):
        return abs(request.position)

    def mine(server, slack=0.5):
        while server.running():
            pending = server.pending()
            if not pending:
                server.wait_for_release()
                continue
            pending.sort(key=distance)
            ranked = sorted(pending, key=lambda r: round(r.weight + slack), reverse=True)
            server.go_until_release(ranked[int(math.log(len(ranked) + 0.5, 2))].position)
    """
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


SUBCLASS = """
    import abc, dataclasses
    from solvers import SQRT2

    @dataclasses.dataclass(frozen=True, slots=True)
    class Leg:
        end: float

    class Base(abc.ABC):
        def __init__(self, growth):
            super().__init__()
            self.growth = growth

        @staticmethod
        def sign():
            return -1

        @property
        def factor(self):
            return self.sign() * self.growth * SQRT2

    class mine(Base):
        def __init__(self, growth=2):
            super().__init__(growth)

        def drive(self, server):
            leg = Leg(server.wait_for_first_phase())
            while server.running():
                server.go(leg.end)
                leg = Leg(leg.end * self.factor)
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


@pytest.mark.parametrize(
    "text", [IDIOMS, SORTING, CLASS, EXAMPLE], ids=["idioms", "sorting", "class", "example"]
)
def test_ordinary_python_compiles_and_is_exact(plugin, capsys, text):
    algorithm = plugin(text)
    assert assert_floats_agree_with_exact(algorithm).interpreted_because is None
    assert simulate(INSTANCES[5], algorithm).exact
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (turning("turn * RULES['growth']", "RULES = {'growth': -2}"), "mine.py, line 7"),
        (turning("-turn * two(3)", "def two(n): return 2 if n == 0 else two(n - 1)"), "recursive"),
        (turning("-turn * (2 if (1 << 62) << len('four') > 0 else 3)"), "decides differently"),
        (CLASS.replace("self.turn = 0", "self.seen = []"), "self.seen holds a list"),
        (SUBCLASS, "mine.py, line"),
        (turning("-turn * STEP.numerator", "import fractions; STEP = fractions.Fraction(3, 2)"), "numerator"),
    ],
    ids=["dict", "recursion", "overflow", "attribute", "subclass", "fraction"],
)
def test_what_numba_cannot_do_runs_in_plain_python(plugin, text, reason):
    because = assert_floats_agree_with_exact(plugin(text)).interpreted_because
    assert reason in because
    assert "\n" not in because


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
    assert_floats_agree_with_exact(algorithm)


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
