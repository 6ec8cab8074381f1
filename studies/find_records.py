"""Finds the records anew, each from an empty study, and writes them with their table to studies/records/."""

import json
import os
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from adversary.files.spelling import rounded_down
from solvers.exact import exact

ROOT = Path(__file__).parents[1]
FOLDER = ROOT / "studies" / "records"
LOSS = "1e-6"
HEADER = f"""# Records

The worst instances that the search has found, each from an empty study. `make verify` recomputes them
exactly, and `make records` finds them anew. A file is the result of its command, as written by
`adversary export --loss {LOSS}`. File `reroute-NN` has at most NN requests, at the default β; where more
requests brought no gain, it repeats a smaller record. No search reads these files unless `--start` names
them.

| File | Requests | Ratio | `adversary search --jobs 1` with |
|---|---|---|---|
"""


@dataclass(frozen=True)
class Record:
    options: str
    text: str
    ratio: float
    requests: int


def find(options: str) -> Record:
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    with tempfile.TemporaryDirectory() as folder:
        for command in (f"search --jobs 1 --no-simplify {options}", f"export --loss {LOSS} --output r.json"):
            words = [sys.executable, "-m", "adversary", *shlex.split(command)]
            subprocess.run(words, cwd=folder, env=environment, check=True, capture_output=True)
        text = Path(folder, "r.json").read_text(encoding="utf-8")
    document = json.loads(text)
    return Record(options, text, document["ratio"], len(document["requests"]))


def searches() -> dict[str, str]:
    by_size = {f"reroute-{size:02}": f"--max-requests {size} --trials 100" for size in range(1, 21)}
    trials = {"reroute": 100, "returnfirst": 30, "interval": 30, "zigzag": 30, "mimic": 10, "reopt": 30}
    by_algorithm = {name: f"--algorithm {name} --trials {count}" for name, count in trials.items()}
    return {name: f"{options} --seed 1" for name, options in (by_size | by_algorithm).items()}


def main() -> None:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        records = dict(zip(searches(), pool.map(find, searches().values()), strict=True))
    for size in range(2, 21):
        smaller, name = records[f"reroute-{size - 1:02}"], f"reroute-{size:02}"
        if records[name].ratio < smaller.ratio + float(LOSS):
            records[name] = smaller
    FOLDER.mkdir(exist_ok=True)
    table = HEADER
    for name, record in records.items():
        (FOLDER / f"{name}.json").write_text(record.text, encoding="utf-8")
        ratio = rounded_down(exact(record.ratio), 6)
        table += f"| [{name}]({name}.json) | {record.requests} | {ratio} | `{record.options}` |\n"
    (FOLDER / "README.md").write_text(table, encoding="utf-8")


if __name__ == "__main__":
    main()
