"""How often one core comes within 1% of each algorithm's worst known ratio, beside the last release.

Names on the command line choose algorithms.
"""

from studies.benchmarks.timed import (
    RELEASE,
    ROOT,
    chosen_rows,
    on_all_cores,
    reached,
    release,
    time_searches,
    wrongly_settled,
)
from studies.catalogue import ZOO, Entry

SECONDS, NEAR = 15, 0.99
SEEDS = range(7001, 7011)


def main() -> None:
    entries, peer_seeds = chosen_rows(__doc__, ZOO, SEEDS)
    versions = [(ROOT, SEEDS), (release(), peer_seeds)]

    def row(entry: Entry, core: int) -> str:
        best = entry.read()["ratio"]
        options = {"jobs": 1, "stages": (5, SECONDS), "target": NEAR * best, **entry.options}
        runs = [time_searches(version, seeds, core, **options) for version, seeds in versions if seeds]
        near = NEAR * best
        cells = " | ".join(f"{reached(each, near, SECONDS)} | {wrongly_settled(each, near)}" for each in runs)
        return f"| `{entry.name}`{' *' * entry.tuned_on} | {best:.4f} | {cells} |"

    print(
        f"| Algorithm | Worst known | In 1% | Settled short | {RELEASE} | Settled short |\n"
        + "|---" * 6
        + "|"
    )
    for line in on_all_cores(row, entries):
        print(line, flush=True)


if __name__ == "__main__":
    main()
