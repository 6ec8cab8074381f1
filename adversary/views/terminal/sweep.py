"""What `sweep` prints while it runs and when it ends."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

from rich.text import Text

from adversary.engine.events import Notice, Progress
from adversary.files.spelling import float_above, float_below, rounded_down, rounded_up, spell
from adversary.shrink.closed_form import spell_closed_form
from adversary.views.terminal.output import messages_console, say
from adversary.views.terminal.progress import SearchDisplay
from adversary.views.terminal.tables import print_table
from adversary.views.terminal.view import View
from solvers.exact import Surd, exact

if TYPE_CHECKING:
    from adversary.commands.sweep import SweepResult
    from adversary.commands.sweeping.points import SweepPoint
    from adversary.commands.sweeping.rounds import Stage

_PLACES = 6
_OPEN_GAP = 1e-3
_LEGEND = (
    "found: a certified instance's ratio, so the true ratio is at least this.\n"
    "paper: Bienkowski and Liu's upper bound; α² where their LP does not apply.\n"
    "refined: this project's upper bound, not peer reviewed."
)


class Sweep(View):
    result: SweepResult

    @contextmanager
    def listener(self, keywords: dict[str, Any]) -> Iterator[Callable[[Stage | Notice | Progress], None]]:
        """A line for each search, and below it that search's own display."""
        console, display, number = messages_console(), None, 0

        def listen(event: Stage | Notice | Progress) -> None:
            nonlocal display, number
            if isinstance(event, Notice):
                say(console, event.text)
            elif not isinstance(event, Progress):
                displays.close()
                beta, number = _beta(exact(event.algorithm.parameters["beta"])), event.number
                say(console, f"Search {number} of {event.count}: β = {beta}", style="bold")
                display = displays.enter_context(SearchDisplay(console, event.algorithm))
            elif display and not (event.compiling and number > 1):  # compiling is said once
                display(event)

        with ExitStack() as displays:
            yield listen

    def notices(self) -> Sequence[str]:
        missing = ", ".join(map(_beta, self.result.missing))
        return [f"No trial yet at β = {missing}"] if missing else []

    def json(self) -> dict[str, Any]:
        result = self.result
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

    def text(self) -> None:
        result, headings = self.result, ("β", "requests", "found", "refined", "paper", "gap")
        print_table(self.console, headings, map(_cells, result.points), words=["β"])
        self.say(f"\n{_LEGEND}\n\nThe best of these values")
        found, paper, refined = result.best_by_found, result.best_by_paper, result.best_by_refined
        # Where the LP does not apply, the paper's bound is the same for all.
        no_choice = len(result.points) > 1 and len({point.paper_bound for point in result.points}) == 1
        paper_place = "every one" if no_choice else f"β = {_beta(paper.beta)}"
        for measure, value, place in (
            ("found ratio", rounded_down(found.found, _PLACES), f"β = {_beta(found.beta)}"),
            ("the paper's bound", rounded_up(paper.paper_bound, _PLACES), paper_place),
            ("the refined bound", rounded_up(refined.refined_bound, _PLACES), f"β = {_beta(refined.beta)}"),
        ):
            self.say(f"  by {measure:<17}  {value} at {place}")
        if found.refined_bound - found.found > _OPEN_GAP:
            self.say(
                "The gap at the best found ratio is still open, so a longer search may change that line."
            )
        if not any(point.above_a_bound for point in result.points):
            self.say("No instance lies above a bound.")

    def last_words(self) -> list[str]:
        if self.result.interrupted:
            return ["Interrupted. All finished trials are saved, and no output file was written."]
        return [f"Wrote {', '.join(self.arguments.output)}"] if self.arguments.output else []


def point_row(point: SweepPoint) -> dict[str, float | int | str]:
    """A line of the CSV file, and an entry of `--json`. Ratios are rounded down, and bounds up."""
    return {
        "beta": float(point.beta),
        "beta_exact": spell(point.beta),
        "found": float_below(point.found),
        "paper_bound": float_above(point.paper_bound),
        "refined_bound": float_above(point.refined_bound),
        "request_count": len(point.evaluation.instance),
        "study": point.study,
    }


def _cells(point: SweepPoint) -> list[Text]:
    gap = min(point.refined_bound, point.paper_bound) - point.found
    cells = (
        _beta(point.beta),
        str(len(point.evaluation.instance)),
        rounded_down(point.found, _PLACES),
        rounded_up(point.refined_bound, _PLACES),
        rounded_up(point.paper_bound, _PLACES),
        "ABOVE" if point.above_a_bound else rounded_up(gap, _PLACES),
    )
    return [Text(cell, "bold red" if point.above_a_bound else "") for cell in cells]


def _beta(beta: Surd) -> str:
    return f"{beta:.6f}… = {spell_closed_form(beta)}" if beta.root2 else spell(beta)
