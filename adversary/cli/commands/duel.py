"""Play the adaptive adversary that holds every algorithm to a ratio of 1 + √2.

It releases one request at −1 and watches the server. An algorithm that dawdles has lost already.
One that hurries gets a heavy request on the other side, at the moment it arrives.

Examples:
  adversary duel --algorithm reopt
  adversary duel --algorithm mine.py:mine --output duel.json
"""

import argparse
from typing import TYPE_CHECKING

from adversary.cli.options import add_algorithm_options, parameters_from

if TYPE_CHECKING:
    from adversary.commands.evaluate import EvaluationResult


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_algorithm_options(parser)
    parser.add_argument(
        "--output", metavar="FILE", help="also write the instance: .json .csv .svg .png .pdf .tex .tikz"
    )


def run(arguments: argparse.Namespace) -> int:
    from adversary.commands.duel import duel
    from adversary.files.documents import evaluation_json
    from adversary.views.terminal.output import notice, print_json, results_console, say
    from adversary.views.terminal.tables import print_evaluation

    result = duel(arguments.algorithm, parameters=parameters_from(arguments), output=arguments.output)
    if arguments.json:
        print_json(evaluation_json(result.exact))
    else:
        console = results_console()
        say(console, _story(result) + "\n")
        print_evaluation(console, result.exact)
    if arguments.output is not None:
        notice(f"Wrote {arguments.output}")
    return 0


def _story(result: "EvaluationResult") -> str:
    opening = (
        f"The adversary releases a request at −1. The algorithm serves it at t = {result.completions[0]:.6g}"
    )
    if len(result.requests) == 1:
        return f"{opening}, where 1 was possible. That is 1 + √2 or later, so the adversary stops."
    return (
        f"{opening}, before 1 + √2. So the adversary releases a heavy one at +t at that moment, "
        f"where the optimum already stands. The algorithm gets there at {result.completions[1]:.6g}."
    )
