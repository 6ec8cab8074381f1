"""The flags that several commands share, and the readers of their values."""

import argparse
import math
from typing import Any, NamedTuple

from solvers.algorithms.catalogue import BUILT_IN
from solvers.choices import RESTRICTIONS
from solvers.objectives import OBJECTIVES
from solvers.offline.budget import DEFAULT_BUDGET
from solvers.restrictions.restriction import Restriction, ValuedRestriction


class Flag(NamedTuple):
    names: list[str]
    options: dict[str, Any]  # for `add_argument`


def flag(spelling: str, help: str, **options: Any) -> list[Flag]:
    """From "--name VALUE", or "--name" for a switch. It is a list, so that flags and their groups add up."""
    words = spelling.split()
    names = [word for word in words if word.startswith("--")]
    kind = {"action": "store_true"} if names == words else {"metavar": words[-1]}
    return [Flag(names or ["files"], {"help": help, "default": None, **kind, **options})]


def _restriction(keyword: str, restriction: Restriction | ValuedRestriction) -> Flag:
    """A switch comes with its opposite, as in --half-line and --no-half-line."""
    name = keyword.replace("_", "-")
    if isinstance(restriction, ValuedRestriction):
        return flag(f"--{name} {restriction.placeholder}", restriction.summary)[0]
    return Flag([f"--{name}", f"--no-{name}"], {"help": restriction.summary, "default": None, "nargs": 0})


def count(text: str) -> int:
    try:
        value = int(text)
    except ValueError:
        value = 0
    if value < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number of at least 1, but is {text!r}")
    return value


def _positive(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"must be a positive number, but is {text!r}")
    return value


def _assignment(text: str) -> tuple[str, str]:
    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        raise argparse.ArgumentTypeError(f"must have the form NAME=VALUE, but is {text!r}")
    return name, value


def _inches(text: str) -> tuple[float, float]:
    try:
        width, height = map(float, text.lower().replace(",", "x").split("x"))
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be inches, as in 6.5x4.6, but is {text!r}") from None
    return width, height


JSON = flag("--json", "print one JSON object and nothing else")
COLUMNS = flag("--columns FIELD=NAME,...", "which column of a table is which, as in position=km,release=3")
FILE = flag("FILE", "an instance file, or - for standard input", nargs=1) + COLUMNS
CASE = flag("--case N", "which of the file's cases (default: the first)", type=count)
PROBLEM = (
    flag(
        "--objective NAME",
        f"{', '.join(OBJECTIVES)}, or FILE.py:NAME (default: the file's, else the algorithm's)",
    )
    + flag("--capacity N|inf", "requests are rides, and the server has this many seats; none for visits")
    + [_restriction(keyword, restriction) for keyword, restriction in RESTRICTIONS.items()]
)
ALGORITHM = (
    flag("--algorithm NAME", f"{', '.join(BUILT_IN)}, or FILE.py:NAME for your own")
    + flag("--beta NUMBER", "Reroute's β, from 2/α = 0.8284… to 1, such as 0.9 or 15-10*sqrt(2)")
    + flag("--param NAME=VALUE", "set a parameter; may be repeated", action="append", type=_assignment)
    + PROBLEM
)
OWN_ALGORITHM = flag("--algorithm FILE.py:NAME", "your own algorithm, which runs only if you name it")
OWN_CODE = (
    OWN_ALGORITHM
    + flag("--where FILE.py:NAME", "the study's restriction, if it is your own")
    + flag("--objective FILE.py:NAME", "the study's objective, if it is your own")
)
XI = flag("--xi NUMBER", "the LP's second cut of a phase, from β to 1 (default: β + (1 − β)/α)")
BUDGET = [
    *flag("--time SECONDS", f"for a case's optimum (default: {DEFAULT_BUDGET.seconds:g})", type=_positive),
    *flag("--memory MB", f"for a case's optimum (default: {DEFAULT_BUDGET.megabytes:g})", type=_positive),
]
STORAGE = flag(
    "--storage PATH_OR_URL",
    "a SQLite or .journal file, a database URL or :memory: (default: studies/adversary.db)",
)
STUDY = flag("--study NAME", "the study's name") + STORAGE
SEARCHING = (
    flag("--jobs N", "trials to run at once (default, or -1: one for each core)", type=int)
    + flag("--scheduler ADDRESS", "run the trials on the Dask cluster at tcp://HOST:PORT")
    + flag("--seed N", "with --jobs 1 and --trials, makes the run repeatable (default: random)", type=int)
    + flag(
        "--max-requests N",
        "the largest instance to try, and to report (a search chooses by itself)",
        type=int,
    )
)
LOSS = flag("--loss AMOUNT", "how much of the ratio simplifying may give up (default: 1e-5)")
NO_SIMPLIFY = flag(
    "--no-simplify", "keep instances as they were found", dest="simplify", action="store_false"
)
OUTPUT = (
    flag("--output FILE", "write the result as .json .csv .svg .png .pdf .tex or .tikz")
    + flag("--title TEXT", "a picture's title, or '' for none (default: the algorithm and its ratio)")
    + flag("--scale auto|linear|log", "a picture's axes (default: auto)")
    + flag("--size WxH", "a picture's size in inches (default: 6.5x4.6)", type=_inches)
)
