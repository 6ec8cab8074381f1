"""Tells a run phase by phase: what was pending, what the algorithm decided, and what came of it."""

import re
import textwrap
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from adversary.files.words import (
    DIGITS,
    MOST_DIGITS,
    counted,
    filled,
    number_text,
    one_line,
    optimum_name,
    percent_text,
)
from adversary.views.chance import piece_text, typical_text
from adversary.views.routes import (
    greatest_loss,
    has_phases,
    offline_tour,
    online_tour,
    route_between,
    velocity,
)
from solvers.evaluation import Evaluation
from solvers.exact import Surd, exact
from solvers.expectation import ExpectedRun
from solvers.simulation.escorts import Escort
from solvers.simulation.server import Note, Waypoint

# Longer lists are cut short, with a word on how much is left out.
MOST_LISTED = 24
_MOST_PIECES = 200
# In a longer list of pending requests, those described in an earlier phase are only named.
_MOST_REPEATED = 4
_LINE_WIDTH = 80
_WITH_ITS_NUMBER = re.compile(r" = |\b(?:time|weight|at|to|from|speed) (?=[-\d])")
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
    """One for the time before the first phase or decision, one for each, and one for the optimum."""
    if helps := evaluation.driven_home:
        yield Passage(
            "Not all of the driving is the algorithm's", [("help", help.sentence) for help in helps]
        )
    if evaluation.expectation:
        yield from _draws(evaluation, evaluation.expectation)
    tour, phases = online_tour(evaluation), evaluation.run.phases
    starts = [phase.start for phase in phases]
    ends = [*starts, tour.end]
    # A phase's start belongs to the stage before. But what is loaded then mostly follows from the decision.
    releases = [request.release for request in evaluation.instance]
    released = _by_stage(releases, lambda index: bisect_left(starts, releases[index]))
    completed = _by_stage(tour.completions, lambda index: bisect_left(starts, tour.completions[index]))
    loaded = _by_stage(
        tour.pickups,
        lambda index: min(
            bisect_right(starts, tour.pickups[index]), bisect_left(starts, tour.completions[index])
        ),
    )

    def outcome(stage: int, start: Surd) -> list[tuple[str, str]]:
        return _entries(
            route=_listed(list(_told_legs(tour.route, start, ends[stage], evaluation.run.escorts))),
            loads=_times_text(loaded[stage], tour.pickups),
            serves=_times_text(completed[stage], tour.completions),
            ends=_end_text(evaluation, tour.end) if stage == len(phases) else "",
        )

    noun, verb = ("phase", "starts at") if has_phases(evaluation) else ("decision", "at")
    if opening := outcome(0, Surd(0)):
        yield Passage(f"Before the first {noun}" if phases else "The whole run", opening)
    pending, on_board = set[int](), set[int]()
    for number, phase in enumerate(phases, start=1):
        done = completed[number - 1]
        earlier, pending = pending, pending.union(released[number - 1]).difference(done)
        on_board = on_board.union(loaded[number - 1]) & pending
        state = _entries(
            pending=_pending_text(evaluation, pending - on_board, earlier) or "nothing",
            carries=_pending_text(evaluation, on_board, earlier),
        )
        time, position = number_text(phase.start), number_text(phase.position)
        yield Passage(
            f"{noun.capitalize()} {number} {verb} time {time} and position {position}",
            [*state, *_decisions(phase.notes), *outcome(number, phase.start)],
        )
    yield _comparison(evaluation)


def _draws(evaluation: Evaluation, run: ExpectedRun) -> Iterator[Passage]:
    """A random algorithm's story begins with all its runs, and goes on with one."""
    if run.estimated_because:
        heading = f"The mean is estimated from {counted(len(run.pieces), 'run')}"
        yield Passage(heading, [("because", one_line(run.estimated_because))])
    else:
        shown, rest = run.pieces[:_MOST_PIECES], run.pieces[_MOST_PIECES:]
        entries = [(percent_text(piece.probability), piece_text(evaluation, piece)) for piece in shown]
        if rest:
            likelihood = percent_text(sum((piece.probability for piece in rest), Surd(0)))
            entries.append((likelihood, f"in {len(rest):,} more"))
        yield Passage(
            f"The draws fall into {counted(len(run.pieces), 'piece')}, with a linear cost on each", entries
        )
    ratio = number_text(evaluation.ratio_of(run.typical.cost))
    yield Passage(
        "One of the runs is told below", [("it has", f"{typical_text(run.typical)}: ratio {ratio}")]
    )


def _entries(**texts: str) -> list[tuple[str, str]]:
    return [(label, text) for label, text in texts.items() if text]


