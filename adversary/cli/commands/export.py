"""Write a study's worst cases, or an instance file's, as JSON, CSV or a picture.

A study's cases are simplified first, and differ in how the run goes, not only in their numbers.
Every ratio is recomputed exactly from the decimals that are written. Without --output the JSON
goes to standard output.

Examples:
  adversary export --output worst.json
  adversary export --study reroute --top 5 --output worst.csv
  adversary export requests.csv --output diagram.svg
"""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from adversary.cli.options import (
    add_algorithm_options,
    add_loss_option,
    add_study_options,
    parameters_from,
    positive_int,
)
from adversary.cli.status import DONE, FALSE_CLAIM

if TYPE_CHECKING:
    from adversary.commands.export import ExportResult


def add_arguments(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument
    option("file", nargs="?", metavar="FILE", help="an instance file to export instead of a study, or -")
    add_study_options(parser)
    option(
        "--output",
        metavar="FILE",
        help="the extension picks the format: .json .csv .svg .png .pdf .tex .tikz",
    )
    option(
        "--top", type=positive_int, metavar="K", help="how many cases (default: 1 of a study, all of a file)"
    )
    add_loss_option(parser)
    option("--no-simplify", action="store_true", help="write the instances as they were found")
    add_algorithm_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from adversary.commands.export import export
    from adversary.views.terminal.alarm import sound_alarm
    from adversary.views.terminal.output import notice, working

    with working() as progress:
        result = export(
            arguments.file,
            output=arguments.output,
            study=arguments.study,
            storage=arguments.storage,
            top=arguments.top,
            simplify=not arguments.no_simplify,
            loss=arguments.loss,
            algorithm=arguments.algorithm,
            parameters=parameters_from(arguments),
            progress=progress,
        )
    for text in result.notices:
        notice(text)
    alarms = [sound_alarm(case.exact) for case in result.cases]
    if arguments.json or result.output is None:
        _print_export(result)
    else:
        _print_summary(result, result.output)
    return FALSE_CLAIM if any(alarms) else DONE


def _print_export(result: "ExportResult") -> None:
    from adversary.files.documents import cases_as_json

    print(cases_as_json([case.exact for case in result.cases]), end="")


def _print_summary(result: "ExportResult", output: str) -> None:
    from adversary.files.contents import claim_path
    from adversary.views.terminal.output import results_console, say
    from adversary.views.terminal.tables import describe_case

    console = results_console()
    for number, case in enumerate(result.cases, start=1):
        say(console, f"Case {number}: {describe_case(case.exact)}")
    is_table = Path(output).suffix.lower() == ".csv"
    say(
        console,
        f"Wrote {output}" + (f", and its algorithm and claim to {claim_path(output)}" if is_table else ""),
    )
