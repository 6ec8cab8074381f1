"""Make an instance small enough to understand, and say what each request does.

Drops requests, scales to f = 1, shortens the decimals and evens out the weights. The ratio is
recomputed exactly after every step. It may rise, and it falls by no more than --loss in all.

Examples:
  adversary simplify worst.json --output simple.json
  adversary simplify instance.csv --algorithm zigzag --loss 0.01
"""

import argparse
import sys
from contextlib import redirect_stdout

from adversary.cli.options import add_algorithm_options, add_loss_option, parameters_from
from adversary.cli.status import DONE, FALSE_CLAIM


def add_arguments(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument
    option("file", metavar="FILE", help="an instance as JSON or CSV, or - for standard input")
    add_algorithm_options(parser)
    add_loss_option(parser)
    option("--output", metavar="FILE", help="write the result; the extension picks the format, as in export")


def run(arguments: argparse.Namespace) -> int:
    from adversary.cli.simplify_result import print_result
    from adversary.commands.simplify import simplify
    from adversary.shrink.passes import DEFAULT_LOSS
    from adversary.views.terminal.alarm import sound_alarm
    from adversary.views.terminal.output import notice

    with redirect_stdout(sys.stderr):  # what a user's algorithm prints is no result
        result = simplify(
            arguments.file,
            arguments.algorithm,
            parameters=parameters_from(arguments),
            loss=DEFAULT_LOSS if arguments.loss is None else arguments.loss,
            output=arguments.output,
        )
    for text in result.notices:
        notice(text)
    alarms = [sound_alarm(case.evaluation) for case in result.cases]
    print_result(result, arguments.json)
    if arguments.output is not None:
        notice(f"Wrote {arguments.output}")
    return FALSE_CLAIM if any(alarms) else DONE
