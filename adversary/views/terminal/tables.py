"""An evaluation as the terminal shows it: the requests, the ratio, and the bounds around it."""

import math
from collections.abc import Container, Iterable, Iterator, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from adversary.files.spelling import rounded_down, rounded_up, spell
from adversary.files.words import counted, is_estimate, number_text, percent_text, who_rounds
from adversary.shrink.closed_form import spell_closed_form
from adversary.views.terminal.alarm import alarm_text
from adversary.views.terminal.output import say
from solvers.bounds.known import Bound, lower_bounds, upper_bounds
from solvers.evaluation import Evaluation
from solvers.exact import ALPHA, Number, Surd, exact
from solvers.fields import Kind
from solvers.problem import DEFAULT_PROBLEM
from solvers.simulation.algorithm import Algorithm

ROWS_SHOWN = 64
SEE_LEMMA = "`adversary lemma` writes that as a lemma, with its proof."
_LONGEST_NUMBER, _LONGEST_FORM = 24, 60


def print_evaluation(console: Console, evaluation: Evaluation) -> None:
    """This saves nothing: see `sound_alarm`."""
    headings, *rows = request_rows(evaluation, ROWS_SHOWN)
    print_table(console, headings, rows)
    for text, style in summary_lines(evaluation, len(rows)):
        say(console, text, style)


def summary_lines(evaluation: Evaluation, rows: int) -> Iterator[tuple[str, str | None]]:
    """What stands below a table of that many rows, each line with its style."""
    if rows < (count := len(evaluation.instance)):
        yield f"These are the {rows} costliest of {count:,} requests; --json has them all.", None
    yield f"\nAlgorithm     {describe_algorithm(evaluation.algorithm)}", None
    if (problem := evaluation.algorithm.problem) != DEFAULT_PROBLEM:
        yield f"Problem       {problem.description}", None
    if evaluation.error is not None:
        yield f"Error         {evaluation.error:.10g}, of the predictions in this instance", None
    expected = " (expected, as are the online times above)" if evaluation.expectation else ""
    yield f"Online cost   {evaluation.run.cost:.10g}{expected}", None
    yield f"Offline cost  {_offline_cost(evaluation)}", None
    yield f"Ratio         {describe_ratio(evaluation)}", "bold"
    yield from ((caveat, "yellow") for caveat in caveats(evaluation))
    yield from ((line, None) for line in _bounds(evaluation.algorithm))
    if alarm := alarm_text(evaluation):
        yield f"\n{alarm}", "bold red"


def print_table(
    console: Console,
    headings: Sequence[str],
    rows: Iterable[Sequence[str | Text]],
    *,
    words: Container[str] = (),
) -> None:
    """At its full width even in a narrow terminal, where rich would cut digits off.

    The columns with a heading in `words` are set flush left.
    """
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
    for heading in headings:
        table.add_column(heading, justify="left" if heading in words else "right", no_wrap=True)
    for row in rows:
        table.add_row(*row)
    table.width = console.measure(table, options=console.options.update_width(10_000)).maximum
    console.print(table, crop=False)


def describe_algorithm(algorithm: Algorithm) -> str:
    values = ", ".join(f"{name} = {_parameter(exact(value))}" for name, value in algorithm.parameters.items())
    return f"{algorithm.name} ({values})" if values else algorithm.name


def describe_ratio(evaluation: Evaluation) -> str:
    """Rounded outward, so that what is printed is true."""
    ratio, marks = rounded_down(evaluation.ratio), []
    if not evaluation.offline.optimal or is_estimate(evaluation):
        ratio = f"between {ratio} and {rounded_up(evaluation.ratio_at_most)}"
        marks.append("an estimate" if is_estimate(evaluation) else "a bracket")
    elif evaluation.expectation:
        marks.append("expected")
    marks.append("certified" if evaluation.certified else "NOT certified")
    if evaluation.driven_home:
        marks.append("driven home by the simulator")
    if evaluation.offline.optimal and not evaluation.offline.checked_exactly:
        marks.append("optimum checked in floats")
    return f"{ratio} ({', '.join(marks)})"


