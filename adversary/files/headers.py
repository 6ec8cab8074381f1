"""Finds a table's header, and with it the delimiter, below whatever stands above it."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise, takewhile, zip_longest
from typing import NamedTuple

from adversary.files import limits
from adversary.files.columns import (
    VISIT,
    Renaming,
    field_places,
    fields_named,
    header_advice,
    listed,
    role_of,
    wanted_header,
)
from adversary.files.contents import AskProblem
from adversary.files.markup import Line
from adversary.files.numbers import looks_numeric, quoted
from adversary.files.units import is_unit
from solvers.errors import InputError

_WIDEST_STACKED = 50  # columns


class NoTableError(InputError):
    """The text has neither a header nor rows of numbers."""


class Split(NamedTuple):
    """One way to divide a line into cells."""

    line: Line
    delimiter: str
    cells: list[str]


def cells_of(text: str, delimiter: str, following: Iterable[str] = ()) -> list[str]:
    """Without the empty ones at the end. A quoted cell may go on in the following lines."""
    first = text.replace("\t", " ").strip() if delimiter == " " else text
    reader = csv.reader(chain([first], following), delimiter=delimiter, skipinitialspace=True)
    cells = [cell.strip() for cell in next(reader)]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def aligned_cells(text: str) -> list[str]:
    return re.split(r" {2,}", text.strip())


def splits_of(line: Line, renaming: Renaming) -> Iterator[Split]:
    """The line divided by each delimiter that it may have, the likeliest first."""
    text = line.unmarked
    marks = [mark for mark in "\t|;," if mark in text]
    # No comma delimits anything in a single column, so there it is a decimal comma, as between semicolons.
    for delimiter in marks or ";":
        yield Split(line, delimiter, cells_of(text, delimiter)[: limits.MAX_COLUMNS + 1])
    if marks and not (marks == ["\t"] and line.is_comment):
        return
    if 1 < len(aligned := aligned_cells(text)) <= limits.MAX_COLUMNS:
        yield Split(line, " ", aligned)
    words: list[str] = []
    for word in cells_of(text, " ")[: limits.MAX_COLUMNS + 1]:
        # A name may be two words, as in "release time", or a word and its unit.
        if words and words[-1] and word[1:] and (word[0] in "([" or _is_one_name(words[-1], word, renaming)):
            words[-1] += f" {word}"
        else:
            words.append(word)
    yield Split(line, " ", words)


def _is_one_name(first: str, second: str, renaming: Renaming) -> bool:
    """True of "to floor", but "floor destination" is two columns."""
    role = role_of(f"{first} {second}", renaming)
    is_chosen = role != role_of(f"{first} {second}", ())
    return role is not None and (is_chosen or role_of(first, renaming) in (None, role))


def find_header(
    name: str, lines: Sequence[Line], renaming: Renaming, problem: AskProblem
) -> tuple[Split, list[str]]:
    """With its notices. Where there is none, the first row of numbers with an empty name for each cell."""
    splits = [split for line in lines for split in splits_of(line, renaming)]
    stacked = [*_stacked(splits, renaming)]
    header = _by_names(splits + stacked, renaming) or _by_place(name, splits, renaming, problem)
    used = [*field_places(header.cells, renaming)]
    for line, delimiter, cells in takewhile(lambda split: split.line != header.line, splits):
        if delimiter == header.delimiter and not line.is_comment and has_numbers_at(cells, used):
            raise InputError(
                f"{name}, line {line.number}: numbers stand above the header in line {header.line.number}"
            )
    if header not in stacked:
        return header, []
    names = listed([quoted(header.cells[at]) for at in used])
    return header, [f"line {header.line.number} and the one above it are read as one header: {names}"]


def _stacked(splits: Sequence[Split], renaming: Renaming) -> Iterator[Split]:
    """Headers of two rows, as merged cells make them, that name more columns than either row does."""
    for delimiter in "\t|;,":
        rows = [split for split in splits if split.delimiter == delimiter and not split.line.is_comment]
        for upper, lower in pairwise(rows):
            is_title = sum(map(bool, upper.cells)) < 2
            is_wide = max(len(upper.cells), len(lower.cells)) > _WIDEST_STACKED
            if is_title or is_wide or any(map(looks_numeric, chain(lower.cells, upper.cells))):
                continue
            pairs = zip_longest(upper.cells, lower.cells, fillvalue="")
            cells = [_stacked_name(above, below, renaming) for above, below in pairs]
            apart = max(len(fields_named(row.cells, renaming)) for row in (upper, lower))
            if len(fields_named(cells, renaming)) > apart:
                yield lower._replace(cells=cells)


def _stacked_name(above: str, below: str, renaming: Renaming) -> str:
    spellings = [f"{above} {below}".strip(), below]
    if is_unit(below.lower()):
        spellings.append(f"{above} ({below.strip('()[]')})")
    return next((name for name in spellings if role_of(name, renaming)), below or above)


def has_numbers_at(cells: Sequence[str], places: Sequence[int]) -> bool:
    return bool(places) and all(at < len(cells) and looks_numeric(cells[at]) for at in places)


def _by_names(splits: Sequence[Split], renaming: Renaming) -> Split | None:
    """The line that names the most columns. It may be a comment, as NumPy writes it, if no other does."""

    def merit(split: Split) -> tuple[int, ...]:
        line, delimiter, cells = split
        named = fields_named(cells, renaming)
        is_sentence = delimiter == " " and 2 * len(named) < len(cells) and "  " not in line.text
        if "position" not in named or is_sentence or len(named) <= sum(map(looks_numeric, cells)):
            return ()
        return not line.is_comment and len(cells) > 1, len(named), not line.is_comment, -len(cells)

    return max(filter(merit, splits), key=merit, default=None)


def _first_numbers(splits: Iterable[Split]) -> Split | None:
    """The first line that is mostly numbers, divided so as to give the most."""
    rows = [
        split
        for split in splits
        if not split.line.is_comment and 2 * sum(map(looks_numeric, split.cells)) > len(split.cells)
    ]
    return max(
        (row for row in rows if row.line == rows[0].line), key=lambda row: len(row.cells), default=None
    )


def _by_place(name: str, splits: Sequence[Split], renaming: Renaming, problem: AskProblem) -> Split:
    """The line above the first numbers, whatever it calls the columns."""
    if (first := _first_numbers(splits)) is None:
        raise NoTableError(f"{name}: expected rows of numbers, below {wanted_header(problem())}")
    below = _first_numbers(split for split in splits if split.line.number > first.line.number)
    if [cell for cell in first.cells if cell] == ["0", "1", "2"] and below and len(below.cells) == 4:
        return first  # pandas' names for three columns, over an index
    above = [split for split in splits if split.line.number < first.line.number and split.cells]
    for split in sorted(above, key=lambda split: -split.line.number):
        unnamed = len(first.cells) - len(split.cells)  # row labels may have no name
        fits = unnamed == 0 or (unnamed == 1 and not split.line.is_comment)
        is_near = split.line == above[-1].line or (split.delimiter != " " and len(split.cells) > 2)
        if is_near and fits and not any(map(looks_numeric, split.cells)):
            return split
    for line, _, _ in [] if renaming else above:
        words = [word for word in re.findall(r"\w+", line.text) if word != "a"]
        order = tuple(dict.fromkeys(field for word in words for field in fields_named([word], renaming)))
        if not line.is_comment or (len(order) > 1 and order != VISIT):
            raise InputError(f"{name}, line {line.number}: {header_advice(problem())}")
    return first._replace(cells=[""] * len(first.cells))
