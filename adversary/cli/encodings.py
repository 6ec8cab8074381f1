"""Spells symbols out where the output's encoding lacks them."""

import codecs
import io
from typing import TextIO

_HANDLER = "adversary.spell_out"
_SPELLINGS = {
    "α": "alpha",
    "β": "beta",
    "ξ": "xi",
    "√": "sqrt",
    "²": "^2",
    "·": "*",
    "−": "-",
    "≈": "~",
    "≤": "<=",
    "≥": ">=",
    "…": "...",
}


def spell_out_symbols(stream: TextIO) -> None:
    """Other characters that the encoding lacks become escapes, so that printing never fails."""
    if isinstance(stream, io.TextIOWrapper) and stream.errors != _HANDLER:
        codecs.register_error(_HANDLER, _spell_out)
        stream.reconfigure(errors=_HANDLER)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text, at = error.object, error.start
    if text.startswith("√2", at):
        return "*" * text[at - 1 : at].isdigit() + "sqrt(2)", at + 2
    return _SPELLINGS.get(text[at]) or text[at].encode("ascii", "backslashreplace").decode(), at + 1
