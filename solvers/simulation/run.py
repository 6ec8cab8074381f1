"""Runs an online algorithm on an instance, exactly."""

import inspect
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from dataclasses import dataclass, field
from typing import Any

from solvers.errors import AlgorithmError, FunctionError, RuleError, TooLargeError
from solvers.exact import Number, Surd, exact, watch_rounding
from solvers.instance import Instance
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.blame import complaint
from solvers.simulation.draws import LOG_UNIFORM, NO_DRAW, TYPICAL, Distribution, Luck
from solvers.simulation.escorts import Escort, Help
from solvers.simulation.generators import generator_states, others_draw
from solvers.simulation.headway import limit_outgrown
from solvers.simulation.homing import StaysAwayError, stays_away
from solvers.simulation.limits import check_size
from solvers.simulation.mechanics import MAX_STEPS, StalledError, State
from solvers.simulation.output import printing
from solvers.simulation.rounded_server import RoundedServer
from solvers.simulation.server import (
    Log,
    LongNumberError,
    Phase,
    Server,
    Waypoint,
    checked_number,
    finish,
    initial_state,
)
from solvers.simulation.watchdog import Stuck, watching

ZERO = Surd(0)
# Another thread may draw during one run by accident, but hardly during this many more.
_REPEATS = 5
DRAW_FROM_THE_SERVER = "Draw only with server.coin(), server.uniform() and server.log_uniform()"
_STAYS_AWAY = (
    "never returns to the origin, as a closed problem demands: with nothing to do, call server.go(0)"
)


@dataclass(frozen=True)
class Run:
    """What an algorithm did. The route may go on past the last completion."""

    completions: tuple[Surd, ...]
    cost: Surd
    route: tuple[Waypoint, ...]
    phases: tuple[Phase, ...]
    exact: bool  # False if the algorithm, or a user's objective, rounded a number
    end: Surd = ZERO  # the last completion, or in a closed problem the return to the origin after it
    pickups: tuple[Surd, ...] = ()  # when each ride was loaded
    coin_count: int = 0
    distribution: Distribution | None = None  # of its continuous draw
    escorts: tuple[Escort, ...] = ()  # the legs before `end` that the simulator drove
    # The reasons for those. An algorithm that is led home has that one in every run, needed or not.
    helps: frozenset[Help] = frozenset()
    stirred_generators: bool = field(default=False, compare=False)  # a global one changed meanwhile

    @property
    def cost_at_most(self) -> Surd:
        """Above `cost` only for a mean that is known within an enclosure."""
        return self.cost


def simulate(instance: Instance, algorithm: Algorithm, luck: Luck = TYPICAL) -> Run:
    """Raises AlgorithmError if the algorithm breaks the rules, and TooLargeError past a limit.

    Of a random algorithm this is the one run with that luck. `expected_run` covers them all.
    """
    algorithm.problem.check(instance)
    check_size(instance, algorithm)
    if algorithm.outside_chance:
        raise AlgorithmError(algorithm.outside_chance, instance, algorithm)
    if not algorithm.is_users:
        return _play(instance, algorithm, luck, rounded=False)
    with algorithm.printing():
        run = play(instance, algorithm, luck)
    with algorithm.printing():
        replays = (play(instance, algorithm, luck) for _ in range(algorithm.replays))
        differs = any(again.route != run.route for again in replays)
        repeats = (play(instance, algorithm, luck) for _ in range(_REPEATS))
        draws = run.stirred_generators and all(again.stirred_generators for again in repeats)
    if draws and not others_draw():
        offence = "takes random numbers from `random` or `numpy.random`, through code that it calls"
    elif differs:
        offence = "takes two different routes on the same instance: "
        offence += "it is random, or keeps state outside its own files"
    else:
        return run
    where = algorithm.defined_at or algorithm.name
    raise AlgorithmError(f"{where}: the algorithm {offence}. {DRAW_FROM_THE_SERVER}", instance, algorithm)


def play(instance: Instance, algorithm: Algorithm, luck: Luck) -> Run:
    """One run, without the checks of `simulate`. Code that cannot take exact numbers is shown floats."""
    try:
        return _play(instance, algorithm, luck, rounded=False)
    except AlgorithmError as error:
        if not _may_need_floats(error.__cause__):
            raise
    return _play(instance, algorithm, luck, rounded=True)  # if it fails on floats too, that error says more


def led_home(algorithm: Algorithm) -> bool:
    """Whether the simulator turns its idle waits into drives home. It holds for all its runs alike."""
    if not algorithm.problem.closed:
        return False
    return stays_away(algorithm, play) if algorithm.comes_home is None else not algorithm.comes_home


def _may_need_floats(error: BaseException | None) -> bool:
    from_numba = type(error).__module__.startswith("numba.")
    return from_numba or isinstance(error, TypeError | AttributeError | ValueError)


