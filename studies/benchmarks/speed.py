"""Candidates a second on Reroute: this search, the last release, and general optimisers."""

import statistics

from studies.benchmarks.baselines import BASELINES, differential_evolution
from studies.benchmarks.timed import RELEASE, ROOT, release, time_searches

SIZES = (6, 24)
SECONDS = 6
SEEDS = range(9001, 9004)


def rates(size: int, seed: int) -> dict[str, float]:
    measured = {}
    for jobs in (1, 2):
        for name, version in (("This search", ROOT), (f"Commit {RELEASE}", release())):
            (timing,) = time_searches(version, [seed], jobs=jobs, time=SECONDS, max_requests=size)
            measured[f"{name}, {jobs} job{'s' * (jobs > 1)}"] = timing.rate
    return measured | {baseline.name: baseline(size, seed, 1).rate for baseline in BASELINES}


def main() -> None:
    columns = []
    for size in SIZES:
        rounds = [rates(size, seed) for seed in SEEDS]
        columns.append({name: statistics.median(each[name] for each in rounds) for name in rounds[0]})
    headings = (f"Up to {size} requests | Against evolution" for size in SIZES)
    print(f"| Method | {' | '.join(headings)} |\n|---|{'---|---|' * len(SIZES)}")
    for name in columns[0]:
        cells = (
            f"{each[name]:,.0f} | {each[name] / each[differential_evolution.name]:.3g}" for each in columns
        )
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
