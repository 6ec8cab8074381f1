"""From a file's bytes to plain text, whatever program saved it."""

import codecs
import os
import re
import sys
from pathlib import Path
from typing import IO, Any

from adversary.files import limits
from adversary.files.atomic import SQLITE_MARK, PathLike
from solvers.errors import InputError

STANDARD_INPUT = "-"

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # begins like UTF-16's, so it comes first
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_FILES = {
    SQLITE_MARK: "is a database, not an instance file; for a study's worst case use: export --storage FILE",
    b"\xd0\xcf\x11\xe0": "is an old or encrypted Excel workbook; save the sheet as xlsx or CSV",
    b"\x1f\x8b": "is compressed; unpack it first",
}
_CODE_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)
_COLOUR = re.compile(r"\x1b\[[0-9;?]{0,40}[a-zA-Z]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
# Full-width forms, wide spaces and invisible marks. Unlike NFKC this leaves 10² and 1½ alone.
_LOOK_ALIKES = str.maketrans(
    {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060\x1a", "")
)


def plain_text(data: bytes) -> str:
    """The text, with `\\n` for every line end. Line numbers stay as an editor shows them."""
    text = _COLOUR.sub("", _decode(data))
    if _CONTROL.search(text):
        raise InputError("is not a text file; an instance is JSON or CSV")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if sum(map(text.count, "\n,;\t\"'[{")) > limits.MAX_MARKS:
        raise InputError(f"has more than the limit of {limits.MAX_MARKS:,} lines, delimiters and brackets")
    text = _CODE_FENCE.sub("", text.translate(_LOOK_ALIKES))
    if not text.strip():
        raise InputError("is empty")
    return text


def read_bytes(source: PathLike | IO[Any]) -> bytes:
    try:
        if not isinstance(source, str | os.PathLike):
            data = _read_stream(source)
        elif source != STANDARD_INPUT:
            with Path(source).open("rb") as file:
                data = _read_stream(file)
        elif sys.stdin is None:
            raise InputError("is closed")
        else:
            data = _read_stream(sys.stdin.buffer)
    except InputError:
        raise
    except (OSError, ValueError) as error:  # a stream may be closed, or open in the wrong encoding
        raise InputError(
            f"cannot be read: {(getattr(error, 'strerror', None) or str(error)).lower()}"
        ) from None
    for mark, cause in _OTHER_FILES.items():
        if data.startswith(mark):
            raise InputError(cause)
    if len(data) > limits.MAX_BYTES:
        raise InputError(f"is larger than the limit of {limits.MAX_BYTES // 2**20} MiB")
    return data


def _read_stream(stream: IO[Any]) -> bytes:
    data = bytearray()
    while len(data) <= limits.MAX_BYTES and (more := stream.read(2**20)):
        data += more.encode() if isinstance(more, str) else more
    return bytes(data)


def _decode(data: bytes) -> str:
    encoding = _wide_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"is cut off or damaged: it is not valid {encoding.upper()}") from None
    # Numbers and column names are ASCII, and the Windows code pages agree on the dash and the no-break
    # space. So taking the wrong one garbles only text that is ignored.
    return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero that goes with every ASCII character.
    even, odd = data[::2].count(0), data[1::2].count(0)
    if abs(even - odd) > len(data) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