def _play(instance: Instance, algorithm: Algorithm, luck: Luck, rounded: bool) -> Run:
    # In this order the server has the least left to sort.
    order = sorted(range(len(instance)), key=lambda i: (instance[i].release, abs(instance[i].position)))
    problem, log = algorithm.problem, Log()
    requests = [instance[index] for index in order]
    given = luck if algorithm.random else None
    state = initial_state(requests, ZERO, algorithm, led_home(algorithm), by_release=True, luck=given)
    number = checked_number if algorithm.is_users else exact
    server = RoundedServer(state, log) if rounded else Server(state, number, log)
    drive = _on_floats(algorithm.fresh_drive()) if rounded else algorithm.fresh_drive()
    parameters = algorithm.rounded_parameters if rounded else algorithm.parameters
    generators = generator_states() if algorithm.is_users else None
    try:
        with watch_rounding() as watch:
            _wind_up(server, state, drive_server(server, algorithm, drive, parameters.values(), quiet=False))
    except FunctionError:
        raise
    except TooLargeError as error:
        raise TooLargeError(f"the instance is too hard for {algorithm.name}: {error}") from None
    except (Exception, SystemExit, Stuck) as error:
        if limit := limit_outgrown(error, state, log):
            raise TooLargeError(f"the instance is too hard for {algorithm.name}: {limit}") from None
        is_away = not state.unserved_count and not state.over
        is_stranded = is_away and isinstance(error, StalledError | LongNumberError)
        fault = RuleError(_STAYS_AWAY) if is_stranded else error
        message = complaint(fault, algorithm, state, log) + _after_draws(state)
        raise (StaysAwayError if is_stranded else AlgorithmError)(message, instance, algorithm) from error
    slots = sorted(range(len(order)), key=order.__getitem__)
    completions = tuple(state.completions[slot] for slot in slots)
    end = max(state.end, *completions)
    with watch_rounding() as pricing:
        cost = problem.cost(instance, completions, len(instance), state.end)
    return Run(
        completions=completions,
        cost=cost,
        route=tuple(log.route),
        phases=tuple(log.phases),
        exact=not (rounded or watch.rounded or pricing.rounded),
        end=end,
        pickups=tuple(state.pickups[slot] for slot in slots) if problem.rides else (),
        coin_count=state.coin_count,
        distribution=_distribution(state),
        escorts=tuple(escort for escort in log.escorts if escort.start < end),
        helps=helps_in(state, log),
        stirred_generators=generators is not None and generators != generator_states(),
    )


def helps_in(state: State, log: Log) -> frozenset[Help]:
    """Of a run that has served all. One that is not over has only the drive home left."""
    standing = [Help.WAITS] * (not state.stands_still) + [Help.RETURN] * (not state.over)
    return frozenset((*standing, *(escort.help for escort in log.escorts)))


def _distribution(state: State) -> Distribution | None:
    return None if state.drawn == NO_DRAW else Distribution(state.low, state.high, state.drawn == LOG_UNIFORM)


def _after_draws(state: State) -> str:
    results = [str(state.coins >> bit & 1 == 1) for bit in range(state.coin_count)]
    if distribution := _distribution(state):
        results.append(f"{distribution.value(state.place):.9g}")
    return f" (it had drawn {', '.join(results)})" if results else ""


def _on_floats(drive: Callable[..., Any]) -> Callable[..., Any]:
    """Its constants become floats too, since they may meet the same functions."""
    from solvers.simulation.lowering import Lowering  # loads numpy

    return Lowering(substitutes={"print": print}).entry(drive)


def drive_server(
    server: Server,
    algorithm: Algorithm,
    drive: Callable[..., Any],
    parameters: Iterable[Number],
    quiet: bool = True,
) -> object:
    """Every run in plain Python passes through here, whatever its kind of number."""
    if not algorithm.is_users:
        return drive(server, *parameters)
    # A user's code may print, or never return.
    with printing() if quiet else nullcontext(), watching(server._state):
        return drive(server, *parameters)


def _wind_up(server: Server, state: State, result: object) -> None:
    """The algorithm has returned `result`."""
    if inspect.isgenerator(result) or inspect.iscoroutine(result):
        result.close()
        raise RuleError(f"is a {type(result).__name__}, but must be a plain function that calls server.go()")
    if state.steps > MAX_STEPS:
        raise StalledError  # the algorithm caught it
    if state.unserved_count:
        returned = "returned" if result is None else f"returned a {type(result).__name__}"
        raise RuleError(
            f"{returned} at time {state.time:.6g} with {state.unserved_count} of {state.count} requests "
            "unserved: it must move the server in a loop `while server.running():`"
        )
    finish(server)
