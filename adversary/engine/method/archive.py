"""The parents that a study has found: the best instance of each niche."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable

from adversary.engine.method.limits import MAX_LAG, MAX_REQUESTS, NO_LEGS
from adversary.engine.method.tasks import Find

# Relative gains in the ratio: what makes a new elite, and what one more request must bring.
LEAST_GAIN = 1e-11
GAIN_FOR_A_REQUEST = 1e-8


def least_rival(lag: int) -> int:
    """An instance of that lag can also put out those of every second lag below it, down to this one."""
    return lag if lag >= NO_LEGS else lag % 2


class Archive:
    """A niche is a lag and a number of requests.

    Niches let a poor instance that makes a request wait long survive beside a better one that does not,
    until it has grown past it. An elite goes when a rival is as good, no larger, and lags no less.
    """

    def __init__(self, max_requests: int = MAX_REQUESTS) -> None:
        self._max_requests = max_requests
        self._best: dict[tuple[int, int], Find] = {}
        self._elites: list[Find] | None = None

    def add(self, finds: Iterable[Find]) -> None:
        for find in finds:
            niche = (find.lag, len(find.rows))
            held = self._best.get(niche)
            fits = 0 <= find.lag <= MAX_LAG and 0 < len(find.rows) <= self._max_requests
            if fits and (held is None or find.ratio > held.ratio):
                self._best[niche], self._elites = find, None

    def elites(self) -> list[Find]:
        """By falling lag, then by size."""
        if self._elites is None:
            self._elites = self._unbeaten()
        return list(self._elites)

    def _unbeaten(self) -> list[Find]:
        elites: list[Find] = []
        bars: dict[int, list[float]] = defaultdict(lambda: [0.0] * (self._max_requests + 1))
        for (lag, size), find in sorted(self._best.items(), key=lambda item: (-item[0][0], item[0][1])):
            if find.ratio > (bar := bars[least_rival(lag)])[size]:
                elites.append(find)
                raised = find.ratio * (1 + GAIN_FOR_A_REQUEST)
                end = bisect_left(bar, raised, size)  # the bars rise with the size
                bar[size:end] = [raised] * (end - size)
        return elites
