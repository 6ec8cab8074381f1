"""The search's speed on Reroute: built in, copied into a user's file, and made uncompilable there.

Each form runs the same trials, in turns, in this one process. Time is CPU time, without compilation.
"""

import tempfile
import time
from pathlib import Path

from adversary.engine.planner import Planner
from adversary.engine.trial import prepare, run_trial
from adversary.plugins.resolve import resolve_algorithm
from solvers.algorithms import heaviest_interval, reroute
from solvers.simulation.algorithm import Algorithm

TRIALS = 20
REQUESTS = 6
_UNCOMPILABLE = """
def in_plain_python(server, beta=DEFAULT_BETA):
    reroute(server, {"beta": beta, "note": "numba rejects mixed dictionaries"}.get("beta"))
"""


def forms(folder: Path) -> dict[str, Algorithm]:
    source = Path(reroute.__file__).read_text(encoding="utf-8")
    own = source.replace("from solvers.algorithms.heaviest_interval", "from own_interval")
    (folder / "mine.py").write_text(own + _UNCOMPILABLE, encoding="utf-8")
    (folder / "own_interval.py").write_bytes(Path(heaviest_interval.__file__).read_bytes())
    return {
        "Built in": resolve_algorithm("reroute"),
        "A user's copy": resolve_algorithm(f"{folder}/mine.py:reroute"),
        "A copy that numba rejects": resolve_algorithm(f"{folder}/mine.py:in_plain_python"),
    }


class Contestant:
    def __init__(self, algorithm: Algorithm) -> None:
        self.compiled = prepare(algorithm) is None
        self.planner = Planner(algorithm, REQUESTS)
        run_trial(Planner(algorithm, REQUESTS).plan(0))  # loads what a first trial needs
        self.candidates, self.seconds, self.ratio = 0, 0.0, 0.0

    def run(self, seed: int) -> None:
        task, started = self.planner.plan(seed), time.process_time()
        result = run_trial(task)
        self.seconds += time.process_time() - started
        self.candidates += result.candidates
        self.ratio = max(self.ratio, float(result.ratio))
        self.planner.add(result.finds)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        contestants = {name: Contestant(algorithm) for name, algorithm in forms(Path(folder)).items()}
    for seed in range(TRIALS):
        for contestant in contestants.values():
            contestant.run(seed)
    rates = {name: each.candidates / each.seconds for name, each in contestants.items()}
    print(f"| Reroute, up to {REQUESTS} requests | Compiled | Candidates/s | Of built in | Best ratio |")
    print("|---|---|---|---|---|")
    for name, each in contestants.items():
        compiled, share = "yes" if each.compiled else "no", rates[name] / rates["Built in"]
        print(f"| {name} | {compiled} | {rates[name]:,.0f} | {share:.1%} | {each.ratio:.9f} |")


if __name__ == "__main__":
    main()
