"""What there is to choose from."""

from collections.abc import Mapping
from dataclasses import dataclass

from solvers.problem import Problem


@dataclass(frozen=True)
class AlgorithmInfo:
    name: str
    summary: str
    parameters: Mapping[str, str]  # spelled exactly, as input accepts them
    upper_bound: float | None  # the published one, for these parameters
    citation: str | None
    max_requests: int  # a search's default
    problem: Problem
    led_home: bool = False  # it does not come home by itself, so the simulator drives it there
