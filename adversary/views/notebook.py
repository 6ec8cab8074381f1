"""Results and a search's progress as Jupyter shows them."""

import base64
import sys
import time
from collections.abc import Sequence
from html import escape

from adversary.engine.events import Listener, Notice, Progress
from adversary.views.surroundings import in_notebook
from adversary.views.terminal.progress import COMPILING, progress_line
from adversary.views.terminal.tables import ROWS_SHOWN, request_rows, summary_lines
from solvers.evaluation import Evaluation
from solvers.simulation.algorithm import Algorithm

MOST_CASES = 3
_REDRAW_SECONDS = 0.5


def result_html(evaluations: Sequence[Evaluation], notices: Sequence[str] = ()) -> str:
    parts = [f"<p><em>{escape(text)}</em></p>" for text in notices]
    parts += map(_case_html, evaluations[:MOST_CASES])
    if len(evaluations) > MOST_CASES:
        parts.append(f"<p>These are the first {MOST_CASES} of {len(evaluations)} cases.</p>")
    return "\n".join(parts)


def _case_html(evaluation: Evaluation) -> str:
    from adversary.views.pictures.rendering import figure_bytes, stacked_diagrams  # matplotlib is slow

    headings, *rows = request_rows(evaluation, ROWS_SHOWN)
    table = _row("th", headings) + "".join(_row("td", row) for row in rows)
    summary = "\n".join(text for text, _ in summary_lines(evaluation, len(rows)))
    picture = base64.b64encode(figure_bytes(stacked_diagrams([evaluation]), "svg")).decode()
    return (
        # The classes keep MathJax away from a user's dollar signs.
        f'<div class="tex2jax_ignore mathjax_ignore"><table>{table}</table><pre>{escape(summary)}</pre>'
        f'<img alt="The online and offline routes" src="data:image/svg+xml;base64,{picture}">'
        "</div>"
    )


def _row(tag: str, cells: Sequence[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"


def default_listener(algorithm: Algorithm) -> Listener:
    """In a notebook it shows the notices, and one line of progress that changes. Elsewhere it is silent."""
    if not in_notebook():
        return lambda _: None
    line = sys.modules["IPython"].display.DisplayHandle()
    show, next_time, trials = line.display, 0.0, 0

    def listen(event: Notice | Progress) -> None:
        nonlocal show, next_time, trials
        if isinstance(event, Notice):
            if not event.is_warning:  # Python shows those
                print(event.text)
        elif time.monotonic() >= next_time or event.trials > trials:
            show({"text/plain": COMPILING if event.compiling else progress_line(event, algorithm)}, raw=True)
            show, next_time, trials = line.update, time.monotonic() + _REDRAW_SECONDS, event.trials

    return listen