def describe_case(evaluation: Evaluation) -> str:
    requests = counted(len(evaluation.instance), "request")
    return f"{evaluation.algorithm.name} has ratio {describe_ratio(evaluation)} on {requests}"


def describe_limit(limit: Number | None, guess: Surd | None, ratio: Surd) -> str:
    """What is proved of a family, or else guessed. Empty if there is neither."""
    if (form := guess if limit is None else limit) is None:
        return ""
    if form == ratio:
        return f"This ratio is exactly {spell_closed_form(form)}."
    if form == math.inf:
        return "Proved: on a family of instances like this one, the ratio grows without bound."
    text = spell_closed_form(form) + ("" if form * 100 % 1 == 0 else f" ≈ {form:.9f}")
    text = text if len(text) <= _LONGEST_FORM else rounded_down(form)
    if limit is None:
        return f"A guess, not proved: this approaches {text}."
    return f"Proved: a family of instances like this one comes to {text}. Other instances may be worse."


def caveats(evaluation: Evaluation) -> list[str]:
    offline, result = evaluation.offline, [help.sentence for help in evaluation.driven_home]
    if evaluation.expectation and (reason := evaluation.expectation.estimated_because):
        result.append(f"The expectation and its error are estimated from a grid of draws. Why: {reason}.")
    elif not evaluation.certified:
        culprit = who_rounds(evaluation.algorithm)
        result.append(f"The {culprit} rounds numbers, so exact arithmetic does not vouch for the result.")
    if not offline.optimal:
        result.append("The offline solver ran out of budget; evaluate's --time and --memory give it more.")
    elif not offline.checked_exactly:
        result.append("Both costs are exact; that no offline order is cheaper was checked in floating point.")
    return result


def request_rows(evaluation: Evaluation, most: int | None = None) -> list[tuple[str, ...]]:
    """The headings, then a row for each request; or for the `most` costliest, to fit a screen."""
    problem, instance, run = evaluation.algorithm.problem, evaluation.instance, evaluation.run
    shares = [float(share) for share in evaluation.shares]
    shown = sorted(sorted(range(len(shares)), key=lambda index: -shares[index])[:most])
    fields = [name for kind in Kind for name in problem.fields_of(kind) if name in problem.free_fields]
    columns = {"#": [str(index + 1) for index in shown]}
    for name in fields:
        columns[name] = [(_in_full if most else spell)(getattr(instance[index], name)) for index in shown]
    for side, server in (("online", run), ("offline", evaluation.offline)):
        for verb, times in (("loaded", server.pickups), ("completed", server.completions)):
            if times:
                columns[f"{verb}\n{side}"] = [number_text(times[index]) for index in shown]
    if problem.minimised.adds_up:
        columns["share of\nonline cost"] = [percent_text(evaluation.shares[index]) for index in shown]
    return [tuple(columns), *zip(*columns.values(), strict=True)]


def lower_bound_text(bound: Bound) -> str:
    if not bound.published:
        return bound.label
    return f"{'1 + √2, ' * (bound.value == ALPHA)}as {bound.label.removeprefix('lower bound ')}"


def _bounds(algorithm: Algorithm) -> Iterator[str]:
    yield "\nBounds on the algorithm's worst ratio"
    for lower in lower_bounds(algorithm):
        source = "" if lower.value == ALPHA else f" ({lower.source})"
        yield f"  at least {rounded_down(lower.value)}  {lower_bound_text(lower)}{source}"
    bounds = upper_bounds(algorithm)
    for bound in bounds:
        yield f"  at most  {rounded_up(bound.value)}  {bound.label} ({bound.source})"
    if not bounds:
        yield "  no upper bound is known"


def _offline_cost(evaluation: Evaluation) -> str:
    offline = evaluation.offline
    if offline.optimal:
        return f"{offline.cost:.10g}"
    return f"between {offline.lower_bound:.10g} and {offline.cost:.10g}"


def _in_full(number: Surd) -> str:
    """Worst cases sit a hair from a threshold, so a rounded request would be another instance."""
    text = spell(number)
    return text if len(text) <= _LONGEST_NUMBER else f"≈{number:.17g}"


def _parameter(value: Surd) -> str:
    return f"{value} ≈ {value:.6g}" if value.root2 else spell(value)
