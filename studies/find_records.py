"""Searches for each record from an empty study, and keeps the result if it beats the file.

Names on the command line choose records. Run it from the project's root.
"""

import argparse
import random

from joblib import Parallel, delayed, parallel_config

import adversary
from studies.catalogue import ALL, Entry

LOSS = 1e-6


def improve(entry: Entry, seconds: float, seed: int) -> str:
    known = entry.read()["ratio"] if entry.path.exists() else 0
    with parallel_config("sequential"):
        result = adversary.search(storage=":memory:", time=seconds, seed=seed, loss=LOSS, **entry.options)
    if is_better := result.ratio > known + LOSS:
        adversary.export(result, output=entry.path)
    verdict = "a new record" if is_better else f"the record {known:.6f} stands"
    return f"{entry.name}: {result.ratio:.6f} with {len(result.requests)} requests; {verdict}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--time", type=float, default=30, help="seconds for each record")
    arguments = parser.parse_args()
    entries = [entry for entry in ALL if entry.name in arguments.names or not arguments.names]
    searches = (delayed(improve)(entry, arguments.time, random.randrange(10**9)) for entry in entries)
    for line in Parallel(n_jobs=-1, return_as="generator")(searches):
        print(line, flush=True)


if __name__ == "__main__":
    main()
