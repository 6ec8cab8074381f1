"""The list of moves that the annealer is handed."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from adversary.engine.method.annealing import number_moves, structure_moves, time_moves
from adversary.engine.method.annealing.chance import uniform
from adversary.engine.method.annealing.records import KINDS_OF_MOVE, MAX_MOVES, Candidate, Search
from solvers.problem import Problem

# The kinds of move. A walk's steps change numbers or structure, and a leap comes before a walk.
# A walk from scratch never shrinks, or it would fall to a small plateau: it trades one request for another.
NUMBERS, STRUCTURE, LEAP, TRADE = range(KINDS_OF_MOVE)

Change: TypeAlias = Callable[[Search, Candidate, Candidate], None]


class Move(NamedTuple):
    """`change(search, candidate, seen)` edits the candidate, knowing the run `seen` that it had."""

    change: Change
    shares: dict[int, float]  # of the moves of each kind
    suits: Callable[[Problem], bool] = lambda _: True


MOVES = (
    Move(number_moves.nudge, {NUMBERS: 46}),
    Move(number_moves.nudge_two, {NUMBERS: 10}),
    Move(number_moves.throw, {NUMBERS: 8}),
    Move(number_moves.retime, {NUMBERS: 8}),
    Move(number_moves.align, {NUMBERS: 40}, lambda problem: not problem.weighted),
    Move(number_moves.reorder, {NUMBERS: 2}),
    Move(number_moves.shift_later, {NUMBERS: 6}),
    Move(number_moves.reweigh, {NUMBERS: 23}, lambda problem: problem.weighted),
    Move(number_moves.reweigh_lighter, {NUMBERS: 7}, lambda problem: problem.weighted),
    Move(number_moves.redirect, {NUMBERS: 30}, lambda problem: problem.rides),
    Move(number_moves.share_the_trip, {NUMBERS: 8}, lambda problem: problem.seats > 1),
    Move(structure_moves.prune, {STRUCTURE: 25, LEAP: 7}),
    Move(structure_moves.add_at_decision, {STRUCTURE: 50, LEAP: 18, TRADE: 50}),
    Move(structure_moves.add_on_the_way, {STRUCTURE: 35, LEAP: 60, TRADE: 25}),
    Move(structure_moves.add_last, {STRUCTURE: 10, LEAP: 10, TRADE: 10}),
    Move(structure_moves.clone, {STRUCTURE: 10, LEAP: 7}),
    Move(structure_moves.extend_chain, {STRUCTURE: 10, LEAP: 7}),
    Move(structure_moves.lead_toward, {STRUCTURE: 5, LEAP: 25}, lambda problem: problem.rides),
    Move(time_moves.repeat_phase, {LEAP: 45}),
    Move(time_moves.repeat_period, {STRUCTURE: 5, LEAP: 35}),
    Move(number_moves.change_floor, {NUMBERS: 30}, lambda problem: problem.field("position").whole),
    Move(number_moves.mispredict, {NUMBERS: 40}, lambda problem: bool(problem.predictions)),
)


def chances(moves: Sequence[Move], problem: Problem) -> Any:
    """For each kind, the running sums of the shares. The moves are some of MOVES, with any shares."""
    places = {move.change: place for place, move in enumerate(MOVES)}
    shares = np.zeros((KINDS_OF_MOVE, MAX_MOVES))
    for move in moves:
        for kind, share in move.shares.items():
            shares[kind, places[move.change]] = share * move.suits(problem)
    sums = shares.cumsum(axis=1)
    return sums / np.where(sums[:, -1:] > 0, sums[:, -1:], 1)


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
    while which < MAX_MOVES and search.chances[kind, which] <= choice:
        which += 1
    _change(which, search, candidate, seen)
