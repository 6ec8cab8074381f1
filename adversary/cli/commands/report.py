"""Write a study as one HTML page that works offline.

The page has the ratio between its bounds, the best ratio over time and by number of requests, the worst
different cases with diagram, table and downloads, and the commands that reproduce it.

Example:
  adversary report --output report.html
"""

import argparse

from adversary.cli.options import add_study_options, positive_int
from adversary.cli.status import DONE, FALSE_CLAIM


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_options(parser)
    parser.add_argument(
        "--output", metavar="FILE.html", default="report.html", help="the page (default: %(default)s)"
    )
    parser.add_argument(
        "--top", metavar="K", type=positive_int, default=5, help="show up to K cases (default: %(default)s)"
    )
    parser.add_argument(
        "--algorithm", metavar="FILE.py:NAME", help="your own algorithm, if the study is about one"
    )


def run(arguments: argparse.Namespace) -> int:
    from adversary.commands.report import report
    from adversary.files.documents import bounds_json
    from adversary.files.spelling import float_below
    from adversary.files.words import counted
    from adversary.views.terminal.alarm import sound_alarm
    from adversary.views.terminal.output import notice, print_json, results_console, say, working
    from adversary.views.terminal.tables import describe_ratio

    with working() as progress:
        result = report(
            arguments.output,
            study=arguments.study,
            storage=arguments.storage,
            top=arguments.top,
            algorithm=arguments.algorithm,
            progress=progress,
        )
    for text in result.notices:
        notice(text)
    above_a_bound = sound_alarm(result.evaluation)
    if arguments.json:
        print_json(
            {
                "output": str(result.output),
                "study": result.study,
                "trials": result.trials,
                "ratio": float_below(result.ratio),
                "certified": result.evaluation.certified,
                **bounds_json(result.evaluation.algorithm),
            }
        )
    else:
        say(
            results_console(),
            f"Wrote {result.output}: {counted(len(result.cases), 'case')} of study {result.study!r}, "
            f"best ratio {describe_ratio(result.evaluation)}.",
        )
    return FALSE_CLAIM if above_a_bound else DONE
