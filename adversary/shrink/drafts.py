"""Runs of the algorithm against a fixed offline order, on floats or exactly.

A fixed order costs at least the optimum, so a draft's ratio is never above the instance's true ratio.
"""

import io
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, redirect_stdout
from dataclasses import dataclass
from typing import TypeAlias

from solvers.errors import InputError
from solvers.exact import Number, Surd
from solvers.instance import Request, offline_arrival, total_cost
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.lowering import Lowering
from solvers.simulation.run import simulate
from solvers.simulation.server import Log, Phase, Server, Waypoint, initial_state
from solvers.simulation.watchdog import Stuck, watching

# Requests by their index in the original instance, which stays the same as others are dropped.
Requests: TypeAlias = Mapping[int, Request]


@dataclass(frozen=True)
class Draft:
    requests: Requests
    order: tuple[int, ...]  # the offline order, as keys of `requests`
    completions: Mapping[int, Number]
    route: Sequence[Waypoint]
    phases: Sequence[Phase]
    ratio: Number
    certified: bool

    @property
    def costliest(self) -> int:
        return max(self.requests, key=self.cost_of)

    def cost_of(self, key: int) -> Number:
        return self.requests[key].weight * self.completions[key]


def exact_draft(requests: Requests, order: Sequence[int], algorithm: Algorithm) -> Draft | None:
    """None if the algorithm fails on the requests."""
    try:
        run = simulate(tuple(requests.values()), algorithm)
    except InputError:
        return None
    return make_draft(requests, order, run.completions, Log(list(run.route), list(run.phases)), run.exact)


class FloatRunner:
    """The algorithm's own text on floats, uncompiled: about five times as fast as an exact run."""

    def __init__(self, algorithm: Algorithm) -> None:
        self._algorithm = algorithm
        self._parameters = [float(v) if isinstance(v, Surd) else v for v in algorithm.parameters.values()]
        self._reusable: Callable[..., object] | None = None

    def draft(self, requests: Requests, order: Sequence[int]) -> Draft | None:
        """None if the algorithm fails on the requests, or floats cannot hold them."""
        try:
            floats = {key: Request(*map(float, request)) for key, request in requests.items()}
            state, log = initial_state(list(floats.values()), 0.0), Log()
            with ExitStack() as guards:
                if self._algorithm.fingerprint:  # a user's code may print, or never return
                    guards.enter_context(redirect_stdout(io.StringIO()))
                    guards.enter_context(watching(state))
                self._drive()(Server(state, float, log), *self._parameters)
            if state.unserved_count:
                return None
            return make_draft(floats, order, state.completions, log, certified=False)
        except (Exception, SystemExit, Stuck):  # no harm: this run only ever suggests a step
            return None

    def _drive(self) -> Callable[..., object]:
        if self._reusable is not None:
            return self._reusable
        lowering = Lowering()
        drive = lowering.entry(self._algorithm.fresh_drive())
        if not lowering.may_hold_state:
            self._reusable = drive
        return drive


def make_draft(
    requests: Requests, order: Sequence[int], completions: Sequence[Number], log: Log, certified: bool
) -> Draft:
    """`order` may name requests that have been dropped."""
    kept = tuple(key for key in order if key in requests)
    online = total_cost(list(requests.values()), completions)
    offline = time = here = 0 * online
    for key in kept:
        request = requests[key]
        time, here = offline_arrival(request, time, here), request.position
        offline = offline + request.weight * time
    ratio = online / offline if offline else offline + 1
    by_key = dict(zip(requests, completions, strict=True))
    return Draft(requests, kept, by_key, log.route, log.phases, ratio, certified)
