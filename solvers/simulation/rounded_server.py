"""A server for algorithms that cannot take exact numbers, such as those that hand them to numpy."""

from solvers.exact import Number, Surd, exact
from solvers.fields import Kind
from solvers.instance import Request
from solvers.simulation.mechanics import State
from solvers.simulation.server import Log, Server, checked_number
from solvers.simulation.twins import numbered, serial_of


class RoundedServer(Server):
    """Shows floats, and still moves exactly. A float that it showed leads back to the exact number."""

    __slots__ = ("_originals", "_rides")

    def __init__(self, state: State, log: Log) -> None:
        super().__init__(state, self._restored, log)
        self._originals: dict[float, Surd] = {}
        self._rides: dict[Request, Request] = {}

    @property
    def time(self) -> float:
        return self._rounded(self._state.time)

    @property
    def position(self) -> float:
        return self._rounded(self._state.position)

    def wait_for_first_phase(self) -> float:
        return self._rounded(super().wait_for_first_phase())

    def load(self, ride: Request) -> None:
        self.pending()  # of two rides that look alike, take one that still waits
        super().load(self._rides.get(ride, ride) if isinstance(ride, tuple) else ride)

    def _draw(self, kind: int, low: Number, high: Number) -> float:
        return self._rounded(super()._draw(kind, low, high))

    def _predicted(self, first: int) -> list[Number]:
        return [self._rounded(place) for place in super()._predicted(first)]

    def _shown(self, indices: list[int]) -> list[Request]:
        return [self._rounded_request(request) for request in super()._shown(indices)]

    def _rounded_request(self, request: Request) -> Request:
        problem = self._state.problem
        for name in reversed(problem.fields_of(Kind.PLACE)):
            self._rounded(getattr(request, name))
        rounded = numbered(problem.request_type._make(map(float, request)), serial_of(request))
        self._rides[rounded] = request
        return rounded

    def _rounded(self, number: Surd) -> float:
        self._originals[float(number)] = number
        return float(number)

    def _restored(self, value: Number) -> Surd:
        number = checked_number(value)
        return exact(self._originals.get(float(number), number))
