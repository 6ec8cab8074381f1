"""Timed searches through the public API, by this checkout or by the last release, in a process of their own.

Run as a script, it reads its orders from the command line, and so works under either version.
"""

import argparse
import atexit
import functools
import io
import json
import math
import os
import queue
import shutil
import statistics
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).parents[2]
RELEASE = "4737025"


class Timing(NamedTuple):
    trace: list[tuple[float, float]]  # (seconds, best exact ratio so far)
    rate: float  # candidates a second
    # At the end of each stage.
    ratios: Sequence[float] = ()
    settled: Sequence[bool] = ()

    def best(self, seconds: float) -> float:
        return max((ratio for time, ratio in self.trace if time <= seconds), default=1.0)

    def seconds_to(self, target: float) -> float:
        return next((time for time, ratio in self.trace if ratio >= target), math.inf)


def reached(timings: Sequence[Timing], target: float, seconds: float) -> str:
    """For a table: how many runs got there in time, and the median time if most did."""
    times = [time if (time := each.seconds_to(target)) <= seconds else math.inf for each in timings]
    median, count = statistics.median(times), f"{sum(map(math.isfinite, times))}/{len(times)}"
    return f"{count}, {median:.1f} s" if math.isfinite(median) else count


def wrongly_settled(timings: Sequence[Timing], target: float) -> str:
    """For a table: of the verdicts that were given short of the target, how many said "settled"."""
    pairs = (pair for each in timings for pair in zip(each.ratios, each.settled, strict=True))
    short = [settled for ratio, settled in pairs if ratio < target]
    return f"{sum(short)}/{len(short)}"


@functools.cache
def release() -> Path:
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder)
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder


def time_searches(
    version: Path, seeds: Iterable[int], core: int | None = None, **options: Any
) -> list[Timing]:
    """One search on SQLite for each seed. With `core`, all its processes share that one.

    With `stages`, it is stopped for its verdict at each of those times, and then resumed.
    """
    order = json.dumps({"seeds": list(seeds), "core": core, "options": options})
    # With -P the script's own folder does not come before the version's.
    command, environment = [sys.executable, "-P", __file__, order], os.environ | {"PYTHONPATH": str(version)}
    output = subprocess.run(command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, check=True).stdout
    return [Timing(*timing) for timing in json.loads(output)]


def _search(seed: int, options: dict[str, Any]) -> Timing:
    import adversary

    trace: list[tuple[float, float]] = []
    ratios, settled, before, options = [], [], 0.0, dict(options)

    def follow(event: object) -> None:
        if isinstance(event, adversary.Progress) and (event.best_ratio or 0) > (trace[-1][1] if trace else 0):
            trace.append((before + event.seconds, event.best_ratio))

    with tempfile.TemporaryDirectory() as folder:
        options |= {"storage": Path(folder, "timed.db"), "seed": seed, "simplify": False, "progress": follow}
        for end in options.pop("stages", [options.get("time")]):
            result = adversary.search(**options | {"time": end and max(0.1, end - before)})
            ratios.append(float(result.ratio))
            settled.append(not result.still_rising)
            before += result.seconds
            if result.stopped_by == "target":
                break
    return Timing(trace, result.candidates_per_second, ratios, settled)


def chosen_rows(description: str | None, rows: Iterable[Any], seeds: range) -> tuple[list[Any], range]:
    """The rows that the command line names, or else all, and the seeds that it gives the peer."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--peer-seeds", type=int, default=len(seeds), help="how many the peer gets")
    arguments = parser.parse_args()
    named = [row for row in rows if row.name in arguments.names or not arguments.names]
    return named, seeds[: arguments.peer_seeds]


def on_all_cores(measure: Callable[[Any, int], Any], items: Iterable[Any]) -> Iterator[Any]:
    """`measure(item, core)` for each item, in their order, each with a core to itself."""
    from joblib import Parallel, cpu_count, delayed

    free: queue.SimpleQueue[int] = queue.SimpleQueue()
    for core in range(cpu_count()):
        free.put(core)

    def on_a_free_core(item: Any) -> Any:
        core = free.get()
        try:
            return measure(item, core)
        finally:
            free.put(core)

    return Parallel(n_jobs=-1, prefer="threads", return_as="generator")(map(delayed(on_a_free_core), items))


def _main(seeds: list[int], core: int | None, options: dict[str, Any]) -> None:
    if core is not None and hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [sorted(os.sched_getaffinity(0))[core]])
    from joblib import parallel_config

    # On one core a worker process would only make each search start later. The release ignores this.
    with nullcontext() if core is None else parallel_config("sequential"):
        print(json.dumps([_search(seed, options) for seed in seeds]))


if __name__ == "__main__":
    _main(**json.loads(sys.argv[1]))
