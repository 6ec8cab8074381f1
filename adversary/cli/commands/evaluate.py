"""Compute an algorithm's exact ratio on an instance file.

The file is JSON, or a table with the columns position, release, weight. The algorithm is the one
that the file records, or else Reroute. If the offline solver runs out of time or memory, the result
is a bracket around the ratio, and is marked as one.

Examples:
  adversary evaluate worst.json --explain
  adversary evaluate requests.csv --algorithm zigzag --output zigzag.svg
  adversary export --top 3 | adversary evaluate - --case 2
"""

import argparse

from adversary.cli.budget_options import add_budget_options
from adversary.cli.options import add_algorithm_options, parameters_from, positive_int
from adversary.cli.status import DONE, FALSE_CLAIM


def add_arguments(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument
    option("file", metavar="FILE", help="an instance file, or - for standard input")
    add_algorithm_options(parser)
    option("--case", type=positive_int, metavar="N", help="which of the file's cases (default: the first)")
    option("--explain", action="store_true", help="tell the run phase by phase")
    option("--output", metavar="FILE", help="also write the case: .json .csv .svg .png .pdf .tex .tikz")
    add_budget_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from adversary.commands.evaluate import evaluate
    from adversary.files.documents import evaluation_json
    from adversary.views.explaining.phases import explain
    from adversary.views.terminal.alarm import sound_alarm
    from adversary.views.terminal.output import notice, print_json, results_console, say, working
    from adversary.views.terminal.tables import print_evaluation

    with working() as progress:
        result = evaluate(
            arguments.file,
            arguments.algorithm,
            parameters=parameters_from(arguments),
            case=arguments.case,
            output=arguments.output,
            time=arguments.time,
            memory=arguments.memory,
            progress=progress,
        )
    for text in result.notices:
        notice(text)
    above_a_bound = sound_alarm(result.exact)
    story = explain(result.exact) if arguments.explain else []
    if arguments.json:
        print_json(evaluation_json(result.exact) | ({"explanation": story} if story else {}))
    else:
        console = results_console()
        if story:
            say(console, "\n".join(story) + "\n")
        print_evaluation(console, result.exact)
    if arguments.output is not None:
        notice(f"Wrote {arguments.output}")
    return FALSE_CLAIM if above_a_bound else DONE
