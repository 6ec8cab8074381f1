"""The search's speed on Reroute: built in, copied into a user's file, and made uncompilable there."""

import tempfile
from pathlib import Path

from solvers.algorithms import heaviest_interval, reroute
from studies.benchmarks.timed import ROOT, time_searches

SECONDS = 5
REQUESTS = 6
_UNCOMPILABLE = """
def in_plain_python(server, beta=DEFAULT_BETA):
    reroute(server, {"beta": beta, "note": "numba rejects mixed dictionaries"}.get("beta"))
"""


def forms(folder: Path) -> dict[str, str]:
    source = Path(reroute.__file__).read_text(encoding="utf-8")
    own = source.replace("from solvers.algorithms.heaviest_interval", "from own_interval")
    (folder / "mine.py").write_text(own + _UNCOMPILABLE, encoding="utf-8")
    (folder / "own_interval.py").write_bytes(Path(heaviest_interval.__file__).read_bytes())
    return {
        "Built in": "reroute",
        "A user's copy": f"{folder}/mine.py:reroute",
        "A copy that numba rejects": f"{folder}/mine.py:in_plain_python",
    }


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        timings = {
            name: time_searches(ROOT, [1], 0, algorithm=form, jobs=1, time=SECONDS, max_requests=REQUESTS)[0]
            for name, form in forms(Path(folder)).items()
        }
    print(
        f"| Reroute, up to {REQUESTS} requests | Candidates/s | Of built in | Best ratio |\n|---|---|---|---|"
    )
    for name, timing in timings.items():
        share = timing.rate / timings["Built in"].rate
        print(f"| {name} | {timing.rate:,.0f} | {share:.1%} | {timing.best(2 * SECONDS):.6f} |")


if __name__ == "__main__":
    main()
