"""Runs the compiled search in slices, between which Python sees the clock and Ctrl-C."""

from collections.abc import Sequence

import numpy as np

from solvers.instance import Request
from solvers.jit.kernels import kernel
from solvers.offline.float_kernel import ENDED, FOUND, PAUSED, advance
from solvers.offline.float_storage import ENTRY, LABEL, NO_LABEL, REQUEST, STATE, Workspace
from solvers.offline.widening import Answer, Question

_EFFORT_OF_A_SLICE = 5_000_000
_ENTRIES_PER_LABEL = 3
_MAX_LABELS = 2**30  # they are numbered in 32 bits


class FloatSearch:
    """A search over requests in floats."""

    def __init__(self, requests: Sequence[Request]) -> None:
        self._count = len(requests)
        self._requests = np.array([(*request, 0, 0) for request in (*requests, (0, 0, 0))], REQUEST)
        self._requests["tail_weight"] = self._requests["weight"][::-1].cumsum()[::-1]
        self._span = np.ptp(self._requests["position"])

    def __call__(self, task: Question) -> Answer:
        try:
            work = self._workspace(task)
        except MemoryError:  # the machine has less to give than the budget allows
            return Answer(None, 0.0, complete=False, exhausted=True)
        run_slice = kernel(advance, allocates=False)
        while (status := run_slice(work, _EFFORT_OF_A_SLICE)) == PAUSED and task.in_time():
            pass
        state = work.state[0]
        proved, complete = float(state["proved"]), bool(state["complete"])
        if status == FOUND:
            return Answer(_order(work), proved, complete)
        if status == ENDED:
            return Answer(None, task.ceiling if complete else proved, complete)
        return Answer(None, proved, complete=False, exhausted=True)

    def _workspace(self, task: Question) -> Workspace:
        count, left, words = self._count, self._count - task.first, (self._count + 63) // 64
        labels, entries = _capacities(task, left, words)
        self._requests["tail"] = task.tails
        work = Workspace(
            state=np.array([(task.ceiling, self._span, 0, task.first, task.width, 1, 1, True)], STATE),
            requests=self._requests,
            labels=np.empty(labels, LABEL),
            unserved=np.empty((labels, words), np.int64),
            buckets=np.zeros(1 << labels.bit_length() - 1, np.int32),
            queue=np.empty(entries + count + 1, ENTRY),
            widths=np.zeros(count + 1, np.int64),
            rest=np.empty(count, np.int64),
        )
        everything = (1 << count) - (1 << task.first)
        work.unserved[NO_LABEL] = np.frombuffer(everything.to_bytes(8 * words, "little"), "<i8")
        work.labels[NO_LABEL] = (0, 0, NO_LABEL, count, NO_LABEL, task.first, left)
        work.queue[0] = (0, NO_LABEL, count)
        return work


def _capacities(task: Question, left: int, words: int) -> tuple[int, int]:
    """The labels and queue entries that the width can lead to, if they fit. Unused pages cost nothing."""
    label_bytes = LABEL.itemsize + 8 * words + 4
    fitting = task.bytes / (label_bytes + _ENTRIES_PER_LABEL * ENTRY.itemsize)
    labels = int(min(task.width * left, fitting, _MAX_LABELS)) + 2
    spare = max(0.0, task.bytes - labels * label_bytes)
    return labels, int(min(labels * min(left, 64), spare / ENTRY.itemsize))


def _order(work: Workspace) -> list[int]:
    parents, lasts = work.labels["parent"], work.labels["last"]
    order, label = [], work.state["labels"][0]
    while parents[label] != NO_LABEL:
        order.append(int(lasts[label]))
        label = parents[label]
    return order[::-1]
