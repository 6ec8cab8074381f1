"""Small instance files, and a study made of given instances."""

import json
from pathlib import Path

from adversary.engine.keeping.history import write_result
from adversary.engine.method.tasks import Find, TrialResult
from solvers.algorithms.reroute import REROUTE
from solvers.evaluation import evaluate
from solvers.instance import make_instance
from tests.support.stored import writing

DATA = Path(__file__).parents[1] / "data"
PLATEAU = ((1, 0, 1e-9), (1.0000001, 0, 1), (-0.3656853, 2, 1e-9))
OTHER = ((1, 1, 1), (-0.25, 1, 1))
# Leaves a file behind, so that a test can tell whether it was ever loaded.
USER_ALGORITHM = """
import math
from pathlib import Path

Path("loaded").touch()

def sweep(server, growth=2.0):
    print("chatter")
    turn = server.wait_for_first_phase()
    while server.running():
        server.go(turn)
        turn = -growth * turn

def rounding(server):
    turn = server.wait_for_first_phase()
    while server.running():
        server.go(turn)
        turn = -math.copysign(math.exp(math.log(abs(turn)) + 1), turn)
"""


def write_instance(path, rows, **keys):
    requests = [dict(zip(("position", "release", "weight"), row, strict=True)) for row in rows]
    Path(path).write_text(json.dumps({**keys, "requests": requests}))
    return path


def store_instances(storage, instances, name="s", algorithm=REROUTE, finds=()):
    kept = tuple(Find(rows, float(evaluate(make_instance(rows), algorithm).ratio), 0) for rows in finds)
    with writing(storage, name, algorithm) as (_, _, run):
        for rows in instances:
            ratio = evaluate(make_instance(rows), algorithm).ratio
            floats = tuple(tuple(map(float, row)) for row in rows)
            write_result(trial := run.ask(), 0, TrialResult(floats, ratio, True, kept, 1, 0.1))
            run.tell(trial, float(ratio))
    return storage


def snapshot():
    """The files in the current folder."""
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def with_defaults(arguments, **defaults):
    """The arguments, with each of these flags that they lack: a flag must not be given twice."""
    lacking = {f"--{name}": value for name, value in defaults.items() if f"--{name}" not in arguments}
    return [*arguments, *(word for pair in lacking.items() for word in pair)]


def assert_refused(outcome, *words):
    assert (outcome.status, outcome.out) == (2, "")
    assert len(outcome.err.splitlines()) == 1
    for word in words:
        assert word in outcome.err
