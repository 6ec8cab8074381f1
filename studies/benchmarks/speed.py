"""Candidates a second and the time to the plateau, for this search and for general optimisers."""

import math
import statistics
import tempfile
from pathlib import Path

from adversary.commands.search import SearchResult, search
from studies.benchmarks.baselines import BASELINES, Baseline, differential_evolution

REQUESTS = 6
PLATEAU = "5.1455"
SECONDS = 8
SEEDS = range(9001, 9006)

# Candidates a second, and seconds to the plateau or infinity.
Measure = tuple[float, float]


def measure_search(jobs: int, seed: int) -> Measure:
    def run(target: str | None) -> SearchResult:
        with tempfile.TemporaryDirectory() as folder:
            return search(
                storage=Path(folder, "s.db"),
                time=SECONDS,
                target=target,
                jobs=jobs,
                seed=seed,
                max_requests=REQUESTS,
                simplify=False,
            )

    race = run(PLATEAU)
    return run(None).candidates_per_second, race.seconds if race.stopped_by == "target" else math.inf


def measure_baseline(baseline: Baseline, seed: int) -> Measure:
    result = baseline(REQUESTS, seed, SECONDS, target=float(PLATEAU))
    return result.candidates / result.seconds, result.seconds_to(float(PLATEAU)) or math.inf


def measure_all(seed: int) -> dict[str, Measure]:
    ours = {"This search, 1 job": measure_search(1, seed), "This search, 2 jobs": measure_search(2, seed)}
    return ours | {baseline.name: measure_baseline(baseline, seed) for baseline in BASELINES}


def main() -> None:
    rounds = [measure_all(seed) for seed in SEEDS]
    rates = {name: statistics.median(each[name][0] for each in rounds) for name in rounds[0]}
    print(f"| Method | Candidates/s | Against evolution | Reach {PLATEAU} in {SECONDS} s | Median time |")
    print("|---|---|---|---|---|")
    for name, rate in rates.items():
        times = [each[name][1] for each in rounds]
        median = statistics.median(times)
        print(
            f"| {name} | {rate:,.0f} | {rate / rates[differential_evolution.name]:.3g} "
            f"| {sum(map(math.isfinite, times))} of {len(times)} "
            f"| {f'{median:.2f} s' if math.isfinite(median) else f'over {SECONDS} s'} |"
        )
    print(f"\nTwo jobs against one: {rates['This search, 2 jobs'] / rates['This search, 1 job']:.2f}.")


if __name__ == "__main__":
    main()
