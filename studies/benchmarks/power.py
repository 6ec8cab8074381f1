"""The best ratio on Reroute against time: this search, the last release, and general optimisers.

Every run has one core and starts from nothing.
"""

import math
import statistics

from joblib import Parallel, delayed

from studies.benchmarks.baselines import BASELINES
from studies.benchmarks.timed import RELEASE, ROOT, Timing, reached, release, time_searches

SECONDS = 8
SEEDS = range(8001, 8021)
# The baselines do best on few requests, but nothing known leaves the plateau with fewer than ten.
BASELINE_SIZES = (5, 12)
BASELINE_SEEDS = SEEDS[:3]
TARGETS = (5.1455, 5.21, 5.2142)


def measure() -> dict[str, list[Timing]]:
    versions, options = {"This search": ROOT, f"Commit {RELEASE}": release()}, {"jobs": 1, "time": SECONDS}
    searches = Parallel(n_jobs=2, prefer="threads")(
        delayed(time_searches)(version, SEEDS, core - 1, target=TARGETS[-1], **options)
        for core, version in enumerate(versions.values())
    )
    timings = dict(zip(versions, searches, strict=True))
    runs = [
        (baseline, size, seed) for size in BASELINE_SIZES for baseline in BASELINES for seed in BASELINE_SEEDS
    ]
    results = Parallel(n_jobs=-1)(delayed(baseline)(size, seed, SECONDS) for baseline, size, seed in runs)
    for (baseline, size, _), result in zip(runs, results, strict=True):
        timings.setdefault(f"{baseline.name}, {size} requests", []).append(result)
    return timings


def main() -> None:
    print(f"| Method | {' | '.join(map(str, TARGETS))} | Median best |\n|---|---|---|---|---|")
    for name, runs in measure().items():
        cells = " | ".join(reached(runs, target, SECONDS) for target in TARGETS)
        median = statistics.median(run.best(SECONDS) for run in runs)
        print(f"| {name} | {cells} | {math.floor(median * 1e5) / 1e5:.5f} |")


if __name__ == "__main__":
    main()
