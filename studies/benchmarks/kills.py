"""Kills a search 50 times at random moments, from its start-up on, and checks the study after each.

After a kill, every trial that had finished must still be there and no process may be left.
At the end one more search must carry on, and Optuna must find every trial whole or failed.
"""

import random
import signal
import tempfile
import time
from collections import Counter
from pathlib import Path

from adversary.commands.search import search
from tests.support.processes import check_whole, finished, kill_and_check, searching

KILLS = 50
SIGNALS = (signal.SIGKILL, signal.SIGKILL, signal.SIGKILL, signal.SIGTERM)


def kill_once(path: Path, draw: random.Random) -> str:
    number, after_a_trial = draw.choice(SIGNALS), draw.random() < 0.6
    with searching(path, "--time", 3000, "--jobs", 2) as running:
        if after_a_trial:
            running.await_trials(1)
        time.sleep(draw.uniform(0, 1 if after_a_trial else 2))
        kill_and_check(running, number)
    return f"{number.name} {'among trials' if after_a_trial else 'in the first 2 s'}"


def main() -> None:
    draw = random.Random(0)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "killed.db")
        kills = Counter(kill_once(path, draw) for _ in range(KILLS))
        kept = finished(path)
        search(study="s", storage=path, trials=1, simplify=False)
        assert finished(path)[: len(kept)] == kept
        failed = sum(trial.state.name == "FAIL" for trial in check_whole(path))
    print("| What | Count |\n|---|---|")
    for moment, count in sorted(kills.items()):
        print(f"| {moment} | {count} |")
    print(f"| Trials finished, all kept | {len(kept)} |\n| Trials cut off, marked failed | {failed} |")


if __name__ == "__main__":
    main()
