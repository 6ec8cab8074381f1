"""What `sweep` prints."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from rich.text import Text

from adversary.engine.tuning.family import ERROR, parameter_symbol
from adversary.files.documents import driven_home_json
from adversary.files.spelling import rounded_down, rounded_up, spell
from adversary.files.words import who_rounds
from adversary.results.curves import SweepPoint, SweepResult
from adversary.shrink.closed_form import spell_closed_form
from adversary.views.curve_files import point_row
from adversary.views.terminal.search import SearchingView
from adversary.views.terminal.tables import print_table
from solvers.evaluation import INFINITE
from solvers.exact import Surd

_PLACES = 6
_OPEN_GAP = 1e-3
_LEGEND = {
    "found": "an instance's exact ratio, so the true ratio is at least this.",
    "paper": "the tightest published upper bound.",
    "refined": "this project's upper bound, not peer reviewed.",
}


class SweepView(SearchingView):
    result: SweepResult

    @contextmanager
    def listener(self, keywords: dict[str, Any]) -> Iterator[Any]:
        """The problem's flags become part of the algorithm, but `sweep` must see if the error was set."""
        error = keywords.get(ERROR)
        with super().listener(keywords) as display:
            keywords[ERROR] = error
            yield display

    def json(self) -> dict[str, Any]:
        result, name = self.result, self.result.points[0].parameter
        bests = {
            "found": result.best_by_found,
            "paper_bound": result.best_by_paper,
            "refined_bound": result.best_by_refined,
        }
        return {
            "parameter": name,
            "points": [point_row(point) | {"above_a_bound": point.above_a_bound} for point in result.points],
            f"best_{name}": {measure: point and float(point.value) for measure, point in bests.items()},
            "missing": [float(value) for value in result.missing],
            "storage": result.storage,
            "interrupted": result.interrupted,
            **driven_home_json(result.driven_home),
        }

    def text(self) -> None:
        points, found = self.result.points, self.result.best_by_found
        symbol, rows = parameter_symbol(found.parameter), [_cells(point) for point in points]
        headings = [heading for heading in rows[0] if any(row[heading].plain for row in rows)]
        table = (
            [Text(_value(point.value)), *map(row.__getitem__, headings)]
            for point, row in zip(points, rows, strict=True)
        )
        print_table(self.console, [symbol, *headings], table, words=[symbol])
        self.say("".join(f"\n{heading}: {text}" for heading, text in _LEGEND.items() if heading in headings))
        if not all(point.evaluation.certified for point in points):
            self.say(
                f"The {who_rounds(points[0].evaluation.algorithm)} rounds numbers, so no ratio is certified.",
                style="yellow",
            )
        for help in self.result.driven_home:
            self.say(help.sentence, style="yellow")
        if found.varies_error:
            self._say_ends()
        else:
            self._say_bests()
        if "gap" in headings and not any(point.above_a_bound for point in points):
            self.say("No instance lies above a bound.")

    def _say_ends(self) -> None:
        self.say(f"{ERROR}: the greatest error that the adversary may use.\n")
        found = {point.value: rounded_down(point.found, _PLACES) for point in self.result.points}
        for name, error in (("Consistency", Surd(0)), ("Robustness", INFINITE)):
            ratio = f"at least {found[error]}" if error in found else f"add --at {spell(error)}"
            self.say(f"{name}, the ratio at the error {spell(error)}: {ratio}")

    def _say_bests(self) -> None:
        points, found = self.result.points, self.result.best_by_found
        self.say("\nThe best of these values")
        self._say_best("found ratio", rounded_down(found.found, _PLACES), found)
        if (best := self.result.best_by_paper) and best.paper_bound:
            is_level = len(points) > 1 and len({point.paper_bound for point in points}) == 1
            self._say_best("the paper's bound", _bound(best.paper_bound), None if is_level else best)
        if best := self.result.best_by_refined:
            self._say_best("the refined bound", _bound(best.refined_bound), best)
        if found.gap is None or found.gap > _OPEN_GAP:
            self.say("No bound is near the best found ratio, so a longer search may change that line.")

    def _say_best(self, measure: str, ratio: str, point: SweepPoint | None) -> None:
        place = f"{parameter_symbol(point.parameter)} = {_value(point.value)}" if point else "every one"
        self.say(f"  by {measure:<17}  {ratio} at {place}")

    def last_words(self) -> list[str]:
        if self.result.interrupted:
            return ["Interrupted. All finished trials are saved, and no output file was written."]
        return [f"Wrote {', '.join(self.arguments.output)}"] if self.arguments.output else []


def _cells(point: SweepPoint) -> dict[str, Text]:
    cells = {
        "requests": str(len(point.evaluation.instance)),
        "found": rounded_down(point.found, _PLACES),
        "refined": _bound(point.refined_bound),
        "paper": _bound(point.paper_bound),
        "gap": "ABOVE" if point.above_a_bound else _bound(point.gap),
    }
    return {heading: Text(cell, "bold red" if point.above_a_bound else "") for heading, cell in cells.items()}


def _bound(value: Surd | None) -> str:
    return "" if value is None else rounded_up(value, _PLACES)


def _value(value: Surd) -> str:
    return f"{value:.6f}… = {spell_closed_form(value)}" if value != INFINITE and value.root2 else spell(value)
