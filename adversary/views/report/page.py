"""Fills the page's template. Pictures and downloads go into it as data addresses."""

import base64
from collections.abc import Callable
from datetime import timedelta
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from adversary.engine.options import spell_command
from adversary.files.documents import cases_as_csv, cases_as_json
from adversary.files.spelling import rounded_down, rounded_up
from adversary.files.words import algorithm_text, counted, is_estimate, number_text, ratio_text, who_rounds
from adversary.views.explanation import passages
from adversary.views.pictures.figures import own_settings
from adversary.views.pictures.rendering import figure_bytes, stacked_diagrams
from adversary.views.pictures.style import Picture
from adversary.views.pictures.tikz import tikz_document
from adversary.views.report.charts import plot_by_size, plot_progress
from adversary.views.report.findings import Findings
from adversary.views.terminal.alarm import alarm_text
from adversary.views.terminal.tables import caveats, lower_bound_text, request_rows
from solvers.bounds.known import lower_bounds, upper_bounds
from solvers.evaluation import Evaluation

# In inches. A phone gets a diagram of its own, since a shrunk one would have unreadable text.
_CHART_SIZE, _PHONE_DIAGRAM_SIZE = (3.7, 2.7), (3.7, 4.8)


class Rung(NamedTuple):
    kind: str  # lower, found or upper
    value: str
    label: str
    source: str
    percent: float  # of the greatest rung


def report_page(findings: Findings) -> str:
    environment = Environment(
        loader=PackageLoader("adversary.views.report", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        counted=counted,
        number=number_text,
        rows=request_rows,
        ratio=lambda evaluation: ratio_text(evaluation, 9),
        caveats=caveats,
        passages=passages,
        json_address=_json_address,
        addresses=_addresses,
    )
    best = findings.best
    return environment.get_template("page.html").render(
        findings=findings,
        study=findings.study,
        algorithm=algorithm_text(best.algorithm),
        problem=best.algorithm.problem,
        alarm=alarm_text(best),
        bracket=bracket(best),
        candidates=sum(trial.candidates for trial in findings.study.trials),
        duration=_duration(findings.seconds),
        progress_chart=_chart(plot_progress, findings),
        size_chart=_chart(plot_by_size, findings),
        export_command=_export_command(findings),
        verify_command=spell_command(["adversary", "verify", "case-1.json"], [_naming(best)]),
    )


def bracket(best: Evaluation) -> list[Rung]:
    """From the least value to the greatest."""
    checked = (
        "exact for its instance"
        if best.certified
        else f"not certified: the {who_rounds(best.algorithm)} rounds numbers"
    )
    checked = "not certified: an estimate" if is_estimate(best) else checked
    entries = [
        (best.ratio, "found", "found in this study", checked),
        *((bound.value, "upper", bound.label, bound.source) for bound in upper_bounds(best.algorithm)),
    ]
    for lower in lower_bounds(best.algorithm):
        entries.insert(0, (lower.value, "lower", lower_bound_text(lower), lower.source))
    entries.sort(key=lambda entry: entry[0])
    return [
        Rung(
            kind,
            f"≤ {rounded_up(value)}" if kind == "upper" else f"≥ {rounded_down(value)}",
            label,
            source,
            round(float(100 * value / entries[-1][0]), 2),
        )
        for value, kind, label, source in entries
    ]


def _address(media_type: str, contents: str | bytes) -> str:
    data = contents.encode() if isinstance(contents, str) else contents
    return f"data:{media_type};base64,{base64.b64encode(data).decode()}"


def _svg_address(figure: Figure) -> str:
    return _address("image/svg+xml", figure_bytes(figure, "svg"))


def _json_address(case: Evaluation) -> str:
    return _address("application/json", cases_as_json([case]))


def _addresses(case: Evaluation) -> dict[str, str]:
    return {
        "json": _json_address(case),
        "csv": _address("text/csv", cases_as_csv([case])),
        "tex": _address("application/x-tex", tikz_document([case])),
        "svg": _svg_address(stacked_diagrams([case])),
        "phone": _svg_address(stacked_diagrams([case], Picture(size=_PHONE_DIAGRAM_SIZE))),
    }


@own_settings()
def _chart(plot: Callable[[Findings, Axes], None], findings: Findings) -> str:
    figure = Figure(figsize=_CHART_SIZE, layout="constrained")
    plot(findings, figure.add_subplot())
    return _svg_address(figure)


def _duration(seconds: float) -> str:
    return f"{seconds:.1f} s" if seconds < 600 else f"{timedelta(seconds=round(seconds))} h"


def _export_command(findings: Findings) -> str:
    study, top = findings.study, len(findings.cases)
    options = [
        ("--study", study.name),
        ("--storage", study.storage),
        ("--top", top),
        ("--output", "cases.json"),
    ]
    return spell_command(["adversary", "export"], [*options, _naming(findings.best)])


def _naming(case: Evaluation) -> tuple[str, str | None]:
    """A user's algorithm runs only where the command names it."""
    return "--algorithm", case.algorithm.name if case.algorithm.is_users else None
