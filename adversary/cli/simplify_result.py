"""What `simplify` prints."""

from typing import Any

from rich.console import Console
from rich.table import Table

from adversary.commands.simplify import SimplifiedCase, SimplifyResult
from adversary.files.documents import evaluation_json, export_json
from adversary.files.spelling import float_below, rounded_down, spell
from adversary.shrink.roles import MOST_REQUESTS_LEFT_OUT
from adversary.views.terminal.output import notice, print_json, results_console, say
from adversary.views.terminal.tables import (
    describe_guess,
    describe_ratio,
    plain_table,
    print_evaluation,
    print_table,
)
from solvers.exact import Surd

_SUMMARY_WIDTH = 50  # so that the table fits 80 columns
_UNFINISHED = "The limit on work was reached. Simplifying the result again may make it simpler still."


def print_result(result: SimplifyResult, as_json: bool) -> None:
    if as_json:
        print_json(export_json([_case_json(case, result.loss) for case in result.cases]))
    else:
        console = results_console()
        for number, case in enumerate(result.cases, start=1):
            if len(result.cases) > 1:
                say(console, "\n" * (number > 1) + f"Case {number} of {len(result.cases)}", style="bold")
            _print_case(console, case, result.loss)
    if not all(case.finished for case in result.cases):
        notice(_UNFINISHED)


def _print_case(console: Console, case: SimplifiedCase, loss: Surd) -> None:
    before, after = len(case.original.instance), len(case.evaluation.instance)
    if case.evaluation.instance == case.original.instance:
        say(console, f"Nothing simpler was found within a loss of {spell(loss)}.")
    else:
        say(console, f"Requests: {before:,} before, {after:,} now. The ratio may fall by {spell(loss)}.")
        say(console, f"Ratio before: {describe_ratio(case.original)}")
    console.print()
    print_evaluation(console, case.evaluation)
    if after <= MOST_REQUESTS_LEFT_OUT:
        console.print()
        print_table(console, _roles_table(case))
    if (form := case.closed_form) is not None:
        say(console, f"\n{describe_guess(form, case.evaluation.ratio)}")


def _roles_table(case: SimplifiedCase) -> Table:
    table = plain_table()
    for heading in ("#", "was\n#", "phases\nwaited", "ratio\nwithout it"):
        table.add_column(heading, justify="right", no_wrap=True)
    table.add_column("what it does", max_width=_SUMMARY_WIDTH)
    for number, (origin, role) in enumerate(zip(case.origins, case.roles, strict=True), start=1):
        without = "" if role.ratio_without is None else rounded_down(role.ratio_without, 5)
        table.add_row(str(number), str(origin + 1), str(role.phases_waited), without, role.summary)
    return table


def _case_json(case: SimplifiedCase, loss: Surd) -> dict[str, Any]:
    roles = [
        {
            "original_index": origin,
            "share": float(role.share),
            "phases_waited": role.phases_waited,
            "ratio_without": None if role.ratio_without is None else float_below(role.ratio_without),
            "summary": role.summary,
        }
        for origin, role in zip(case.origins, case.roles, strict=True)
    ]
    return evaluation_json(case.evaluation) | {
        "original_ratio": float_below(case.original.ratio),
        "loss": float(loss),
        "closed_form_guess": None if case.closed_form is None else str(case.closed_form),
        "finished": case.finished,
        "roles": roles,
    }
