"""Chance from elsewhere than the server is refused, and code that takes none is not."""

import random
from pathlib import Path

import numpy as np
import pytest

import adversary
from solvers.errors import InputError

COW = [(0, 1, "0.000001"), ("-16.002", 0, 1)]
HELPER = """
import random, time
from numpy.random import default_rng as make
SIDE = random.choice([-1, 1])
TWO = 2
def toss(): return random.random() < 0.5
def double(x): return TWO * x
"""
# What stands at the top of the file, what the algorithm does first, and the source that must be named.
GUILTY = [
    ("import random\nrandom.seed(1)", "turn *= random.random()", "random.random"),
    ("from random import choice as pick", "turn *= pick([1, -1])", "random.choice"),
    ("from random import *", "turn *= gauss(0, 1)", "random.gauss"),
    ("", "import random as r; turn *= r.random()", "random.random"),
    ("", "from random import random as r; turn *= r()", "random.random"),
    ("import random", "turn *= random.Random(0).random()", "random.Random"),
    ("import random\nRNG = random.Random(0)", "turn *= RNG.random()", "random."),
    ("import random", "if turn == 77: turn *= random.random()", "random.random"),
    ("import random", "turn *= getattr(random, 'random')()", "from random,"),
    ("import random", "turn = max([turn], key=lambda _: random.random())", "random.random"),
    ("import random\nclass Die(random.Random): pass", "turn *= Die(1).random()", "from random"),
    ("", "turn *= __import__('random').random()", "from random,"),
    ("import importlib", "turn *= importlib.import_module('numpy').random.rand()", "numpy.random"),
    ("import numpy as np\nnp.random.seed(0)", "turn *= np.random.rand()", "numpy.random.rand"),
    ("import numpy as np\nRNG = np.random.default_rng(0)", "turn *= RNG.uniform(1, 2)", "numpy.random"),
    ("", "import numpy.random as npr; turn *= npr.rand()", "numpy.random.rand"),
    ("", "import numpy; turn *= numpy.random.rand()", "numpy.random.rand"),
    ("import numpy as np", "xp = np; turn *= xp.random.rand()", "numpy.random"),
    ("import pandas as pd", "turn *= pd.Series([1, 2]).sample(random_state=1).item()", "pandas"),
    ("import random\nA = [1, -1]\nB = A\nrandom.shuffle(B)", "turn *= A[0]", "random.shuffle"),
    ("import statistics", "statistics.NormalDist().samples(1)", "through code that it calls"),
    (
        "import numpy as np\nnp.random.seed(1)",
        "turn *= eval('np.random.rand()')",
        "through code that it calls",
    ),
    ("import secrets", "turn *= 1 + secrets.randbelow(2)", "secrets.randbelow"),
    ("import os", "turn *= 1 + os.urandom(1)[0]", "os.urandom"),
    ("from uuid import uuid4", "turn *= 1 + uuid4().int % 2", "uuid.uuid4"),
    ("", "turn *= 1 + open('/dev/urandom', 'rb').read(1)[0]", "/dev/urandom"),
    ("import time", "turn *= 1 + int(time.time()) % 2", "clock with time.time"),
    (
        "from time import perf_counter_ns as ns",
        "a = ns(); b = a % 2; print(b); turn *= 1 + b",
        "perf_counter_ns",
    ),
    ("import time", "print(server.go(time.time()))", "time.time"),
    ("from datetime import datetime", "turn *= 1 + datetime.now().second", "clock with datetime.now"),
    ("import datetime", "turn *= datetime.date.today().day", "clock with datetime.today"),
    ("import numpy as np", "turn *= np.datetime64('now').astype(int)", "clock"),
    ("import time\nSTART = time.time()", "turn *= START", "time.time"),
    ("import random\nrandom.seed(1)\nA = random.random()\nB = 1 + A", "turn *= B", "random.random"),
    ("import random\nSIDES = [1, -1]\nrandom.shuffle(SIDES)", "turn *= SIDES[0]", "random.shuffle"),
    ("import random\nS = 1\nif random.random() < 0.5:\n    S = -1", "turn *= S", "random.random"),
    (
        "import random\ndef init():\n    global S\n    S = random.random()\ninit()",
        "turn *= S",
        "random.random",
    ),
    ("import random\ndef side(s=random.random()): return s", "turn *= side()", "random.random"),
    ("import random\nclass C:\n    side = random.random()", "turn *= C.side", "random.random"),
    (
        "import random\nclass C:\n    def side(self): return random.random()",
        "turn *= C().side()",
        "random.random",
    ),
    ("import random\nRULES = {'a': lambda: random.random()}", "turn *= RULES['a']()", "random.random"),
    ("import helper", "turn *= 1 + helper.toss()", "helper.py, line 6"),
    ("from helper import SIDE as S", "turn *= S", "helper.py, line 4"),
    ("from helper import *", "turn *= SIDE", "helper.py, line 4"),
    ("", "from helper import SIDE; turn *= SIDE", "helper.py, line 4"),
    ("import helper", "turn *= helper.make(1).random()", "default_rng"),
]
HARMLESS = [
    ("import numpy as np", "turn *= int(np.sum(np.ones(1)))"),
    ("import random, math\nrandom.seed(1)", "turn *= math.floor(1.5)"),
    ("import random\ndef other(server): server.go(random.random())", "pass"),
    ("import random\nROWS = [random.random() for i in range(3)]\ni = 1", "turn *= i"),
    ("import random\nN = 1\nif __name__ == '__main__':\n    N = random.random()", "turn *= N"),
    (
        "import random\nclass C:\n    def one(self): return 1\n    def demo(self): random.random()",
        "turn *= C().one()",
    ),
    ("import numpy as np\ndef one(rng: np.random.Generator = None): return 1", "turn *= one()"),
    ("def random(): return 1\nclass time:\n    now = 1", "turn *= random() * time.now"),
    ("import time", "time.sleep(0); server.wait_until(server.time)"),
    ("import time", "t = time.perf_counter(); took = time.perf_counter() - t; print(f'{took:.2f} s')"),
    ("import time, logging\nT0 = time.time()", "logging.debug('%s', round(time.time() - T0, 2))"),
    ("import os, datetime", "turn *= datetime.timedelta(1).days * len(os.path.basename('a'))"),
    ("import random\nONE = [1]\nprint(ONE, random.random())", "turn *= ONE[0]"),
    ("import helper", "turn = helper.double(turn) / 2"),
    ("from helper import double, toss, TWO", "turn = double(turn) / TWO"),
]


