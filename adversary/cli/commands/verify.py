"""Recompute everything that exported files claim.

The ratio, both costs, the completion times, the offline order and the bounds of every case are
computed again from the requests. The status is 0 if all claims hold, 1 if one does not, and 2 for
a file that cannot be read or claims nothing.

Examples:
  adversary verify worst.json
  adversary verify results/*.json results/*.csv
  adversary verify mine.json --algorithm mine.py:greedy
"""

import argparse
from typing import TYPE_CHECKING, Any

from adversary.cli.budget_options import add_budget_options
from adversary.cli.status import DONE, FALSE_CLAIM

if TYPE_CHECKING:
    from adversary.commands.verify import Verdict, Verification


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="an export, or - for standard input")
    parser.add_argument(
        "--algorithm",
        metavar="FILE.py:NAME",
        help="for claims about your own algorithm, which runs only if named",
    )
    add_budget_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from adversary.commands.verify import verify
    from adversary.views.terminal.alarm import sound_alarm
    from adversary.views.terminal.output import notice, print_json, working

    with working() as progress:
        result = verify(
            *arguments.files,
            algorithm=arguments.algorithm,
            time=arguments.time,
            memory=arguments.memory,
            progress=progress,
        )
    for text in result.notices:
        notice(text)
    alarms = [sound_alarm(verdict.recomputed.exact) for verdict in result.cases]
    if arguments.json:
        cases = [_verdict_json(verdict) for verdict in result.cases]
        print_json({"verified": result.verified, "ratio": cases[0]["ratio"], "cases": cases})
    else:
        _print_verdicts(result)
    return DONE if result.verified and not any(alarms) else FALSE_CLAIM


def _verdict_json(verdict: "Verdict") -> dict[str, Any]:
    recomputed = verdict.recomputed
    return {
        "file": verdict.file,
        "case": verdict.case,
        "verified": verdict.verified,
        "problems": verdict.problems,
        "ratio": recomputed.ratio,
        "certified": recomputed.certified,
        "optimal": recomputed.optimal,
    }


def _print_verdicts(result: "Verification") -> None:
    from adversary.views.terminal.output import results_console, say
    from adversary.views.terminal.tables import describe_case

    console = results_console()
    with_several = {verdict.file for verdict in result.cases if verdict.case > 1}
    for verdict in result.cases:
        place = f"{verdict.file}, case {verdict.case}" if verdict.file in with_several else verdict.file
        if verdict.verified:
            say(console, f"{place}: verified: {describe_case(verdict.recomputed.exact)}")
        else:
            say(console, "\n  ".join((f"{place}: FAILED", *verdict.problems)), style="red")
    if len(result.cases) > 1:
        held = sum(verdict.verified for verdict in result.cases)
        say(console, f"{held} of {len(result.cases)} cases verified.", style="bold")
