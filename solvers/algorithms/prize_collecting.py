"""Mimic's inner problem: the best schedule that ends by τ, where a request left out costs τ·weight."""

from collections.abc import Sequence
from typing import NamedTuple

from solvers.errors import TooLargeError
from solvers.exact import Number
from solvers.instance import Request

MAX_LABELS = 20_000
_TOO_HARD = f"one of its plans needs more than {MAX_LABELS:,} partial schedules"


class PrizeLabel(NamedTuple):
    """A partial schedule, which has just served request `last`."""

    served: int  # a set of bits
    last: int
    parent: int
    position: Number
    time: Number
    gain: Number  # Σ weight·(τ − completion): what it saves against serving nobody
    alive: bool


def best_schedule(requests: Sequence[Request], tau: Number) -> list[tuple[Number, Number]]:
    """The stops (position, time), for `requests` that run from left to right.

    A request that can still be served at τ is served. Among equally good schedules, the one wins whose
    first differing stop lies further left. Labels of one length are made in that order.
    """
    zero = 0 * tau
    labels = [PrizeLabel(0, -1, -1, zero, zero, zero, True)]
    best, current, layer_end = -1, 0, 1
    while current < len(labels):
        if current == layer_end:
            layer_end = len(labels)
        if labels[current].alive:
            extended = _extend(labels, current, layer_end, requests, tau)
            if not extended and (best < 0 or _wins(labels, current, best)):
                best = current
        current += 1
    stops = []
    while best > 0:
        stops.append((labels[best].position, labels[best].time))
        best = labels[best].parent
    stops.reverse()
    return stops


def _extend(
    labels: list[PrizeLabel], parent: int, layer: int, requests: Sequence[Request], tau: Number
) -> bool:
    """Add the parent's children to the layer that starts at `layer`. False if no request is in reach."""
    label, extended = labels[parent], False
    first, last = _worth_considering(label, requests)
    for index in range(first, last + 1):
        if label.served >> index & 1:
            continue
        request = requests[index]
        time = _completion(label, request)
        if time > tau or _skips_another(label, requests, index, first, last):
            continue
        gain = label.gain + request.weight * (tau - time)
        child = PrizeLabel(label.served | 1 << index, index, parent, request.position, time, gain, True)
        _add_unless_dominated(labels, layer, child, requests)
        extended = True
    return extended


def _worth_considering(label: PrizeLabel, requests: Sequence[Request]) -> tuple[int, int]:
    """A range of indices: on each side, up to the nearest request that needs no wait."""
    first, last = 0, len(requests) - 1
    for index in range(len(requests)):
        request = requests[index]
        if label.served >> index & 1 or request.release > label.time + abs(request.position - label.position):
            continue
        if request.position >= label.position:
            return first, index
        first = index
    return first, last


def _completion(label: PrizeLabel, request: Request) -> Number:
    return max(label.time + abs(request.position - label.position), request.release)


def _skips_another(label: PrizeLabel, requests: Sequence[Request], index: int, first: int, last: int) -> bool:
    """Whether another request could be served before this one at no delay, which would be better."""
    time = _completion(label, requests[index])
    for other in range(first, last + 1):
        if other == index or label.served >> other & 1:
            continue
        earlier = _completion(label, requests[other])
        detour = abs(requests[index].position - requests[other].position)
        if earlier + detour <= time and (other < index or earlier < time):
            return True
    return False


def _add_unless_dominated(
    labels: list[PrizeLabel], layer: int, new: PrizeLabel, requests: Sequence[Request]
) -> None:
    for index in range(layer, len(labels)):
        old = labels[index]
        if old.served != new.served or old.last != new.last or not old.alive:
            continue
        # Being later by some time loses at most that time for each unit of unserved weight.
        risk = (new.time - old.time) * _unserved_weight(new, requests)
        if old.gain >= (new.gain if risk >= 0 else new.gain - risk):
            return
        if new.gain > (old.gain + risk if risk >= 0 else old.gain):
            labels[index] = PrizeLabel(
                old.served, old.last, old.parent, old.position, old.time, old.gain, False
            )
    if len(labels) >= MAX_LABELS:
        raise TooLargeError(_TOO_HARD)
    labels.append(new)


def _unserved_weight(label: PrizeLabel, requests: Sequence[Request]) -> Number:
    weight = 0 * label.gain
    for index in range(len(requests)):
        if not label.served >> index & 1:
            weight = weight + requests[index].weight
    return weight


def _wins(labels: list[PrizeLabel], later: int, earlier: int) -> bool:
    if labels[later].gain != labels[earlier].gain:
        return bool(labels[later].gain > labels[earlier].gain)
    # Climb to where the two schedules part.
    while labels[later].parent != labels[earlier].parent:
        if later > earlier:
            later = labels[later].parent
        else:
            earlier = labels[earlier].parent
    return later < earlier
