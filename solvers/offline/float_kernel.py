"""The steps of `exact_search` on floats and flat arrays, for numba to compile."""

from typing import Any

import numpy as np

from solvers.offline.float_storage import (
    NO_LABEL,
    Workspace,
    bucket_of,
    is_unserved,
    oldest_unserved,
    pop,
    push,
    same_unserved,
)

PAUSED, FOUND, ENDED, FULL = range(4)

# Bounds this close count as equal. Rounding would otherwise make all orders of the light requests look
# worth trying before any one of them is finished.
NOISE = 2.0**-48


def advance(work: Workspace, effort: int) -> int:
    """Search until about `effort` requests were looked at. After FOUND the draft label ends the schedule."""
    state = work.state[0]
    while effort > 0:
        if state.queued == 0:
            return ENDED
        if state.labels == len(work.labels) or state.queued + len(work.rest) > len(work.queue):
            return FULL
        bound, parent, last = pop(work)
        if state.complete:
            state.proved = max(state.proved, bound)
        label = _draft_label(work, parent, last)
        if label.left == 0:
            return FOUND
        effort -= label.left
        if work.widths[label.left] == state.width and not state.complete:
            continue
        count = _gather_rest(work, label)
        bucket = bucket_of(work, state.labels)
        if _is_dominated(work, label, bucket, count):
            continue
        if work.widths[label.left] == state.width:
            state.complete = False
            if state.first:  # of a tail only the bound is wanted
                return ENDED
            continue
        work.widths[label.left] += 1
        label.rival, work.buckets[bucket] = work.buckets[bucket], state.labels
        effort -= count * _push_children(work, label, count, bound)
        state.labels += 1
    return PAUSED


def _draft_label(work: Workspace, parent: int, last: int) -> Any:
    """Fill in the first free label, which is kept only if it gets expanded."""
    free = work.state[0].labels
    label, before = work.labels[free], work.labels[parent]
    label.parent, label.last = parent, last
    for word in range(work.unserved.shape[1]):
        work.unserved[free, word] = work.unserved[parent, word]
    if parent == NO_LABEL:  # the start, where `last` is the origin
        label.time, label.lateness, label.untouched, label.left = 0.0, 0.0, before.untouched, before.left
        return label
    request = work.requests[last]
    work.unserved[free, last >> 6] ^= 1 << (last & 63)
    label.time = _completion(work, before, request)
    label.lateness = before.lateness + request.weight * (label.time - request.release)
    label.untouched, label.left = max(before.untouched, last + 1), before.left - 1
    return label


def _completion(work: Workspace, label: Any, request: Any) -> Any:
    return max(label.time + abs(request.position - work.requests[label.last].position), request.release)


def _gather_rest(work: Workspace, label: Any) -> int:
    """List the unserved requests, but for a tail released too late to matter to the next step."""
    state = work.state[0]
    oldest = oldest_unserved(work, state.labels)
    horizon = _completion(work, label, work.requests[oldest]) + 2 * state.span
    count = 0
    for index in range(oldest, len(work.rest)):
        if index >= label.untouched and work.requests[index].release > horizon:
            break
        work.rest[count] = index
        count += is_unserved(work, state.labels, index)
    return count


def _is_dominated(work: Workspace, label: Any, bucket: int, count: int) -> bool:
    index = work.buckets[bucket]
    while index != NO_LABEL:
        rival = work.labels[index]
        if rival.last == label.last and same_unserved(work, index, work.state[0].labels):
            behind = rival.time - label.time
            loss = behind * _weight_left(work, label, count) if behind > 0 else 0.0
            if rival.lateness + loss <= label.lateness:
                return True
        index = rival.rival
    return False


def _weight_left(work: Workspace, label: Any, count: int) -> Any:
    # Summed afresh, as subtracting a heavy request's weight would leave noise in place of the light ones.
    weight = work.requests[label.untouched].tail_weight
    for slot in range(count):
        if work.rest[slot] < label.untouched:
            weight += work.requests[work.rest[slot]].weight
    return weight


def _push_children(work: Workspace, label: Any, count: int, own_bound: float) -> int:
    """Queue the children that may get below the ceiling. Returns how many were tried."""
    state, tried = work.state[0], 0
    last, lowest = _next_corner(work, label, count, np.inf)
    while last >= 0:
        bound = _child_bound(work, label, count, last)
        if own_bound < bound <= own_bound * (1 + NOISE):
            bound = own_bound
        if bound < state.ceiling:
            push(work, bound, state.labels, last)
        last, lowest = _next_corner(work, label, count, lowest)
        tried += 1
    return tried


def _next_corner(work: Workspace, label: Any, count: int, lowest: float) -> tuple[int, float]:
    """The staircase's next request below `lowest`, or −1. Both coordinates count from the label's own."""
    here = work.requests[label.last].position
    best, best_rightward, best_leftward = -1, np.inf, np.inf
    for slot in range(count):
        request = work.requests[work.rest[slot]]
        offset = request.position - here
        duration = max(abs(offset), request.release - label.time)
        rightward, leftward = duration + offset, duration - offset
        earlier = rightward < best_rightward or (rightward == best_rightward and leftward < best_leftward)
        if leftward < lowest and earlier:
            best, best_rightward, best_leftward = work.rest[slot], rightward, leftward
    return best, best_leftward


def _child_bound(work: Workspace, label: Any, count: int, last: int) -> Any:
    target = work.requests[last]
    time, untouched = _completion(work, label, target), max(label.untouched, last + 1)
    direct = best = 0.0
    for slot in range(count):
        index = work.rest[slot]
        request = work.requests[index]
        if index >= untouched:
            best = max(best, direct + request.tail)
        # For the target itself this is its own lateness.
        direct += request.weight * max(0.0, time + abs(request.position - target.position) - request.release)
    beyond = work.requests[max(untouched, work.rest[count - 1] + 1)]
    return label.lateness + max(best, direct + beyond.tail)
