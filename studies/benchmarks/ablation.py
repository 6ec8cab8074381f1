"""What each rule of the search is worth: how soon it comes within 1% with the rule, and without.

Each rule is tried on a case that it is meant for. Names on the command line choose rules.
"""

import argparse
import time
from typing import Any

import optuna
from joblib import Parallel, delayed

from adversary.engine.method.trial import prepare
from studies.benchmarks.timed import Timing, reached
from studies.catalogue import ZOO, posed
from studies.published import CASES
from tests.support.searches import trials

SECONDS, NEAR = 6, 0.99
SEEDS = range(6001, 6007)
TARGETS = {entry.name: (entry.options, entry.read()["ratio"]) for entry in ZOO}
TARGETS |= {case.name: (case.options, case.target) for case in CASES}
# The case, and the tactics that switch the rule off.
RULES: dict[str, tuple[str, dict[str, Any]]] = {
    "niches by delay": ("reroute", {"delay_base": 1e99}),
    "slow growth": ("lazy-0.5", {"free_share": 1}),
    "walks from scratch": ("smith", {"scratch_room": 0}),
    "mild weights": ("smith", {"mild_weight": 0}),
    "hops": ("smartstart-open-2.0526", {"hop_work": 0}),
    "crossing edges": ("smartstart-open-2.0526", {"crossings": 0}),
    "niches by legs": ("lazy-0.5", {"long_leg": 1e99}),
    "watching": ("lazy-0.5", {"watch_share": 0}),
}


def measure(name: str, tactics: dict[str, Any]) -> str:
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    (options, target), timings = TARGETS[name], []
    prepare(algorithm := posed(options))
    for seed in SEEDS:
        trace, start = [], time.process_time()
        for result in trials(algorithm, 10**6, seed, options.get("max_requests"), **tactics):
            trace.append((time.process_time() - start, float(result.ratio)))
            if result.ratio >= NEAR * target or trace[-1][0] > SECONDS:
                break
        timings.append(Timing(trace, 0))
    return reached(timings, NEAR * target, SECONDS)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    names = parser.parse_args().names or list(RULES)
    cases = list(dict.fromkeys(RULES[name][0] for name in names))
    runs = [*((case, {}) for case in cases), *(RULES[name] for name in names)]
    cells = Parallel(n_jobs=-1)(delayed(measure)(*run) for run in runs)
    print("| Rule | Case | With it | Without |\n" + "|---" * 4 + "|")
    for name, without in zip(names, cells[len(cases) :], strict=True):
        print(f"| {name} | `{RULES[name][0]}` | {cells[cases.index(RULES[name][0])]} | {without} |")


if __name__ == "__main__":
    main()
