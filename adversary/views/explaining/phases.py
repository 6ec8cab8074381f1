"""Tells a run phase by phase: what was pending, what the algorithm decided, and what came of it."""

import re
import textwrap
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from adversary.files.words import number_text, optimum_name
from adversary.views.explaining.notes import note_text
from adversary.views.explaining.routes import greatest_loss, offline_order, route_between
from solvers.evaluation import Evaluation
from solvers.exact import Surd
from solvers.simulation.server import Note

# Longer lists are cut short, with a word on how much is left out.
MOST_LISTED = 24
# In a longer list of pending requests, those described in an earlier phase are only named.
_MOST_REPEATED = 4
_LINE_WIDTH = 80
_WITH_ITS_NUMBER = re.compile(r" = |\b(?:time|weight|at|to) (?=[-\d])")
_GLUE = "\N{NO-BREAK SPACE}"


class Passage(NamedTuple):
    """A heading, and entries (label, text) under it."""

    heading: str
    entries: list[tuple[str, str]]


def explain(evaluation: Evaluation) -> list[str]:
    """Lines of plain text. Requests are numbered from 1, in the instance's order."""
    lines = []
    for heading, entries in passages(evaluation):
        lines.append(heading)
        for label, text in entries:
            lines += _wrapped(f"  {label:<8} ", text)
    return lines


def _wrapped(lead: str, text: str) -> list[str]:
    glued = _WITH_ITS_NUMBER.sub(lambda match: match[0].replace(" ", _GLUE), text)
    lines = textwrap.wrap(
        glued, _LINE_WIDTH, initial_indent=lead, subsequent_indent=" " * len(lead), break_on_hyphens=False
    )
    return [line.replace(_GLUE, " ") for line in lines]


def passages(evaluation: Evaluation) -> Iterator[Passage]:
    """One for the time before the first phase, one for each phase, and one for the optimum."""
    run = evaluation.run
    starts = [phase.start for phase in run.phases]
    ends = [*starts, max(run.completions)]
    released = _by_stage([request.release for request in evaluation.instance], starts)
    completed = _by_stage(run.completions, starts)

    if opening := _outcome(evaluation, Surd(0), ends[0], completed[0]):
        yield Passage("Before the first phase" if run.phases else "The whole run", opening)
    pending: set[int] = set()
    for number, phase in enumerate(run.phases, start=1):
        earlier, pending = pending, pending.union(released[number - 1]).difference(completed[number - 1])
        time, position = number_text(phase.start), number_text(phase.position)
        yield Passage(
            f"Phase {number} starts at time {time} and position {position}",
            [
                ("pending", _pending_text(evaluation, pending, earlier)),
                *_decisions(phase.notes),
                *_outcome(evaluation, phase.start, ends[number], completed[number]),
            ],
        )
    yield _comparison(evaluation)


def _by_stage(times: Sequence[Surd], starts: Sequence[Surd]) -> defaultdict[int, list[int]]:
    """The requests whose time falls in each stage. A phase's start belongs to the stage before."""
    stages: defaultdict[int, list[int]] = defaultdict(list)
    for index in sorted(range(len(times)), key=times.__getitem__):
        stages[bisect_left(starts, times[index])].append(index)
    return stages


def _decisions(notes: Sequence[Note]) -> list[tuple[str, str]]:
    texts = [note_text(note) for note in notes[:MOST_LISTED]]
    if len(notes) > MOST_LISTED:
        texts.append(f"and {len(notes) - MOST_LISTED:,} more")
    return [("decides", text) for text in texts]


def _outcome(evaluation: Evaluation, start: Surd, end: Surd, completed: list[int]) -> list[tuple[str, str]]:
    route = _listed(list(_legs(evaluation, start, end)))
    served = _completions_text(completed, evaluation.run.completions)
    return [(label, text) for label, text in (("route", route), ("serves", served)) if text]


def _listed(items: Sequence[str], total: int | None = None) -> str:
    left_out = (len(items) if total is None else total) - MOST_LISTED
    return ", ".join(items[:MOST_LISTED]) + (f", and {left_out:,} more" if left_out > 0 else "")


def _pending_text(evaluation: Evaluation, pending: set[int], earlier: set[int]) -> str:
    items = []
    for index in sorted(pending)[:MOST_LISTED]:
        position, _, weight = evaluation.instance[index]
        described = index not in earlier or len(pending) <= _MOST_REPEATED
        details = f" at {number_text(position)} (weight {number_text(weight)})" if described else ""
        items.append(f"#{index + 1}{details}")
    return _listed(items, total=len(pending)) or "nothing"


def _legs(evaluation: Evaluation, start: Surd, end: Surd) -> Iterator[str]:
    for before, after in pairwise(route_between(evaluation.run.route, start, end)):
        position, time = number_text(after.position), number_text(after.time)
        if after.position == before.position:
            yield f"wait at {position} until time {time}"
        else:
            yield f"{'right' if after.position > before.position else 'left'} to {position} (time {time})"


def _completions_text(indices: Iterable[int], completions: Sequence[Surd]) -> str:
    return _listed([f"#{index + 1} at time {number_text(completions[index])}" for index in indices])


def _comparison(evaluation: Evaluation) -> Passage:
    online, offline = evaluation.run.completions, evaluation.offline.completions
    entries = [("serves", _completions_text(offline_order(evaluation), offline))]
    if (worst := greatest_loss(evaluation)) is not None:
        times = f"{number_text(offline[worst])} against the algorithm's {number_text(online[worst])}"
        entries.append(("gains", f"most on #{worst + 1}: time {times}"))
    return Passage(f"The {optimum_name(evaluation)}, which knows all requests from the start", entries)
