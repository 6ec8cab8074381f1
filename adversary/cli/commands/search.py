"""Search for the instances on which an algorithm does worst.

Every trial is kept in a study, so the same command again goes on where this one stops, and Ctrl-C
loses nothing. The first of --time, --trials and --target to be reached ends the search.
With none of them it runs for 60 seconds.

Examples:
  adversary search
  adversary search --beta 0.84 --time 600
  adversary search --algorithm returnfirst --target 5.8284
"""

import argparse
import sys
from contextlib import redirect_stdout

from adversary.cli.options import add_algorithm_options, add_loss_option, add_study_options, parameters_from
from adversary.cli.status import DONE, FALSE_CLAIM, INTERRUPTED


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_algorithm_options(parser)
    add_study_options(parser)
    option = parser.add_argument
    option("--time", type=float, metavar="SECONDS", help="search for this long, not counting compilation")
    option("--trials", type=int, metavar="N", help="add this many trials")
    option("--target", metavar="RATIO", help="stop once the study has reached this ratio")
    option("--jobs", type=int, metavar="N", help="trials to run at once (default: one for each core)")
    option("--scheduler", metavar="ADDRESS", help="run the trials on the Dask cluster at tcp://HOST:PORT")
    option(
        "--seed", type=int, help="with --jobs 1 and --trials, makes the search repeatable (default: random)"
    )
    option("--max-requests", type=int, metavar="N", help="the largest instance to try, and to report")
    option(
        "--start", action="append", default=[], metavar="FILE", help="also start from this file's instances"
    )
    add_loss_option(parser)
    option("--no-simplify", action="store_true", help="show the instance as it was found")


def run(arguments: argparse.Namespace) -> int:
    from adversary.cli.search_result import print_result
    from adversary.commands.search import search
    from adversary.plugins.resolve import resolve_algorithm
    from adversary.shrink.passes import DEFAULT_LOSS
    from adversary.views.terminal.alarm import sound_alarm
    from adversary.views.terminal.output import messages_console
    from adversary.views.terminal.progress import SearchDisplay

    # What a user's algorithm prints must not end up among the results.
    with redirect_stdout(sys.stderr):
        algorithm = resolve_algorithm(arguments.algorithm, parameters_from(arguments))
        with SearchDisplay(messages_console(), algorithm) as display:
            result = search(
                algorithm,
                study=arguments.study,
                storage=arguments.storage,
                time=arguments.time,
                trials=arguments.trials,
                target=arguments.target,
                jobs=arguments.jobs,
                scheduler=arguments.scheduler,
                seed=arguments.seed,
                max_requests=arguments.max_requests,
                start=arguments.start,
                simplify=not arguments.no_simplify,
                loss=DEFAULT_LOSS if arguments.loss is None else arguments.loss,
                progress=display,
            )
    above_a_bound = sound_alarm(result.evaluation)
    print_result(result, arguments)
    return INTERRUPTED if result.interrupted else FALSE_CLAIM if above_a_bound else DONE
