"""A server for algorithms that cannot take exact numbers, such as those that hand them to numpy."""

from solvers.exact import Number, Surd, exact
from solvers.instance import Request
from solvers.simulation.mechanics import State
from solvers.simulation.server import Log, Server, checked_number


class RoundedServer(Server):
    """Shows floats, and still moves exactly. A float that it showed leads back to the exact number."""

    __slots__ = ("_originals",)

    def __init__(self, state: State, log: Log) -> None:
        super().__init__(state, self._restored, log)
        self._originals: dict[float, Surd] = {}

    @property
    def time(self) -> float:
        return self._rounded(self._state.time)

    @property
    def position(self) -> float:
        return self._rounded(self._state.position)

    def pending(self) -> list[Request]:
        return self._rounded_requests(super().pending())

    def released(self) -> list[Request]:
        return self._rounded_requests(super().released())

    def wait_for_first_phase(self) -> float:
        return self._rounded(super().wait_for_first_phase())

    def _rounded_requests(self, requests: list[Request]) -> list[Request]:
        return [Request(self._rounded(p), float(a), float(w)) for p, a, w in requests]

    def _rounded(self, number: Surd) -> float:
        self._originals[float(number)] = number
        return float(number)

    def _restored(self, value: Number) -> Surd:
        number = checked_number(value)
        return exact(self._originals.get(float(number), number))