def _by_stage(times: Sequence[Surd], stage_of: Callable[[int], int]) -> defaultdict[int, list[int]]:
    stages: defaultdict[int, list[int]] = defaultdict(list)
    for index in _in_order(times):
        stages[stage_of(index)].append(index)
    return stages


def _in_order(times: Sequence[Surd]) -> list[int]:
    return sorted(range(len(times)), key=times.__getitem__)


def _decisions(notes: Sequence[Note]) -> list[tuple[str, str]]:
    texts = [_note_text(note) for note in notes[:MOST_LISTED]]
    if len(notes) > MOST_LISTED:
        texts.append(f"and {len(notes) - MOST_LISTED:,} more")
    return [("decides", text) for text in texts]


def _note_text(note: Note) -> str:
    values = _told_apart([_exactly(value) for value in note.values])
    return one_line(filled(str(note.text).split("{}"), values, "{}"))


def _exactly(value: object) -> Surd | str:
    if isinstance(value, Surd | float):
        with suppress(ValueError):  # inf or NaN
            return exact(value)
    return str(value)


def _told_apart(values: Sequence[Surd | str]) -> list[str]:
    """With enough digits that different values look different: worst cases sit a hair from a threshold."""
    for digits in range(DIGITS, MOST_DIGITS + 1):
        texts = [value if isinstance(value, str) else number_text(value, digits) for value in values]
        if len(set(texts)) == len(set(values)):
            break
    return texts


def _listed(items: Sequence[str], total: int | None = None) -> str:
    left_out = (len(items) if total is None else total) - MOST_LISTED
    return ", ".join(items[:MOST_LISTED]) + (f", and {left_out:,} more" if left_out > 0 else "")


def _pending_text(evaluation: Evaluation, pending: set[int], earlier: set[int]) -> str:
    problem, items = evaluation.algorithm.problem, []
    for index in sorted(pending)[:MOST_LISTED]:
        request, text = evaluation.instance[index], f"#{index + 1}"
        if index not in earlier or len(pending) <= _MOST_REPEATED:
            position, destination = number_text(request.position), number_text(request.destination)
            text += f" from {position} to {destination}" if problem.rides else f" at {position}"
            predicted = exact(request[-1]) if problem.predictions is not None else request.position
            if predicted != request.position:
                text += f" (predicted at {number_text(predicted)})"
            text += f" (weight {number_text(request.weight)})" if problem.weighted else ""
        items.append(text)
    return _listed(items, total=len(pending))


def _told_legs(route: Sequence[Waypoint], start: Surd, end: Surd, escorts: Sequence[Escort]) -> Iterator[str]:
    """The simulator's legs stand apart from the algorithm's own, also where they go straight on."""
    for escort in escorts[bisect_right(escorts, start, key=attrgetter("end")) :]:
        if escort.start >= end:
            break
        yield from _legs(route_between(route, start, escort.start))
        start = min(escort.end, end)
        yield from (
            f"the simulator drives it {leg}" for leg in _legs(route_between(route, escort.start, start))
        )
    yield from _legs(route_between(route, start, end))


def _legs(route: Sequence[Waypoint]) -> Iterator[str]:
    for before, after in pairwise(route):
        position, time, pace = number_text(after.position), number_text(after.time), velocity(before, after)
        if pace:
            slowly = f" at speed {number_text(abs(pace))}" if abs(pace) < 1 else ""
            yield f"{'right' if pace > 0 else 'left'} to {position}{slowly} (time {time})"
        else:
            yield f"wait at {position} until time {time}"


def _times_text(indices: Iterable[int], times: Sequence[Surd]) -> str:
    return _listed([f"#{index + 1} at time {number_text(times[index])}" for index in indices])


def _end_text(evaluation: Evaluation, end: Surd) -> str:
    return f"at the origin at time {number_text(end)}" if evaluation.algorithm.problem.closed else ""


def _comparison(evaluation: Evaluation) -> Passage:
    tour, gain = offline_tour(evaluation), ""
    if (worst := greatest_loss(evaluation)) is not None:
        offline, online = (
            number_text(tour.completions[worst]),
            number_text(evaluation.one_run.completions[worst]),
        )
        gain = f"most on #{worst + 1}: time {offline} against the algorithm's {online}"
    entries = _entries(
        loads=_times_text(_in_order(tour.pickups), tour.pickups),
        serves=_times_text(_in_order(tour.completions), tour.completions),
        ends=_end_text(evaluation, tour.end),
        gains=gain,
    )
    return Passage(f"The {optimum_name(evaluation)}, which knows all requests from the start", entries)
