"""The processor time of the whole command `adversary prove --jobs 1`, beside the last release."""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from studies.benchmarks.timed import RELEASE, ROOT, release

# The flags, and whether the release knows the algorithm.
PROOFS = {
    "lazy": ("--algorithm lazy --max-requests 2", True),
    "own-lazy": ("--algorithm mine.py:lazy --objective makespan --capacity 1 --max-requests 2", True),
    "ignore": ("--algorithm ignore --max-requests 3", True),
    "farfirst": ("--algorithm farfirst --max-requests 3", False),
    "nearfirst": ("--algorithm nearfirst --max-requests 3", False),
}


def own_lazy(version: Path) -> str:
    source = (version / "solvers/algorithms/lazy.py").read_text(encoding="utf-8")
    return source.replace(
        "alpha: Number) -> None:\n    while", "alpha: Number = 1.45743) -> None:\n    while"
    )


def timed_proof(version: Path, flags: str) -> tuple[str, int, float]:
    """The supremum, the number of cases, and the seconds."""
    command = [sys.executable, "-m", "adversary", "prove", *flags.split(), "--jobs", "1", "--json"]
    environment = os.environ | {"PYTHONPATH": str(version)}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "mine.py").write_text(own_lazy(version), encoding="utf-8")
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        output = subprocess.run(
            command, cwd=folder, env=environment, stdout=subprocess.PIPE, check=True
        ).stdout
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
    result, seconds = json.loads(output), after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return result["supremum"], result["cases_checked"], seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"some of {', '.join(PROOFS)}")
    names = parser.parse_args().names or PROOFS
    print(f"| Proof | Supremum | Cases | Seconds | Cases at {RELEASE} | Seconds | Times as fast |")
    print("|---" * 7 + "|")
    for name in names:
        flags, is_released = PROOFS[name]
        supremum, cases, seconds = timed_proof(ROOT, flags)
        beside = "| |"
        if is_released:
            old_supremum, old_cases, old_seconds = timed_proof(release(), flags)
            if old_supremum != supremum:
                sys.exit(f"{name}: the supremum is {supremum}, but was {old_supremum}")
            beside = f"{old_cases:,} | {old_seconds:.1f} | {old_seconds / seconds:.1f}"
        print(f"| {name} | {supremum} | {cases:,} | {seconds:.1f} | {beside} |", flush=True)


if __name__ == "__main__":
    main()
