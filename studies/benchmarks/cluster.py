"""Two Dask workers on PostgreSQL beside local jobs on SQLite, and what one trial costs each database."""

import statistics
import tempfile
import time
from collections.abc import Callable, Iterable
from itertools import cycle
from pathlib import Path
from typing import Any

from adversary.commands.search import search
from adversary.engine.planner import SEARCH_SPACE, Planner
from adversary.engine.trial import run_trial
from solvers.algorithms.reroute import REROUTE
from tests.support.servers import dask, postgres
from tests.support.stored import writing

SECONDS = 12
ROUNDS = 3
# Candidates of larger instances take longer, and how soon a search gets to those is a matter of luck.
MAX_REQUESTS = 6
REAL_TRIALS = 40
STORED_TRIALS = 500


def rate(seed: int, **options: Any) -> float:
    result = search(
        study=f"{seed}-{options.get('jobs')}",
        time=SECONDS,
        seed=seed,
        max_requests=MAX_REQUESTS,
        simplify=False,
        **options,
    )
    return result.candidates_per_second


def print_rates(file: Path, url: str) -> None:
    with dask(workers=2) as cluster:
        # Local workers start afresh in each search, but a cluster's are there before it.
        search(study="warm-up", storage=url, scheduler=cluster.address, time=3, simplify=False)
        setups = {
            "1 local job, SQLite": {"storage": file, "jobs": 1},
            "2 local jobs, SQLite": {"storage": file, "jobs": 2},
            "2 Dask workers, PostgreSQL": {"storage": url, "scheduler": cluster.address},
        }
        rounds = [[rate(seed, **options) for options in setups.values()] for seed in range(ROUNDS)]
    rates = [statistics.median(column) for column in zip(*rounds, strict=True)]
    print("| Workers | Candidates/s | Against 1 local job | Against 2 local jobs |\n|---|---|---|---|")
    for name, value in zip(setups, rates, strict=True):
        print(f"| {name} | {value:,.0f} | {value / rates[0]:.2f} | {value / rates[1]:.2f} |")


def print_costs(file: Path, url: str) -> None:
    """Stores a search's first trials again and again. They have the most finds, so they cost the most."""
    planner, results = Planner(REROUTE, REROUTE.max_requests), []
    for seed in range(REAL_TRIALS):
        results.append(run_trial(planner.plan(seed)))
        planner.add(results[-1].finds)
    trial = statistics.median(result.seconds for result in results)
    print("\n| Storage | A trial | Plan and store | Under the lock | Workers a search | Workers a study |")
    print("|---|---|---|---|---|---|")
    for name, storage in (("SQLite", file), ("PostgreSQL", url)):
        with writing(storage, "costs", space=SEARCH_SPACE) as (database, _, ledger):
            begin, tickets = timed(lambda _: ledger.begin(), range(STORED_TRIALS))
            plan, tasks = timed(planner.plan, range(STORED_TRIALS))
            finish, _ = timed(lambda trial: ledger.finish(*trial), zip(tickets, tasks, cycle(results)))
        # PostgreSQL stores results side by side, and takes turns only to number the trials.
        cost, locked = begin + plan + finish, begin + (finish if database.is_sqlite else 0)
        times = " | ".join(f"{1000 * seconds:.1f} ms" for seconds in (trial, cost, locked))
        print(f"| {name} | {times} | {trial / cost:.0f} | {trial / locked:.0f} |")


def timed(function: Callable[[Any], Any], items: Iterable[Any]) -> tuple[float, list[Any]]:
    """The seconds for one item, and all results."""
    started = time.perf_counter()
    results = [function(item) for item in items]
    return (time.perf_counter() - started) / len(results), results


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, postgres() as server:
        file, url = Path(folder, "local.db"), server.new_database()
        print_rates(file, url)
        print_costs(file, url)


if __name__ == "__main__":
    main()
