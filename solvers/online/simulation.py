"""Runs an online algorithm on an instance, exactly."""

from dataclasses import dataclass

from solvers.exact import Surd, exact, watch_rounding
from solvers.instance import Instance, total_cost
from solvers.online.algorithm import Algorithm
from solvers.online.mechanics import StalledError
from solvers.online.server import Log, Phase, Server, Waypoint, initial_state


@dataclass(frozen=True)
class Run:
    """What an algorithm did. The route may go on past the last completion."""

    completions: tuple[Surd, ...]
    cost: Surd
    route: tuple[Waypoint, ...]
    phases: tuple[Phase, ...]
    exact: bool  # False if the algorithm rounded a number on its way to a decision


def simulate(instance: Instance, algorithm: Algorithm) -> Run:
    state, log = initial_state(instance, Surd(0)), Log()
    with watch_rounding() as watch:
        algorithm.drive(Server(state, exact, log), *algorithm.parameters.values())
    if state.unserved_count:
        raise StalledError
    completions = tuple(state.completions)
    return Run(
        completions, total_cost(instance, completions), tuple(log.route), tuple(log.phases), not watch.rounded
    )
