"""The list of moves that the annealer is handed."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from adversary.engine.annealing import number_moves, structure_moves, time_moves
from adversary.engine.annealing.chance import uniform
from adversary.engine.annealing.records import MAX_MOVES, Candidate, Search
from solvers.problem import Problem

# The kinds of move: a walk's steps change numbers or structure, and a leap comes before a walk.
NUMBERS, STRUCTURE, LEAP = range(3)

Change: TypeAlias = Callable[[Search, Candidate, Candidate], None]


class Move(NamedTuple):
    """`change(search, candidate, seen)` edits the candidate, knowing the run `seen` that it had."""

    change: Change
    shares: tuple[float, float, float]  # of each kind
    suits: Callable[[Problem], bool] = lambda _: True


MOVES = (
    Move(number_moves.nudge, (46, 0, 0)),
    Move(number_moves.nudge_two, (10, 0, 0)),
    Move(number_moves.throw, (8, 0, 0)),
    Move(number_moves.retime, (8, 0, 0)),
    Move(number_moves.reorder, (2, 0, 0)),
    Move(number_moves.shift_later, (6, 0, 0)),
    Move(number_moves.reweigh, (23, 0, 0), lambda problem: problem.weighted),
    Move(number_moves.reweigh_lighter, (7, 0, 0), lambda problem: problem.weighted),
    Move(number_moves.redirect, (30, 0, 0), lambda problem: problem.rides),
    Move(number_moves.share_the_trip, (8, 0, 0), lambda problem: problem.seats > 1),
    Move(structure_moves.prune, (0, 25, 7)),
    Move(structure_moves.add_at_decision, (0, 50, 18)),
    Move(structure_moves.clone, (0, 10, 7)),
    Move(structure_moves.extend_chain, (0, 10, 7)),
    Move(structure_moves.lead_toward, (0, 5, 25), lambda problem: problem.rides),
    Move(time_moves.repeat_phase, (0, 0, 45)),
    Move(time_moves.repeat_period, (0, 5, 35)),
)


def chances(moves: Sequence[Move], problem: Problem) -> Any:
    """For each kind, the running sums of the shares. The moves are some of MOVES, with any shares."""
    places = {move.change: place for place, move in enumerate(MOVES)}
    shares = np.zeros((3, MAX_MOVES))
    for move in moves:
        shares[:, places[move.change]] = move.shares if move.suits(problem) else 0
    sums = shares.cumsum(axis=1)
    return sums / sums[:, -1:]


def _any_of(changes: Sequence[Change]) -> Callable[[int, Search, Candidate, Candidate], None]:
    """One function for all, since compiled code cannot index a list of functions."""
    lines = [f"if which == {place}: _{place}(search, candidate, seen)" for place in range(len(changes))]
    scope: dict[str, Any] = {"__name__": __name__} | {f"_{place}": each for place, each in enumerate(changes)}
    source = "\n    ".join(["def change(which, search, candidate, seen):", *lines])
    exec(compile(source, __file__, "exec"), scope)
    return scope["change"]  # type: ignore[no-any-return]


_change = _any_of([move.change for move in MOVES])


def mutate(search: Search, kind: int, candidate: Candidate, seen: Candidate) -> None:
    choice, which = uniform(search), 0
    while search.chances[kind, which] <= choice:
        which += 1
    _change(which, search, candidate, seen)
