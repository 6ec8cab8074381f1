"""How often one core comes within 1% of ratios that are known from formulas, beside a plain annealer.

Names on the command line choose cases.
"""

import multiprocessing
import statistics
from concurrent.futures import ProcessPoolExecutor

from studies.benchmarks.plain_annealer import plain_annealer
from studies.benchmarks.timed import (
    ROOT,
    Timing,
    chosen_rows,
    on_all_cores,
    reached,
    time_searches,
    wrongly_settled,
)
from studies.catalogue import posed
from studies.published import CASES, Case

STAGES, SECONDS, NEAR = (5, 15, 30), 30, 0.99
SEEDS = range(8001, 8011)
# The plain annealer gets as many requests as the known instance has, up to this.
PEER_REQUESTS = 6


def peer(case: Case, seeds: range) -> list[Timing]:
    requests = min(len(case.rows or ()) or PEER_REQUESTS, PEER_REQUESTS)
    return [
        plain_annealer(posed(case.options), requests, seed, SECONDS, NEAR * case.target) for seed in seeds
    ]


def cells(timings: list[Timing], target: float) -> str:
    best = statistics.median(timing.best(SECONDS) for timing in timings)
    return f"{reached(timings, NEAR * target, SECONDS)} | {best:.3f}"


def main() -> None:
    cases, peer_seeds = chosen_rows(__doc__, CASES, SEEDS)
    peers = ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn"))

    def row(case: Case, core: int) -> str:
        seeds = SEEDS if case.rows else SEEDS[:1]  # No run may ever meet a target that is unconfirmed.
        ours = time_searches(
            ROOT, seeds, core, jobs=1, stages=STAGES, target=NEAR * case.target, **case.options
        )
        theirs = peers.submit(peer, case, peer_seeds[: len(seeds)]).result()
        target = f"{case.target:.3f}{'' if case.rows else ', unconfirmed'}"
        measured = (
            cells(ours, case.target),
            wrongly_settled(ours, NEAR * case.target),
            cells(theirs, case.target),
        )
        return f"| `{case.name}` | {target} | {' | '.join(measured)} |"

    print("| Case | Target | In 1% | Median | Settled short | Annealer | Median |")
    print("|---" * 7 + "|")
    cases.sort(key=lambda case: case.kept_aside)
    first_aside = next((case for case in cases if case.kept_aside), None)
    with peers:
        for case, line in zip(cases, on_all_cores(row, cases), strict=True):
            print("| **Kept aside** | | | | | | |\n" * (case is first_aside) + line, flush=True)


if __name__ == "__main__":
    main()
