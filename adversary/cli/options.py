"""The options that several commands share, and argparse types for numbers."""

import argparse
import math

from solvers.algorithms.catalogue import BUILT_IN
from solvers.errors import InputError


def add_algorithm_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--algorithm", metavar="NAME", help=f"{', '.join(BUILT_IN)}, or FILE.py:NAME for your own"
    )
    parser.add_argument(
        "--beta", metavar="NUMBER", help="Reroute's β, from 2/α = 0.8284… to 1, such as 0.9 or 15-10*sqrt(2)"
    )
    parser.add_argument(
        "--param",
        metavar="NAME=VALUE",
        action="append",
        type=_assignment,
        help="set a parameter of the algorithm; repeat it for several",
    )


def parameters_from(arguments: argparse.Namespace) -> dict[str, str]:
    """What --beta and --param set, as the user spelled it."""
    beta = getattr(arguments, "beta", None)
    parameters = {} if beta is None else {"beta": beta}
    for name, value in arguments.param or ():
        if parameters.setdefault(name, value) != value:
            raise InputError(f"parameter {name} is set twice: to {parameters[name]} and to {value}")
    return parameters


def add_study_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--study", metavar="NAME", help="the study's name")
    parser.add_argument(
        "--storage",
        metavar="PATH_OR_URL",
        help="a SQLite file or a database URL (default: a file under studies/)",
    )


def add_loss_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--loss", metavar="AMOUNT", help="how much of the ratio simplifying may give up (default: 1e-5)"
    )


def _assignment(text: str) -> tuple[str, str]:
    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        raise argparse.ArgumentTypeError(f"must have the form NAME=VALUE, but is {text!r}")
    return name, value


def positive_int(text: str) -> int:
    try:
        value = int(text)
    except ValueError:
        value = 0
    if value < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number of at least 1, but is {text!r}")
    return value


def positive_float(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"must be a positive number, but is {text!r}")
    return value
