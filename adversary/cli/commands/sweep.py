"""Search Reroute at many values of β, and set the found ratios beside the upper bounds.

Each value has its own study, the one that `search --beta` uses, and starts also from its neighbours'
best instances. The same command again goes on, and Ctrl-C loses nothing. With no values given,
it takes 16 from 2/α to 1.

Examples:
  adversary sweep --output sweep.csv --output sweep.svg
  adversary sweep --from 0.84 --to 0.9 --steps 7 --beta '15-10*sqrt(2)' --time 60
"""

import argparse

from adversary.cli.status import DONE, FALSE_CLAIM, INTERRUPTED


def add_arguments(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument
    option("--from", dest="first", metavar="BETA", help="the range's least value (default: 2/α = 0.8284…)")
    option("--to", dest="last", metavar="BETA", help="the range's greatest value (default: 1)")
    option("--steps", type=int, metavar="N", help="values in the range, both ends included (default: 16)")
    option("--beta", nargs="+", action="extend", default=[], help="exact values, alone or beside a range")
    option("--time", type=float, metavar="SECONDS", help="for each value (default: 20); 0 only reads")
    option("--trials", type=int, metavar="N", help="add this many trials for each value")
    option("--storage", metavar="PATH_OR_URL", help="a SQLite file or a database URL, as in search")
    option("--jobs", type=int, metavar="N", help="trials to run at once (default: one for each core)")
    option("--scheduler", metavar="ADDRESS", help="run the trials on the Dask cluster at tcp://HOST:PORT")
    option("--seed", type=int, help="with --jobs 1 and --trials, makes the sweep repeatable")
    option("--max-requests", type=int, metavar="N", help="the largest instance to try, and to report")
    option(
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help="write the table (.csv), the plot (.svg .png .pdf) or the instances (.json); may be repeated",
    )


def run(arguments: argparse.Namespace) -> int:
    from contextlib import closing

    from adversary.cli.sweep_result import SweepDisplay, print_result
    from adversary.commands.sweep import sweep
    from adversary.views.terminal.alarm import sound_alarm
    from adversary.views.terminal.output import messages_console, notice

    with closing(SweepDisplay(messages_console())) as display:
        result = sweep(
            arguments.beta,
            first=arguments.first,
            last=arguments.last,
            steps=arguments.steps,
            storage=arguments.storage,
            time=arguments.time,
            trials=arguments.trials,
            jobs=arguments.jobs,
            scheduler=arguments.scheduler,
            seed=arguments.seed,
            max_requests=arguments.max_requests,
            output=arguments.output,
            progress=display,
        )
    for point in result.points:
        sound_alarm(point.evaluation)
    print_result(result, arguments.json)
    if result.interrupted:
        notice("Interrupted. All finished trials are saved, and no output file was written.")
        return INTERRUPTED
    if arguments.output:
        notice(f"Wrote {', '.join(arguments.output)}")
    return FALSE_CLAIM if any(point.above_a_bound for point in result.points) else DONE
