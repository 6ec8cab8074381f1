"""The algorithms and problems of which the worst known instance is kept, and where."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from adversary.plugins.resolve import resolve_algorithm
from solvers.simulation.algorithm import Algorithm

STUDIES = Path(__file__).parent


@dataclass(frozen=True)
class Entry:
    name: str
    options: dict[str, Any] = field(default_factory=dict)  # of `adversary.search`
    folder: str = "records"
    tuned_on: bool = False  # whether the search was tuned with an eye on it

    @property
    def path(self) -> Path:
        return STUDIES / self.folder / f"{self.name}.json"

    def read(self) -> dict[str, Any]:
        return json.loads(self.path.read_text(encoding="utf-8"))


def posed(options: dict[str, Any]) -> Algorithm:
    """The algorithm that a search with these options attacks."""
    choices = {name: value for name, value in options.items() if name != "max_requests"}
    return resolve_algorithm(choices.pop("algorithm"), choices.pop("parameters", None), choices)


def _built_in(name: str, algorithm: str | None = None, tuned_on: bool = False, **options: Any) -> Entry:
    return Entry(name, {"algorithm": algorithm or name, **options}, tuned_on=tuned_on)


def _from_the_zoo(name: str, tuned_on: bool = False) -> Entry:
    return Entry(
        name, {"algorithm": f"studies/zoo/algorithms.py:{name}", "max_requests": 24}, "zoo", tuned_on
    )


USERS = [
    *(
        _from_the_zoo(name, True)
        for name in ("densest", "heavier_side", "soonest", "patient", "near_end_first", "smith", "leashed")
    ),
    *map(_from_the_zoo, ("heaviest", "median", "homebody")),
    *map(_from_the_zoo, ("batches", "elevator", "doubling", "tripling")),
]
TIGHT_MAKESPANS = [
    _built_in("mrin"),
    _built_in("ignore"),
    _built_in("ignore-open", "ignore", objective="makespan"),
    _built_in("smartstart"),
    _built_in("smartstart-open", "smartstart", True, objective="makespan", parameters={"theta": "2.0526"}),
    _built_in("smarterstart"),
    _built_in("lazy"),
    _built_in("lazy-half-line", "lazy", half_line=True, parameters={"alpha": "1.36603"}),
    _built_in("lazy-half-line-1.2", "lazy", True, half_line=True, parameters={"alpha": "1.2"}),
]
OPEN_CASES = [
    *(
        _built_in(
            f"replan-{end}-{capacity}", "replan", objective=objective, capacity=capacity, max_requests=8
        )
        for end, objective in (("open", "makespan"), ("closed", "closed-makespan"))
        for capacity in (1, 2, "inf")
    ),
    _built_in("reroute-unit-weights", "reroute", unit_weights=True),
    _built_in("reroute-half-line", "reroute", half_line=True),
    _built_in("reopt", max_requests=64),
    _built_in("reopt-unit-weights", "reopt", unit_weights=True, max_requests=24),
    Entry("smith-64", {"algorithm": "studies/zoo/algorithms.py:smith", "max_requests": 64}, "zoo"),
    Entry(
        "open_reroute",
        {
            "algorithm": "examples/open_reroute.py:open_reroute",
            "parameters": {"growth": "2.4083", "threshold": "0.8868", "retreat": "1", "detour": "0.015"},
            "max_requests": 64,
        },
        "zoo",
    ),
    Entry(
        "known_locations",
        {
            "algorithm": "studies/zoo/known_locations.py:greedy",
            "parameters": {"patience": "1.0499"},
            "predictions": 0,
            "max_requests": 64,
        },
        "zoo",
    ),
]
LATENCIES = [
    _built_in("reroute", tuned_on=True),
    *map(_built_in, ("returnfirst", "interval", "zigzag", "mimic")),
]
RANDOM = [_built_in(f"random-{name}") for name in ("interval", "mimic", "zigzag", "reroute")]
REROUTE_BY_SIZE = [_built_in(f"reroute-{size:02}", "reroute", max_requests=size) for size in range(1, 21)]

ZOO = [LATENCIES[0], *USERS, *TIGHT_MAKESPANS]
ALL = [*LATENCIES, *RANDOM, *TIGHT_MAKESPANS, *OPEN_CASES, *USERS, *REROUTE_BY_SIZE]
