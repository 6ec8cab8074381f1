"""What a long study costs: resuming it, and the share of a run that goes to storage and sampling.

A real search makes the first trials. The rest are copies of its largest, each with one find, made in SQL.
The resumed search is the command as a user runs it, with one job. Whatever part of its time is not
spent inside trials counts as overhead: storage, sampling, sending tasks, and showing progress.
"""

import json
import os
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

from adversary.commands.search import search

SIZES = (5_000, 50_000)
REAL_SECONDS = 20
RUN_SECONDS = 15
_COLUMNS = {
    "trial_values": "objective, value, value_type",
    "trial_params": "param_name, param_value, distribution_json",
    "trial_user_attributes": "key, value_json",
    "trial_system_attributes": "key, value_json",
}
_LARGEST_FINISHED = """
    SELECT trial_id FROM trials JOIN trial_user_attributes USING (trial_id)
    WHERE state = 'COMPLETE' AND key = 'instance' ORDER BY length(value_json) DESC LIMIT 1"""


def grow(path: Path, size: int) -> None:
    """Fill the study with copies of the trial that has the largest instance."""
    with closing(sqlite3.connect(path)) as database, database:
        (model,) = database.execute(_LARGEST_FINISHED).fetchone()
        (count,) = database.execute("SELECT count(*) FROM trials").fetchone()
        database.execute(
            "UPDATE trial_system_attributes SET value_json = ("
            "  SELECT '[[' || value_json || ',2.0,1]]' FROM trial_user_attributes"
            "  WHERE trial_id = :model AND key = 'instance'"
            ") WHERE key = 'finds' AND trial_id = :model",
            {"model": model},
        )
        database.executemany(
            "INSERT INTO trials SELECT ? + 1, ?, study_id, state, datetime_start, datetime_complete "
            "FROM trials WHERE trial_id = ?",
            ((number, number, model) for number in range(count, size)),
        )
        for table, columns in _COLUMNS.items():
            database.execute(
                f"INSERT INTO {table} (trial_id, {columns}) SELECT copy.trial_id, {columns} "
                f"FROM trials copy CROSS JOIN {table} model WHERE copy.number >= ? AND model.trial_id = ?",
                (count, model),
            )


def resume(path: Path, *limit: str) -> tuple[dict[str, float], float, float]:
    """The result, the seconds from start to exit, and the largest process's peak memory in MB."""
    command = [sys.executable, "-m", "adversary", "search", "--json", "--no-simplify", "--jobs", "1"]
    started = time.perf_counter()
    with subprocess.Popen(
        [*command, "--storage", str(path), *limit], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as process:
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    kilobytes = usage.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
    return json.loads(output), time.perf_counter() - started, kilobytes / 1024


def seconds_in_last_trials(path: Path, count: int) -> float:
    query = (
        "SELECT value_json FROM trial_user_attributes WHERE key = 'seconds' ORDER BY trial_id DESC LIMIT ?"
    )
    with closing(sqlite3.connect(path)) as database:
        return sum(float(seconds) for (seconds,) in database.execute(query, (count,)))


def main() -> None:
    print("| Trials | File | Resume, add one trial, exit | Memory | Overhead | Overhead for a trial |")
    print("|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "long.db")
        search(storage=path, time=REAL_SECONDS, seed=0, simplify=False)
        for size in SIZES:
            grow(path, size)
            _, seconds, megabytes = resume(path, "--trials", "1")
            result, _, _ = resume(path, "--time", str(RUN_SECONDS))
            overhead = result["seconds"] - seconds_in_last_trials(path, int(result["new_trials"]))
            print(
                f"| {size:,} | {path.stat().st_size / 1e6:.0f} MB | {seconds:.1f} s | {megabytes:.0f} MB "
                f"| {overhead / result['seconds']:.1%} | {1000 * overhead / result['new_trials']:.1f} ms |"
            )


if __name__ == "__main__":
    main()
