"""The limits on input. They lie well above real use, and keep every cost within the range of floats."""

from fractions import Fraction

from solvers.errors import InputError
from solvers.exact import Surd
from solvers.instance import Instance

MAX_BYTES = 16 * 2**20
MAX_MARKS = 1_000_000  # line ends, delimiters, quotation marks and opening brackets in a file
MAX_LINES = 200_000  # that are not blank, in a table
MAX_LINE = 20_000  # characters in a row of a table
MAX_COLUMNS = 1000
MAX_KEYS = 200  # of a case, and of its requests
MAX_NESTING = 20
MAX_REQUESTS = 20_000  # in one instance
MAX_REQUESTS_IN_FILE = 50_000
MAX_CASES = 1000
MAX_CHARACTERS = 1000  # in the spelling of a number
MAX_TOKENS = 64  # numbers, signs and parentheses in that spelling
MAX_DIGITS = 100  # significant ones, in a decimal
MAX_EXPONENT = 100
MAX_DENOMINATOR_DIGITS = 500  # of the common denominator of an instance's numbers

OUT_OF_RANGE = f"is out of range: a number is 0, or between 1e-{MAX_EXPONENT} and 1e{MAX_EXPONENT} in size"

_GREATEST = Surd(10**MAX_EXPONENT)
_LEAST = Surd(Fraction(1, 10**MAX_EXPONENT))
_GREATEST_DENOMINATOR: int = 10**MAX_DENOMINATOR_DIGITS


def in_range(number: Surd) -> bool:
    return not number or _LEAST <= abs(number) <= _GREATEST


def check_request_count(count: int) -> None:
    if count > MAX_REQUESTS:
        raise InputError(f"more than {MAX_REQUESTS:,} requests, which is the limit")


def check_table_size(place: str, rows: int, cells: int) -> None:
    if rows > MAX_REQUESTS_IN_FILE or cells > MAX_MARKS:
        excess = f"{MAX_MARKS:,} cells" if cells > MAX_MARKS else f"{MAX_REQUESTS_IN_FILE:,} requests"
        raise InputError(f"{place}: more than {excess}, which is the limit")


def check_case_count(count: int) -> None:
    if count > MAX_CASES:
        raise InputError(f"more than {MAX_CASES:,} cases, which is the limit")


def check_denominators(instance: Instance) -> None:
    """Sums of fractions with unrelated denominators grow, until exact arithmetic all but stops."""
    common = 1
    for request in instance:
        for number in request:
            for part in (number.rational, number.root2):
                common *= Fraction(common, part.denominator).denominator
        if common > _GREATEST_DENOMINATOR:
            raise InputError(
                f"the numbers' common denominator has more than {MAX_DENOMINATOR_DIGITS} digits, "
                "which is the limit; write the fractions as decimals"
            )
