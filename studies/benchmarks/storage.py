"""What a long study costs: resuming it, and the share of a run that goes to storage and sampling.

A real search makes the first trials. The rest are copies of its largest, each with one find.
The resumed search is the command as a user runs it, with one job. Whatever part of its time is not
spent inside trials counts as overhead: storage, sampling, sending tasks, and showing progress.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from adversary import search
from adversary.engine.keeping.history import RESULT_KEY
from adversary.engine.keeping.study import read_study
from tests.support.stored import writing

SIZES = (0, 5_000)
RUN_SECONDS = 15


def grow(path: Path, size: int) -> None:
    """Fill the study with copies of the trial that has the largest instance."""
    with writing(path) as (_, study, _):
        trials = study.trials
        model = max(trials, key=lambda trial: trial.user_attrs.get("requests", 0))
        model.user_attrs[RESULT_KEY]["finds"] = [[model.user_attrs["instance"], 2.0, 1]]
        study.add_trials([model] * (size - len(trials)))


def resume(path: Path, *limit: str) -> tuple[dict[str, float], float, float]:
    """The result, the seconds from start to exit, and the largest process's peak memory in MB."""
    command = [sys.executable, "-m", "adversary", "search", "--json", "--no-simplify", "--jobs", "1"]
    started = time.perf_counter()
    with subprocess.Popen(
        [*command, "--study", "s", "--storage", str(path), *limit],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    ) as process:
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    kilobytes = usage.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
    return json.loads(output), time.perf_counter() - started, kilobytes / 1024


def main() -> None:
    print("| Trials | File | Resume, add one trial, exit | Memory | Overhead | Overhead for a trial |")
    print("|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "long.db")
        search(storage=":memory:", trials=1, simplify=False)  # compiles
        for size in SIZES:
            if size:
                grow(path, size)
            _, seconds, megabytes = resume(path, "--trials", "1")
            result, _, _ = resume(path, "--time", str(RUN_SECONDS))
            added = read_study("s", path).trials[-int(result["new_trials"]) :]
            overhead = result["seconds"] - sum(trial.seconds for trial in added)
            print(
                f"| {size:,} | {path.stat().st_size / 1e6:.0f} MB | {seconds:.1f} s | {megabytes:.0f} MB "
                f"| {overhead / result['seconds']:.1%} | {1000 * overhead / result['new_trials']:.1f} ms |"
            )


if __name__ == "__main__":
    main()
