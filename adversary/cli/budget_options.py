"""The flags that bound the offline solver."""

import argparse

from adversary.cli.options import positive_float
from solvers.offline.budget import DEFAULT_BUDGET


def add_budget_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--time",
        type=positive_float,
        default=DEFAULT_BUDGET.seconds,
        metavar="SECONDS",
        help="the offline solver's time for a case (default: %(default)g)",
    )
    parser.add_argument(
        "--memory",
        type=positive_float,
        default=DEFAULT_BUDGET.megabytes,
        metavar="MB",
        help="the offline solver's memory (default: %(default)g)",
    )
