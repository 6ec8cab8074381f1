"""How often a search says "settled" while it is more than 1% short, and how often once it has arrived.

Each case of `published` and of the zoo is searched on one core, and judged at three times. A run that meets
a proved bound ends there, and its verdict stands.
"""

import argparse
from collections import Counter
from typing import Any

from adversary.engine.running.stopping import BOUND_GAP
from solvers.bounds.known import upper_bounds
from studies.benchmarks.timed import ROOT, on_all_cores, time_searches
from studies.catalogue import ZOO, posed
from studies.published import CASES

STAGES, NEAR = (5, 15, 30), 0.99
FIRST_SEED = 9001


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    seeds = range(FIRST_SEED, FIRST_SEED + parser.parse_args().seeds)
    cases = [(case.name, case.options, case.target) for case in CASES if case.rows]
    cases += [(entry.name, entry.options, entry.read()["ratio"]) for entry in ZOO]

    def judged(case: tuple[str, dict[str, Any], float], core: int) -> list[tuple[int, bool, bool]]:
        """For each run and time: whether it has arrived, and whether it says that it has settled."""
        _, options, target = case
        bound = next((float(each.value - BOUND_GAP) for each in upper_bounds(posed(options))), None)
        verdicts = []
        for timing in time_searches(ROOT, seeds, core, jobs=1, stages=STAGES, target=bound, **options):
            for stage, seconds in enumerate(STAGES):
                last = min(stage, len(timing.settled) - 1)
                verdicts.append((seconds, timing.ratios[last] >= NEAR * target, timing.settled[last]))
        return verdicts

    counts: Counter[tuple[int, bool, bool]] = Counter()
    for (name, _, _), verdicts in zip(cases, on_all_cores(judged, cases), strict=True):
        counts.update(verdicts)
        marks = "".join(("-!", "+S")[arrived][settled] for _, arrived, settled in verdicts)
        print(f"{name:28}{marks}", flush=True)
    print("(- short, ! short and settled, + arrived, S arrived and settled)\n")
    print(
        "| Judged at | Runs | Short | of those, settled | Arrived | of those, settled |\n" + "|---" * 6 + "|"
    )
    for seconds in STAGES:
        short, wrong, there, right = (counts[seconds, a, s] for a in (False, True) for s in (False, True))
        total = short + wrong + there + right
        print(f"| {seconds} s | {total} | {short + wrong} | {wrong} | {there + right} | {right} |")


if __name__ == "__main__":
    main()
