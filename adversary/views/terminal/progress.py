"""Shows a running search, tuning, sweep or proof: live in a terminal, and as plain lines elsewhere."""

import math
import time
from typing import Self

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.spinner import Spinner
from rich.table import Table
from rich.text import Text

from adversary.engine.events import Notice, Progress
from adversary.files.spelling import rounded_down, rounded_up
from adversary.files.words import counted
from adversary.views.terminal.output import say
from solvers.bounds.known import lower_bound, upper_bounds
from solvers.exact import exact
from solvers.simulation.algorithm import Algorithm

COMPILING = "Compiling the search, or loading it from the cache. The first time takes up to a minute."
# Drawing takes a core's time from the workers.
_REDRAW_SECONDS = 0.25
_SHORTEST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 5.0, 300.0


class SearchDisplay:
    """A listener for any of them. The display is gone when the `with` block ends."""

    def __init__(self, console: Console, algorithm: Algorithm) -> None:
        self._console, self._algorithm = console, algorithm
        self._live = Live(console=console, auto_refresh=False, transient=True, redirect_stdout=False)
        self._spinner = Spinner("dots", Text(COMPILING))
        self._last: Progress | None = None
        self._next_time = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._live.stop()

    def __call__(self, event: Notice | Progress) -> None:
        if isinstance(event, Notice):
            say(self._console, event.text)
            return
        now = time.monotonic()
        if self._console.is_interactive:
            if now >= self._next_time:
                self._live.start()
                self._live.update(self._spinner if event.compiling else self._panel(event), refresh=True)
                self._next_time = now + _REDRAW_SECONDS
        elif event.compiling:
            if self._last is None:
                self._console.print(COMPILING, soft_wrap=True)
        elif event.new_trials and now >= self._next_time:
            self._console.print(progress_line(event, self._algorithm), soft_wrap=True)
            # An overnight run must not flood its log.
            self._next_time = now + min(
                max(_SHORTEST_PAUSE_SECONDS, event.seconds / 10), _LONGEST_PAUSE_SECONDS
            )
        self._last = event

    def _panel(self, progress: Progress) -> RenderableType:
        total = None if progress.seconds_left is None else progress.seconds + progress.seconds_left
        whole, done = (1.0, progress.share) if progress.requests else (total, progress.seconds)
        line = Table.grid(padding=(0, 2))
        line.add_row(ProgressBar(whole, done, width=20), _clock(progress), _counts(progress))
        return Group(line, Text(_bracket(progress, self._algorithm), style="bold"))


def progress_line(progress: Progress, algorithm: Algorithm) -> str:
    return f"{_clock(progress)}, {_counts(progress)}, {_bracket(progress, algorithm)}"


def _bracket(progress: Progress, algorithm: Algorithm) -> str:
    if progress.ratio is not None:  # The published bounds are not about few requests.
        return f"worst so far {rounded_down(progress.ratio, 7)}"
    if progress.best_ratio is None:
        return "no trial has finished yet"
    if progress.best_ratio == math.inf:
        return "best infinite"
    best = exact(progress.best_ratio)
    text = f"best {rounded_down(best, 7)}"
    if progress.leader:
        return f"{text} at {progress.leader}"
    if lower := lower_bound(algorithm):
        text = f"{rounded_down(lower.value, 5)} {'≤' if lower.value <= best else '>'} {text}"
    if not (bounds := upper_bounds(algorithm)):
        return text
    upper = bounds[0].value
    # The best ratio comes as a float, which may lie a rounding above a bound that it attains.
    relation = "≤" if progress.best_ratio <= math.nextafter(float(upper), math.inf) else "IS ABOVE"
    return f"{text} {relation} {rounded_up(upper, 7)}"


def _clock(progress: Progress) -> str:
    if progress.seconds_left is None:
        return f"{_duration(progress.seconds)} so far"
    return f"{_duration(math.ceil(progress.seconds_left))} left"


def _counts(progress: Progress) -> str:
    if progress.requests:
        size = counted(progress.requests, "request")
        return f"{size} about {math.floor(100 * progress.share)}% done, {counted(progress.cases, 'case')}"
    return f"{counted(progress.trials, 'trial')}, {progress.candidates_per_second:,.0f} candidates/s"


def _duration(seconds: float) -> str:
    minutes, second = divmod(int(seconds), 60)
    hours, minute = divmod(minutes, 60)
    return f"{hours}:{minute:02}:{second:02}" if hours else f"{minute}:{second:02}"
