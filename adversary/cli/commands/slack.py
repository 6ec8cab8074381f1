"""Show where the paper's proof loses the distance between an instance's ratio and its bound.

Runs Reroute and the offline optimum, and gives the LP's variables A and O as they set them, the slack in
(5), (6), (7) and the two cost estimates, and what each adds to the ratio.

Example:
  adversary slack worst.json
"""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Any

from adversary.cli.status import DONE, FALSE_CLAIM

if TYPE_CHECKING:
    from rich.console import Console
    from rich.table import Table

    from adversary.commands.slack import SlackResult
    from solvers.bounds.reroute.slack import Slack
    from solvers.exact import Surd

_CONSTRAINTS = ("5", "6", "7")
_LOSS_LABELS = {
    "online_estimate": "Reroute's times rounded up to the end of their part",
    "offline_estimate": "the optimum's times rounded down to the start of theirs",
    "5": "slack in (5): Reroute is further ahead than Lemma 2 promises",
    "6": "slack in (6)",
    "7": "slack in (7)",
    "cheap_parts": "weight in parts whose dual constraint is not tight",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="an instance file, or - for standard input")
    parser.add_argument(
        "--beta", help="from (3+sqrt(2))/5 to 1 (default: what the file says, else the least)"
    )
    parser.add_argument("--xi", help="the LP's second cut of a phase, from β to 1 (default: β + (1 − β)/α)")
    parser.add_argument(
        "--case", type=int, default=1, metavar="N", help="which of the file's cases (default: 1)"
    )


def run(arguments: argparse.Namespace) -> int:
    from adversary.commands.slack import slack
    from adversary.views.terminal.alarm import sound_alarm
    from adversary.views.terminal.output import notice, print_json, results_console

    result = slack(
        arguments.file,
        beta=arguments.beta,
        xi=arguments.xi,
        case=arguments.case,
        progress=lambda progress: notice(str(progress)),
    )
    for text in result.notices:
        notice(text)
    if arguments.json:
        print_json(_as_json(result))
    else:
        _print(results_console(), result)
    return FALSE_CLAIM if sound_alarm(result.evaluation) else DONE


def _losses(slack: Slack) -> dict[str, Surd]:
    losses = slack.losses
    values = (losses.online_estimate, losses.offline_estimate, *losses.constraints, losses.cheap_parts)
    return dict(zip(_LOSS_LABELS, values, strict=True))


def _as_json(result: SlackResult) -> dict[str, Any]:
    from adversary.files.spelling import float_above, float_below

    slack = result.slack
    return {
        "ratio": float_below(slack.ratio),
        "upper_bound": float_above(slack.bound),
        "optimal": result.evaluation.offline.optimal,
        "beta": float(slack.partition.beta),
        "xi": [float(xi) for xi in slack.partition.xis],
        "f": float(slack.f),
        "phases": slack.L,
        "A": [[float(weight) for weight in row] for row in slack.online_weights],
        "O": [[float(weight) for weight in row] for row in slack.offline_weights],
        "slack": {
            name: [float(row[part].slack) for row in slack.constraints]
            for part, name in enumerate(_CONSTRAINTS)
        },
        "online_cost": float(slack.online_cost.left),
        "online_estimate": float(slack.online_cost.right),
        "offline_cost": float(slack.offline_cost.right),
        "offline_estimate": float(slack.offline_cost.left),
        "losses": {name: float(loss) for name, loss in _losses(slack).items()},
    }


def _print(console: Console, result: SlackResult) -> None:
    from adversary.files.spelling import rounded_down, rounded_up
    from adversary.views.terminal.output import say
    from adversary.views.terminal.tables import caveats, print_table
    from solvers.bounds.known import upper_bounds

    slack = result.slack
    partition, online, offline = slack.partition, slack.online_cost, slack.offline_cost
    say(console, f"β = {partition.beta:.9g}, ξ = {partition.xis[0]:.9g}, f = {slack.f:.9g}, L = {slack.L}\n")
    say(
        console, "Weight completed by Reroute in phase j (A) and by the optimum in phase j − 1 (O), and slack"
    )
    print_table(console, _variables_table(slack))
    say(console, f"\nOnline cost   {online.left:.10g}, estimated as at most {online.right:.10g}")
    say(console, f"Offline cost  {offline.right:.10g}, estimated as at least {offline.left:.10g}\n")
    say(console, f"  {rounded_down(slack.ratio)}  the ratio of this instance", style="bold")
    for name, loss in _losses(slack).items():
        say(console, f"+ {loss:.9f}  {_LOSS_LABELS[name]}")
    say(console, f"= {rounded_up(slack.bound)}  the paper's LP bound", style="bold")
    for ours in (bound for bound in upper_bounds(result.evaluation.algorithm) if not bound.published):
        say(console, f"\n  {rounded_up(ours.value)}  {ours.label} ({ours.source})")
    for caveat in caveats(result.evaluation):
        say(console, caveat, style="yellow")


def _variables_table(slack: Slack) -> Table:
    from adversary.views.terminal.tables import plain_table

    table = plain_table()
    for heading in ("j", *(f"{side}^{part}" for side in "AO" for part in "abc"), "(5)", "(6)", "(7)"):
        table.add_column(heading, justify="right", no_wrap=True)
    rows = zip(slack.online_weights, slack.offline_weights, slack.constraints, strict=True)
    for j, (online, offline, constraints) in enumerate(rows, start=1):
        values = (*online, *offline, *(each.slack for each in constraints))
        table.add_row(str(j), *(f"{value:.4g}" for value in values))
    return table
