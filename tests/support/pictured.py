"""Cases to draw, and studies to report on."""

import json
import random
from functools import cache
from pathlib import Path

from hypothesis import strategies as st

from adversary.files.reading import read_instances
from adversary.plugins.resolve import resolve_algorithm
from solvers.algorithms.catalogue import BUILT_IN
from solvers.algorithms.reroute import REROUTE
from solvers.evaluation import evaluate
from solvers.exact import Surd
from tests.support.stored import finish, writing
from tests.support.strategies import drawn_columns

ROOT = Path(__file__).parents[2]
FRAME = (400, 240)
AWKWARD_NAME = r"<b>x</b> $a_1^$ 50% \relax & {#} é 名"


RIDES = [(1, 0, 1, 4), (2, 0, 1, 3), (-1, 9.5, 1, 2)]


def carrier(server):
    """Drifts toward 1 at half speed when idle."""
    while server.running():
        if server.pending():
            server.note("it runs a shortest schedule")
            server.follow(server.shortest_schedule())
        elif not server.go_until_release(1, speed=0.5):
            server.wait_for_release()


def rows_in(path):
    return read_instances(ROOT / path).instances[0]


def known_rows(name):
    cases = json.loads((Path(__file__).parents[1] / "data" / "online_cases.json").read_text())
    requests = next(case for case in cases if case["name"] == name)["requests"]
    return [(request["position"], request["release"], request["weight"]) for request in requests]


def evaluated(rows, algorithm="reroute"):
    resolved = resolve_algorithm(algorithm)
    return evaluate(resolved.problem.instance(rows), resolved)


def _found_chain():
    """The shape that a simplified find has: its blockers are all released at time 0."""
    blockers = [(round((1 + 2**0.5) ** phase - 0.3, 2), 0, 1) for phase in range(1, 19)]
    return [(0.7, 1, 1), *blockers, (-0.2, 1, 0.999999), (-2838377, 8e6, 1e-12)]


def _crowd():
    chance = random.Random(1)
    return [(chance.randint(-999, 999), 0, chance.randint(1, 9)) for _ in range(200)]


GALLERY = {
    "plateau": (known_rows("plateau"), "reroute"),
    "chain": (known_rows("chain of 14"), "reroute"),
    "found chain": (_found_chain(), "reroute"),
    "zigzag": ([(1, 0, 1e-9), (1024.001, 0, 1)], "zigzag"),
    "origin": ([(0, 0, 1)], "reroute"),
    "late at the origin": ([(0, 3, 1)], "reroute"),
    "tiny": ([(3e-40, 2e-40, 1), (0, 7e-40, 2.5)], "mimic"),
    "wide": ([(1e-100, 0, 1e100), (-1e100, 0, 1e-100)], "zigzag"),
    "huge": ([(Surd(10) ** 140, 0, 1), (-3 * Surd(10) ** 140, 0, 2)], "reroute"),
    "twins": ([(3, 0, 9)] + [(-1, 1, 1)] * 14, "reroute"),
    "densest": (rows_in("tests/data/densest_24.json"), f"{ROOT}/examples/densest.py:densest"),
    "record": (rows_in("studies/records/reroute.json"), "reroute"),
    "rides": (RIDES, resolve_algorithm(carrier, choices={"objective": "makespan", "capacity": 2})),
    "crowd": (_crowd(), "zigzag"),
}


@cache
def gallery(name):
    return evaluated(*GALLERY[name])


_sizes = st.sampled_from([0, 0.5, 1, 2, 3, 7.25, 40, 1000, 2e5])


@st.composite
def runs(draw):
    algorithm = BUILT_IN[draw(st.sampled_from(sorted(BUILT_IN)))]
    places = _sizes if algorithm.problem.half_line else _sizes | _sizes.map(lambda size: -size)
    columns = (places, _sizes, st.integers(1, 3), places)[: drawn_columns(algorithm.problem)]
    return evaluated(draw(st.lists(st.tuples(*columns), min_size=1, max_size=4)), algorithm)


def position_at(route, time):
    """A naive reading of a route of exact waypoints."""
    before = [point for point in route if point.time <= time][-1]
    after = next((point for point in route if point.time > time), before)
    share = (time - before.time) / ((after.time - before.time) or 1)
    return before.position + share * (after.position - before.position)


STUDY_ROWS = ([(1, 0, 1)], [(1, 0, 1e-6), (-1.01, 0, 1)], [(1, 0, 1), (2, 0, 1)], known_rows("plateau"))


def write_study(storage, instances=STUDY_ROWS, name="s", algorithm=REROUTE, claims=(), command=None):
    """Trials with their true ratios, but for `claims`: pairs of a trial's number and a false one."""
    with writing(storage, name, algorithm, command) as (_, _, run):
        if command:
            run.record(ended=True)
        for number, rows in enumerate(instances):
            finish(run, dict(claims).get(number) or evaluated(rows, algorithm).ratio, rows=tuple(rows))
    return storage
