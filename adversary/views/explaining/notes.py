"""The reasons that an algorithm gives for its decisions, as text."""

from collections.abc import Sequence
from contextlib import suppress

from adversary.files.words import DIGITS, MOST_DIGITS, number_text, one_line
from solvers.exact import Surd, exact
from solvers.simulation.server import Note


def note_text(note: Note) -> str:
    """Not `str.format`, which would fail on a user's stray brace."""
    first, *parts = str(note.text).split("{}")
    values = _told_apart([_exactly(value) for value in note.values])
    gaps = values + ["{}"] * len(parts)
    filled = first + "".join(gap + part for gap, part in zip(gaps, parts, strict=False))
    return one_line(" ".join([filled, *values[len(parts) :]]))


def _exactly(value: object) -> Surd | str:
    if isinstance(value, Surd | float):
        with suppress(ValueError):  # inf or NaN
            return exact(value)
    return str(value)


def _told_apart(values: Sequence[Surd | str]) -> list[str]:
    """With enough digits that different values look different: worst cases sit a hair from a threshold."""
    for digits in range(DIGITS, MOST_DIGITS + 1):
        texts = [value if isinstance(value, str) else number_text(value, digits) for value in values]
        if len(set(texts)) == len(set(values)):
            break
    return texts
