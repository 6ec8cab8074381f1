"""The parents that a study has found: the best instance of each niche."""

from collections.abc import Iterable

from adversary.engine.limits import MAX_LAG
from adversary.engine.tasks import Find

# Relative gains in the ratio: what makes a new elite, and what one more request must bring.
LEAST_GAIN = 1e-11
GAIN_FOR_A_REQUEST = 1e-8


class Archive:
    """A niche is a lag and a number of requests.

    Niches let a poor instance that makes a request wait long survive beside a better one that does not,
    until it has grown past it. An elite goes when a smaller one of its lag is as good.
    """

    def __init__(self, max_requests: int) -> None:
        self._max_requests = max_requests
        self._best: dict[tuple[int, int], Find] = {}

    def add(self, finds: Iterable[Find]) -> None:
        for find in finds:
            niche = (find.lag, len(find.rows))
            held = self._best.get(niche)
            fits = 0 <= find.lag <= MAX_LAG and 0 < len(find.rows) <= self._max_requests
            if fits and (held is None or find.ratio > held.ratio):
                self._best[niche] = find

    def elites(self) -> list[Find]:
        """By lag, then by size."""
        elites: list[Find] = []
        for _, find in sorted(self._best.items()):
            smaller = elites[-1] if elites and elites[-1].lag == find.lag else None
            if smaller is None or find.ratio > smaller.ratio * (1 + GAIN_FOR_A_REQUEST):
                elites.append(find)
        return elites
