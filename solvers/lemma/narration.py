"""What happens in a run on formulas, step by step, as a proof tells it."""

from itertools import pairwise
from typing import Literal, NamedTuple

from solvers.exact import Number
from solvers.instance import Request
from solvers.lemma.tracing import TracedServer
from solvers.simulation.mechanics import State
from solvers.simulation.schedules import Schedule
from solvers.symbolic.number import Algebra


class Event(NamedTuple):
    """What each kind tells:

    decides   the time, the position, and the requests that are released and not completed
    notes     a `text`, with a `{}` for each number
    waits     until which time, and where
    drives    the time of arrival, where to, and the speed
    learns    of requests that were released since the last event
    loads     a ride, and when
    serves    a request, and when
    """

    kind: Literal["decides", "notes", "waits", "drives", "learns", "loads", "serves"]
    numbers: tuple[Number, ...] = ()
    requests: tuple[int, ...] = ()
    text: str = ""


class Narrator(TracedServer):
    """Writes down what each call has changed, until the run is over."""

    def __init__(self, state: State, space: Algebra) -> None:
        super().__init__(state, space)
        self.events: list[Event] = []
        self.plans = False  # whether the algorithm has had the planner choose among schedules
        self._known, self._served, self._corners, self._is_told = set[int](), set[int](), 1, False
        if state.over:
            self._tell_completions()

    def note(self, text: str, *values: Number) -> None:
        numbers = ((value, self.space.constant(value)) for value in values)
        shown = (
            given if type(given) is str else "…" if number is None else number for given, number in numbers
        )
        self._tell(Event("notes", tuple(shown), text=str(text)))

    def way_home(self) -> Schedule:
        schedule = super().way_home()
        self.note(
            "the earliest time at which it could be at 0 with no load is {}", self.time + schedule.length
        )
        return schedule

    def wait_until_release(self, time: Number) -> bool:
        if time < self.time:
            self.note("that time has passed, since {} < {}", time, self.time)
        return super().wait_until_release(time)

    def load(self, ride: Request) -> None:
        super().load(ride)
        self._tell(Event("loads", (self.time,), (self.state.arrivals[self.state.loaded_count - 1],)))
        self._tell_completions()

    def _begin_phase(self) -> None:
        count = len(self._log.phases)
        super()._begin_phase()
        if len(self._log.phases) > count:
            self._tell(
                Event("decides", (self.time, self.position), tuple(sorted(self._known - self._served)))
            )

    def _solve(self) -> Number:
        optimum = super()._solve()
        if self.state.released_count:
            self.note("the optimum of all that is released so far is OPT(t) = {}", optimum)
        return optimum

    def _count_plan(self, steps: int, complete: bool) -> None:
        super()._count_plan(steps, complete)
        self.plans = True

    def _log_waypoint(self) -> None:
        super()._log_waypoint()
        route, state = self._log.route, self.state
        for (start, origin), (time, place) in pairwise([] if self._is_told else route[self._corners - 1 :]):
            end = min(time, state.end) if state.over else time  # the rest of the last leg does not matter
            if end > start:
                velocity = (place - origin) / (time - start)
                numbers = end, origin + velocity * (end - start), abs(velocity)
                self.events.append(Event("drives" if velocity else "waits", numbers))
        self._corners = len(route)
        self._tell_completions()

    def _tell(self, event: Event) -> None:
        if not self._is_told:
            if self.events or event.kind != "decides":
                self._tell_releases()
            self.events.append(event)

    def _tell_releases(self) -> None:
        if new := set(self.state.arrivals[: self.state.released_count]) - self._known:
            self._known |= new
            self.events.append(Event("learns", (), tuple(sorted(new))))

    def _tell_completions(self) -> None:
        state = self.state
        self._tell_releases()
        beyond = state.loaded_count if state.seats else state.released_count
        served = set(state.arrivals[:beyond]) - {*state.queue[: state.left], *state.queue[state.right :]}
        self.events += (Event("serves", (state.completions[i],), (i,)) for i in sorted(served - self._served))
        self._served, self._is_told = served, state.over
