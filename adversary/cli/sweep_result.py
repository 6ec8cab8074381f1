"""What `sweep` prints while it runs and when it ends."""

from contextlib import ExitStack
from typing import Any

from rich.console import Console
from rich.table import Table

from adversary.commands.sweep import SweepResult
from adversary.commands.sweeping.points import SweepPoint
from adversary.commands.sweeping.rounds import Stage
from adversary.commands.sweeping.writing import point_row
from adversary.engine.running.events import Notice, Progress
from adversary.files.spelling import rounded_down, rounded_up, spell
from adversary.shrink.closed_form import spell_closed_form
from adversary.views.terminal.output import notice, print_json, results_console, say
from adversary.views.terminal.progress import SearchDisplay
from adversary.views.terminal.tables import plain_table, print_table
from solvers.exact import Surd, exact

_PLACES = 6
_OPEN_GAP = 1e-3
_LEGEND = (
    "found: a certified instance's ratio, so the true ratio is at least this.\n"
    "paper: Bienkowski and Liu's upper bound; α² where their LP does not apply.\n"
    "refined: this project's upper bound, not peer reviewed."
)


class SweepDisplay:
    """A listener for `sweep`: a line for each search, and below it that search's own display."""

    def __init__(self, console: Console) -> None:
        self._console, self._open = console, ExitStack()
        self._search: SearchDisplay | None = None
        self._compiled = False

    def __call__(self, event: Stage | Notice | Progress) -> None:
        if isinstance(event, Stage):
            self.close()
            beta = _beta(exact(event.algorithm.parameters["beta"]))
            say(self._console, f"Search {event.number} of {event.count}: β = {beta}", style="bold")
            self._search = self._open.enter_context(SearchDisplay(self._console, event.algorithm))
            self._compiled = event.number > 1
        elif isinstance(event, Progress) and event.compiling and self._compiled:
            return  # said once, for the first search
        elif self._search is not None:
            self._search(event)

    def close(self) -> None:
        self._open.close()


def print_result(result: SweepResult, as_json: bool) -> None:
    if result.missing:
        notice(f"No trial yet at β = {', '.join(map(_beta, result.missing))}")
    if as_json:
        print_json(_as_json(result))
        return
    console = results_console()
    print_table(console, _table(result.points))
    say(console, f"\n{_LEGEND}\n\nThe best of these values")
    found, paper, refined = result.best_by_found, result.best_by_paper, result.best_by_refined
    # Where the LP does not apply, the paper's bound is the same for all.
    no_choice = len(result.points) > 1 and len({point.paper_bound for point in result.points}) == 1
    paper_place = "every one" if no_choice else f"β = {_beta(paper.beta)}"
    for measure, value, place in (
        ("found ratio", rounded_down(found.found, _PLACES), f"β = {_beta(found.beta)}"),
        ("the paper's bound", rounded_up(paper.paper_bound, _PLACES), paper_place),
        ("the refined bound", rounded_up(refined.refined_bound, _PLACES), f"β = {_beta(refined.beta)}"),
    ):
        say(console, f"  by {measure:<17}  {value} at {place}")
    if found.refined_bound - found.found > _OPEN_GAP:
        say(
            console, "The gap at the best found ratio is still open, so a longer search may change that line."
        )
    if not any(point.above_a_bound for point in result.points):
        say(console, "No instance lies above a bound.")


def _table(points: tuple[SweepPoint, ...]) -> Table:
    table = plain_table()
    table.add_column("β", no_wrap=True)
    for heading in ("requests", "found", "refined", "paper", "gap"):
        table.add_column(heading, justify="right", no_wrap=True)
    for point in points:
        gap = min(point.refined_bound, point.paper_bound) - point.found
        table.add_row(
            _beta(point.beta),
            str(len(point.evaluation.instance)),
            rounded_down(point.found, _PLACES),
            rounded_up(point.refined_bound, _PLACES),
            rounded_up(point.paper_bound, _PLACES),
            "ABOVE" if point.above_a_bound else rounded_up(gap, _PLACES),
            style="bold red" if point.above_a_bound else None,
        )
    return table


def _beta(beta: Surd) -> str:
    return f"{beta:.6f}… = {spell_closed_form(beta)}" if beta.root2 else spell(beta)


def _as_json(result: SweepResult) -> dict[str, Any]:
    return {
        "points": [point_row(point) | {"above_a_bound": point.above_a_bound} for point in result.points],
        "best_beta": {
            "found": float(result.best_by_found.beta),
            "paper_bound": float(result.best_by_paper.beta),
            "refined_bound": float(result.best_by_refined.beta),
        },
        "missing": [float(beta) for beta in result.missing],
        "storage": result.storage,
        "interrupted": result.interrupted,
    }
