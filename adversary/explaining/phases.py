"""Tells a run phase by phase: what was pending, what the algorithm decided, and what came of it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from adversary.explaining.routes import offline_order, route_between
from adversary.explaining.words import number_text, one_line, optimum_name
from solvers.evaluation import Evaluation
from solvers.exact import Surd, exact
from solvers.online.server import Note, Phase

# Longer lists are cut short, with a word on how much is left out.
MOST_LISTED = 24


def explain(evaluation: Evaluation) -> list[str]:
    """Lines of plain text. Requests are numbered from 1, in the instance's order."""
    run = evaluation.run
    # Stage 0 is the time before the first phase.
    stages = [Phase(Surd(0), Surd(0)), *run.phases]
    starts = [phase.start for phase in run.phases]
    ends = [*starts, max(run.completions)]
    released = _by_stage([request.release for request in evaluation.instance], starts)
    completed = _by_stage(run.completions, starts)

    lines: list[str] = []
    pending: set[int] = set()
    for number, (stage, end) in enumerate(zip(stages, ends, strict=True)):
        if number > 0:
            lines.append(
                f"Phase {number} starts at time {number_text(stage.start)}, "
                f"at position {number_text(stage.position)}"
            )
            lines.append(_entry("pending", _pending_text(evaluation, pending)))
        elif end > 0 or completed[0]:
            lines.append("Before the first phase" if run.phases else "The whole run")
        lines += [_entry("decides", _note_text(note)) for note in stage.notes[:MOST_LISTED]]
        if len(stage.notes) > MOST_LISTED:
            lines.append(_entry("decides", f"and {len(stage.notes) - MOST_LISTED} more notes"))
        if end > stage.start:
            lines.append(_entry("route", _listed(list(_legs(evaluation, stage.start, end)), ", then ")))
        if completed[number]:
            lines.append(_entry("serves", _completions_text(completed[number], run.completions)))
        pending = pending.union(released[number]).difference(completed[number])
    return lines + _comparison(evaluation)


def _by_stage(times: Sequence[Surd], starts: Sequence[Surd]) -> defaultdict[int, list[int]]:
    """The requests whose time falls in each stage. A phase's start belongs to the stage before."""
    stages: defaultdict[int, list[int]] = defaultdict(list)
    for index in sorted(range(len(times)), key=times.__getitem__):
        stages[bisect_left(starts, times[index])].append(index)
    return stages


def _entry(label: str, text: str) -> str:
    return f"  {label:<8} {text}"


def _listed(items: Sequence[str], separator: str = ", ", total: int | None = None) -> str:
    left_out = (len(items) if total is None else total) - MOST_LISTED
    return separator.join(items[:MOST_LISTED]) + (f", and {left_out:,} more" if left_out > 0 else "")


def _pending_text(evaluation: Evaluation, pending: set[int]) -> str:
    shown = [(index, evaluation.instance[index]) for index in sorted(pending)[:MOST_LISTED]]
    items = [
        f"#{index + 1} at {number_text(request.position)} (weight {number_text(request.weight)})"
        for index, request in shown
    ]
    return _listed(items, total=len(pending)) or "nothing"


def _note_text(note: Note) -> str:
    """Not `str.format`, which would fail on a user's stray brace."""
    first, *parts = str(note.text).split("{}")
    values = [_value_text(value) for value in note.values]
    gaps = values + ["{}"] * len(parts)
    filled = first + "".join(gap + part for gap, part in zip(gaps, parts, strict=False))
    return one_line(" ".join([filled, *values[len(parts) :]]))


def _value_text(value: object) -> str:
    if isinstance(value, Surd | float):
        try:
            return number_text(exact(value))
        except ValueError:  # inf or NaN
            pass
    return str(value)


def _legs(evaluation: Evaluation, start: Surd, end: Surd) -> Iterator[str]:
    for before, after in pairwise(route_between(evaluation.run.route, start, end)):
        position, time = number_text(after.position), number_text(after.time)
        if after.position == before.position:
            yield f"waits at {position} until {time}"
        else:
            yield f"goes {'right' if after.position > before.position else 'left'} to {position} by {time}"


def _completions_text(indices: Iterable[int], completions: Sequence[Surd]) -> str:
    return _listed([f"#{index + 1} at time {number_text(completions[index])}" for index in indices])


def _comparison(evaluation: Evaluation) -> list[str]:
    run, offline, name = evaluation.run, evaluation.offline, optimum_name(evaluation)
    lines = [
        f"The {name}, knowing all requests from the start",
        _entry("serves", _completions_text(offline_order(evaluation), offline.completions)),
    ]
    losses = [
        request.weight * (online - best)
        for request, online, best in zip(
            evaluation.instance, run.completions, offline.completions, strict=True
        )
    ]
    worst = max(range(len(losses)), key=losses.__getitem__)
    if losses[worst] > 0:
        lines.append(
            f"The algorithm loses most on #{worst + 1}: it serves it at time "
            f"{number_text(run.completions[worst])}, the {name} at {number_text(offline.completions[worst])}."
        )
    return lines
