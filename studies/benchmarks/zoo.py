"""How much of each algorithm's worst known ratio is reached on one core, from nothing.

Beside this search run the last release and SciPy's differential evolution, on the problems that they take.
A run ends early once it is within 0.1% of the worst known. Names on the command line choose algorithms.
"""

import argparse
import queue
import statistics
from collections.abc import Callable, Sequence

from joblib import Parallel, cpu_count, delayed
from joblib.externals.loky import get_reusable_executor

from adversary.plugins.resolve import resolve_algorithm
from studies.benchmarks.baselines import differential_evolution
from studies.benchmarks.timed import RELEASE, ROOT, Timing, reached, release, time_searches
from studies.catalogue import ZOO, Entry

SECONDS = 15
SEEDS = range(7001, 7011)
NEAR, THERE = 0.99, 0.999


def evolve(entry: Entry, seeds: Sequence[int]) -> list[Timing]:
    """It is told how many requests the worst known instance has."""
    algorithm, best = resolve_algorithm(entry.options["algorithm"]), entry.read()
    return [
        differential_evolution(
            len(best["requests"]), seed, SECONDS, target=THERE * best["ratio"], algorithm=algorithm
        )
        for seed in seeds
    ]


def runs(entry: Entry, peer_seeds: Sequence[int]) -> list[Callable[[int], list[Timing]]]:
    """For this search and each peer, a function of the core to run on."""
    options = {"jobs": 1, "time": SECONDS, "target": THERE * entry.read()["ratio"], **entry.options}
    ours = [lambda core: time_searches(ROOT, SEEDS, core, **options)]
    if "problem" in entry.read():
        return ours
    return [
        *ours,
        lambda core: time_searches(release(), peer_seeds, core, **options),
        lambda _: get_reusable_executor().submit(evolve, entry, peer_seeds).result(),
    ]


def cells(timings: list[Timing], best: float) -> str:
    share = statistics.median(timing.best(SECONDS) for timing in timings) / best
    return f"{share:.1%} | {reached(timings, NEAR * best, SECONDS)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--peer-seeds", type=int, default=len(SEEDS), help="how many the peers get")
    arguments = parser.parse_args()
    entries = [entry for entry in ZOO if entry.name in arguments.names or not arguments.names]
    free: queue.SimpleQueue[int] = queue.SimpleQueue()
    for core in range(cpu_count()):
        free.put(core)

    def row(entry: Entry) -> str:
        core, best = free.get(), entry.read()["ratio"]
        measured = [cells(run(core), best) for run in runs(entry, SEEDS[: arguments.peer_seeds])]
        free.put(core)
        return f"| `{entry.name}`{' *' * entry.tuned_on} | {best:.4f} | {' | '.join(measured)} |"

    release()
    print(f"| Algorithm | Worst known | This search | In 1% | {RELEASE} | In 1% | Evolution | In 1% |")
    print("|---" * 8 + "|")
    for line in Parallel(n_jobs=-1, prefer="threads", return_as="generator")(map(delayed(row), entries)):
        print(line, flush=True)


if __name__ == "__main__":
    main()
