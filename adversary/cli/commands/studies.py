"""List the studies in a storage, with their trials and best ratios.

Example:
  adversary studies --storage studies/adversary.db
"""

import argparse
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from adversary.commands.studies import StudyListing, StudySummary


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--storage", help="a SQLite file or a postgresql:// URL (default: studies/adversary.db)"
    )


def run(arguments: argparse.Namespace) -> int:
    from adversary.commands.studies import studies
    from adversary.views.terminal.output import print_json

    listing = studies(arguments.storage)
    if arguments.json:
        entries = [
            vars(study) | {"last_trial": study.last_trial and study.last_trial.isoformat(timespec="seconds")}
            for study in listing.studies
        ]
        print_json(vars(listing) | {"studies": entries})
    else:
        _print_listing(listing)
    return 0


def _print_listing(listing: "StudyListing") -> None:
    from adversary.views.terminal.output import results_console, say
    from adversary.views.terminal.tables import plain_table, print_table

    console = results_console()
    if listing.studies:
        table = plain_table()
        for heading in ("study", "algorithm", "trials", "best\nratio", "last\ntrial"):
            table.add_column(heading, justify="right" if heading == "trials" else "left")
        for study in listing.studies:
            table.add_row(*_cells(study))
        print_table(console, table)
    else:
        say(console, f"{listing.storage} holds no study yet; the command search makes one.")
    for study in listing.studies:
        if study.problem:
            say(console, study.problem, style="yellow")
    if listing.other_studies:
        say(console, f"Studies of other programs, not listed: {listing.other_studies}")


def _cells(study: "StudySummary") -> tuple[str, ...]:
    from adversary.files.spelling import rounded_down
    from solvers.exact import exact

    values = (f"{name}={value}" for name, value in study.parameters.items())
    ratio = "" if study.ratio is None else rounded_down(exact(study.ratio), 7)
    return (
        study.name,
        "\n".join([study.algorithm or "?", *values]),
        f"{study.trials:,}" + (f"\n{study.running} running" if study.running else ""),
        ratio if study.certified else f"{ratio}\nnot certified",
        "" if study.last_trial is None else study.last_trial.astimezone().strftime("%Y-%m-%d\n%H:%M"),
    )
