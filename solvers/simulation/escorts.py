"""The drives that the simulator makes for an algorithm. All lead home, in a closed problem."""

from enum import StrEnum
from typing import NamedTuple

from solvers.exact import Number


class Help(StrEnum):
    """When the simulator drives. The values stand in JSON."""

    WAITS = "waits"
    WAIT_FOR_RELEASE = "wait_for_release"
    RETURN = "return"

    @property
    def sentence(self) -> str:
        return _SENTENCES[self]


_SENTENCES = {
    Help.WAITS: "The algorithm does not come home by itself, so the simulator helps it: once it has spent "
    "a round of its loop waiting with nothing to do, its next waits are drives home.",
    Help.WAIT_FOR_RELEASE: "The simulator drives the server home while the algorithm waits for a release "
    "with nothing to do.",
    Help.RETURN: "The simulator drives the server home after the algorithm has returned.",
}


class Escort(NamedTuple):
    """The simulator drove the server from the time `start` to the time `end`."""

    start: Number
    end: Number
    help: Help
