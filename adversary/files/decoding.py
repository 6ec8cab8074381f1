"""From a file's bytes to plain text, whatever program saved it."""

import codecs
import re
import sys
from pathlib import Path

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
    b"PK\3\4": "is a workbook or a zip archive; save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "is an Excel workbook; save the sheet as CSV",
    b"\x1f\x8b": "is compressed; unpack it first",
}
_CODE_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
# Full-width forms, wide spaces and invisible marks. Unlike NFKC this leaves 10² and 1½ alone.
_LOOK_ALIKES = str.maketrans(
    {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060\x1a", "")
)


def read_text(path: PathLike) -> str:
    """The text, with `\\n` for every line end. Line numbers stay as an editor shows them."""
    text = _decode(_read_bytes(path))
    if _CONTROL.search(text):
        raise InputError("is not a text file; an instance is JSON or CSV")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if sum(map(text.count, '\n,;\t"[{')) > limits.MAX_MARKS:
        raise InputError(f"has more than the limit of {limits.MAX_MARKS:,} lines, delimiters and brackets")
    text = _CODE_FENCE.sub("", text.translate(_LOOK_ALIKES))
    if not text.strip():
        raise InputError("is empty")
    return text


def _read_bytes(path: PathLike) -> bytes:
    try:
        if path != STANDARD_INPUT:
            with Path(path).open("rb") as file:
                data = file.read(limits.MAX_BYTES + 1)
        elif sys.stdin is None:
            raise InputError("is closed")
        else:
            data = sys.stdin.buffer.read(limits.MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {(error.strerror or str(error)).lower()}") from None
    for mark, cause in _OTHER_FILES.items():
        if data.startswith(mark):
            raise InputError(cause)
    if len(data) > limits.MAX_BYTES:
        raise InputError(f"is larger than the limit of {limits.MAX_BYTES // 2**20} MiB")
    return data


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
