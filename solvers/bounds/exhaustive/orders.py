"""Lets an algorithm keep unknown requests in sets and dicts.

A dict keeps the order of insertion, but a set's order follows the hashes, and so the digits. An unknown has
none. So a run that hashes a request is repeated with hashes that put the requests in each possible order.
"""

import gc
import itertools
import random
import sys
from collections.abc import Iterator, Sequence
from types import CodeType

from solvers.instance import Request
from solvers.simulation.blame import is_users_frame, place
from solvers.simulation.twins import numbered, serial_of

# No hash of a request settles the order of tuples that hold it, so then this many are tried at random.
_SHUFFLES = 32


class Orders:
    def __init__(self, count: int) -> None:
        self._count, self._chance = count, random.Random(0)
        self._hashes: Sequence[int] = ()
        self._wraps: dict[tuple[CodeType, int], bool] = {}  # by the instruction that hashes
        self._is_wrapped = False
        self.hashed_at = ""  # where the latest runs first hashed a request, if they did

    def requests(self, unknowns: Sequence[Request]) -> Iterator[list[Request]]:
        """The requests for each run that is needed. What the runs so far have hashed decides on the rest."""
        self.hashed_at, self._is_wrapped = "", False
        requests = [numbered(request, serial, self._hash) for serial, request in enumerate(unknowns)]
        for hashes in itertools.permutations(range(self._count)):
            self._hashes = hashes
            yield requests
            if not self.hashed_at:
                return
        for _ in range(_SHUFFLES if self._is_wrapped else 1):
            self._hashes = [self._chance.getrandbits(60) for _ in requests]
            yield requests

    def _hash(self, request: Request) -> int:
        frame = sys._getframe(2)
        site = frame.f_code, frame.f_lasti
        if site not in self._wraps:  # the collector is slow to ask
            mixes_hashes = bool({"hash", "frozenset"} & {*frame.f_code.co_names})
            asked = (request,)  # the call's own arguments, which are no holder
            holders = (each for each in gc.get_referrers(*asked) if each is not asked)
            self._wraps[site] = mixes_hashes or any(isinstance(each, tuple) for each in holders)
        self._is_wrapped |= self._wraps[site]
        while not self.hashed_at:
            if is_users_frame(frame) or frame.f_back is None:
                self.hashed_at = place(frame.f_code, frame.f_lineno)
            frame = frame.f_back or frame
        return self._hashes[serial_of(request) or 0]
