"""Two Dask workers on PostgreSQL beside local jobs on SQLite, and what one trial costs each database."""

import statistics
import tempfile
import time
from pathlib import Path
from typing import Any

import optuna

from adversary import ArchiveSampler, Objective, search
from adversary.engine.method.trial import run_trial
from tests.support.servers import dask, postgres
from tests.support.stored import writing

SECONDS = 12
ROUNDS = 3
# Candidates of larger instances take longer, and how soon a search gets to those is a matter of luck.
MAX_REQUESTS = 6
REAL_TRIALS = 8
STORED_TRIALS = 200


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
    objective, results = Objective(seed=0), []
    study = optuna.create_study(direction="maximize", sampler=ArchiveSampler(0))
    for _ in range(REAL_TRIALS):
        task = objective.plan(trial := study.ask())
        results.append(run_trial(task))
        study.tell(trial, objective.record(trial, task, results[-1]))
    length = statistics.median(result.seconds for result in results)
    print("\n| Storage | The shortest trial | Plan and store | Workers a search, at that length |")
    print("|---|---|---|---|")
    for name, storage in (("SQLite", file), ("PostgreSQL", url)):
        with writing(storage, "costs") as (_, study, run):
            study.sampler, started = ArchiveSampler(0), time.perf_counter()
            for number in range(STORED_TRIALS):
                task = objective.plan(trial := run.ask())
                run.tell(trial, objective.record(trial, task, results[number % REAL_TRIALS]))
            cost = (time.perf_counter() - started) / STORED_TRIALS
        print(f"| {name} | {1000 * length:.1f} ms | {1000 * cost:.1f} ms | {length / cost:.0f} |")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, postgres() as server:
        file, url = Path(folder, "local.db"), server.new_database()
        print_rates(file, url)
        print_costs(file, url)


if __name__ == "__main__":
    main()
