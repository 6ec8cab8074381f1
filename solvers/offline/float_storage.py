"""The compiled search's memory: labels, their sets of unserved requests, a hash table and a heap."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

NO_LABEL = 0  # the first label is a blank, which holds the start's unserved requests

REQUEST = np.dtype([(name, "f8") for name in ("position", "release", "weight", "tail", "tail_weight")])
LABEL = np.dtype(
    [
        ("time", "f8"),
        ("lateness", "f8"),
        ("parent", "i4"),
        ("last", "i4"),
        ("rival", "i4"),  # the next label in the same bucket
        ("untouched", "i4"),  # all requests from here on are unserved
        ("left", "i8"),  # how many are unserved
    ]
)
ENTRY = np.dtype([("bound", "f8"), ("parent", "i4"), ("last", "i4")])
STATE = np.dtype(
    [(name, "f8") for name in ("ceiling", "span", "proved")]
    + [(name, "i8") for name in ("first", "width", "labels", "queued", "complete")]
)

_GOLDEN = np.int64(0x9E3779B97F4A7C15 - 2**64)


class Workspace(NamedTuple):
    state: NDArray[Any]  # one STATE
    requests: NDArray[Any]  # and after them the origin, with an empty tail
    labels: NDArray[Any]
    unserved: NDArray[np.int64]  # a row of bits for each label
    buckets: NDArray[np.int32]  # a power of two many
    queue: NDArray[Any]  # a binary heap of labels to be
    widths: NDArray[np.int64]  # the labels expanded, by the number of requests left
    rest: NDArray[np.int64]  # scratch space, a slot for each request


def is_unserved(work: Workspace, label: int, index: int) -> Any:
    return work.unserved[label, index >> 6] >> (index & 63) & 1


def oldest_unserved(work: Workspace, label: int) -> int:
    index = 0
    while work.unserved[label, index >> 6] == 0:
        index += 64
    while not is_unserved(work, label, index):
        index += 1
    return index


def same_unserved(work: Workspace, label: int, other: int) -> bool:
    difference = 0
    for word in range(work.unserved.shape[1]):
        difference |= work.unserved[label, word] ^ work.unserved[other, word]
    return difference == 0


def bucket_of(work: Workspace, label: int) -> Any:
    mixed = work.labels[label].last * _GOLDEN
    for word in range(work.unserved.shape[1]):
        mixed = (mixed ^ work.unserved[label, word]) * _GOLDEN
        mixed = (mixed ^ mixed >> 32) * _GOLDEN
    return mixed >> 32 & len(work.buckets) - 1


def _precedes(entry: Any, other: Any) -> Any:
    """The newest of equal labels goes first, to finish a schedule soon."""
    return entry.bound < other.bound or (entry.bound == other.bound and entry.parent > other.parent)


def push(work: Workspace, bound: float, parent: int, last: int) -> None:
    queue, slot = work.queue, work.state[0].queued
    work.state[0].queued += 1
    while slot > 0 and bound <= queue[(slot - 1) >> 1].bound:  # no entry is newer than this one
        queue[slot] = queue[(slot - 1) >> 1]
        slot = (slot - 1) >> 1
    entry = queue[slot]
    entry.bound, entry.parent, entry.last = bound, parent, last


def pop(work: Workspace) -> tuple[float, int, int]:
    queue, size = work.queue, work.state[0].queued - 1
    work.state[0].queued = size
    bound, parent, last = queue[0].bound, np.int64(queue[0].parent), np.int64(queue[0].last)
    slot, child = 0, 1
    while child < size:
        if child + 1 < size and _precedes(queue[child + 1], queue[child]):
            child += 1
        if not _precedes(queue[child], queue[size]):
            break
        queue[slot] = queue[child]
        slot, child = child, 2 * child + 1
    queue[slot] = queue[size]
    return bound, parent, last  # type: ignore[return-value]