def cow(top, first):
    return (
        f"{top}\ndef mine(server):\n    turn = server.wait_for_first_phase()\n    {first}\n"
        "    while server.running():\n        server.go(turn)\n        turn = -2 * turn\n"
    )


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("helper.py").write_text(HELPER)

    def write(top, first):
        Path("mine.py").write_text(cow(top, first))
        return "mine.py:mine"

    return write


@pytest.mark.parametrize(("top", "first", "source"), GUILTY)
def test_chance_from_elsewhere_is_refused(write, top, first, source):
    with pytest.raises(InputError, match=r"\.py, line \d+: the algorithm .*server\.coin\(\)") as raised:
        adversary.evaluate(COW, write(top, first))
    assert source in str(raised.value)


@pytest.mark.parametrize(("top", "first"), HARMLESS)
def test_harmless_code_is_certified(write, top, first):
    result = adversary.evaluate(COW, write(top, first))
    assert result.certified and result.ratio == adversary.evaluate(COW, "zigzag").ratio


@pytest.mark.parametrize("made", ["functools.partial(cow, side=random.random())", "Cow(random.random())"])
def test_an_algorithm_that_is_made_with_a_random_number_is_refused(write, made):
    Path("made.py").write_text(
        "import functools, random\n"
        "def cow(server, side): server.go(side)\n"
        "class Cow:\n"
        "    def __init__(self, side): self.side = side\n"
        "    def drive(self, server): cow(server, self.side)\n"
        f"mine = {made}\n"
    )
    with pytest.raises(InputError, match="line 6: the algorithm takes random numbers"):
        adversary.evaluate(COW, "made.py:mine")


def test_a_coin_of_the_server_gives_the_mean(write):
    result = adversary.evaluate(COW, write("", "if server.coin(): turn = -turn"))
    assert result.certified and result.ratio == pytest.approx(6.936744, abs=1e-6)


def test_functions_and_objects_from_python_are_read_too():
    generator = np.random.default_rng(0)

    class Seeded:
        def __init__(self):
            self.generator = random.Random(1)

        def drive(self, server):
            server.go(self.generator.random())

    closure, default = lambda server: server.go(generator.random()), lambda server, draw=random.random: draw()
    for algorithm in (Seeded, Seeded(), closure, default):
        with pytest.raises(InputError, match="takes random numbers from"):
            adversary.evaluate(COW, algorithm)


@pytest.mark.parametrize(
    "command",
    [
        "evaluate a.json",
        "verify a.json",
        "export a.json",
        "simplify a.json",
        "duel",
        "prove",
        "search --trials 1 --jobs 1",
        "tune --vary scale=1:2 --time 5 --jobs 1",
        "sweep --vary scale=1:2 --time 5 --jobs 1",
    ],
)
def test_every_command_gives_the_same_verdict(cli, command):
    text = cow("import random\nrandom.seed(1)", "if turn == 77: turn *= scale * random.random()")
    Path("mine.py").write_text(text.replace("(server)", "(server, scale=1.0)"))
    Path("a.json").write_text('{"ratio": 2, "requests": [[1, 0, 1]]}')
    outcome = cli(*command.split(), "--algorithm", "mine.py:mine")
    assert (outcome.status, outcome.out, list(Path().glob("*.db"))) == (2, "", [])
    assert "error: mine.py, line 5: the algorithm takes random numbers from random.random" in outcome.err
