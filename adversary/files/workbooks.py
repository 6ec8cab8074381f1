"""Turns the sheets of an xlsx workbook into text, which is then read as any table is."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from adversary.files import limits
from solvers.errors import InputError

ZIP_MARK = b"PK\3\4"

_MOST_TAGS_OUTSIDE_SHEETS = 200_000  # styles and shared text are loaded whole, and slowly


def sheets_as_text(data: bytes) -> dict[str, str]:
    """Each visible sheet by its title, with a line for each row and tabs between the cells."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that openpyxl drops
            return dict(_sheets(_unpacked(data)))
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl has no error of its own for a damaged file
        raise InputError("is a zip archive, but no intact xlsx workbook; save the sheet as CSV") from None


def _unpacked(data: bytes) -> io.BytesIO:
    """The archive without compression, so that openpyxl meets only what was measured here."""
    unpacked, room, tags, rows = io.BytesIO(), limits.MAX_BYTES, 0, 0
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(unpacked, "w") as copy:
        parts = archive.infolist()
        if len(parts) > 2 * limits.MAX_CASES or any(
            part.compress_type > zipfile.ZIP_DEFLATED for part in parts
        ):
            raise zipfile.BadZipFile
        for part in parts:
            with archive.open(part) as file:
                contents = file.read(room + 1)
            if (room := room - len(contents)) < 0:
                raise InputError(f"unpacks to more than the limit of {limits.MAX_BYTES // 2**20} MiB")
            if b"<!ENTITY" in contents.replace(b"\0", b""):
                raise zipfile.BadZipFile
            share = 1 if "worksheets/" in part.filename else limits.MAX_MARKS // _MOST_TAGS_OUTSIDE_SHEETS
            tags, rows = tags + share * contents.count(b"<"), rows + contents.count(b"</row>")
            tags += 3 * contents.count(b"/>")  # an empty cell costs what a full one does
            if tags > limits.MAX_MARKS or rows > limits.MAX_REQUESTS_IN_FILE + limits.MAX_CASES:
                raise InputError("has more rows, cells or styles than the limit; save the sheet as CSV")
            copy.writestr(part.filename, contents)
    return unpacked


def _sheets(archive: io.BytesIO) -> Iterator[tuple[str, str]]:
    import openpyxl  # slow to import

    values, formulas = (
        openpyxl.load_workbook(archive, read_only=True, data_only=computed, keep_links=False)
        for computed in (True, False)
    )
    cells = characters = 0
    for sheet, typed in zip(values.worksheets, formulas.worksheets, strict=True):
        if sheet.sheet_state != "visible":
            continue
        text = io.StringIO()
        writer = csv.writer(text, delimiter="\t", lineterminator="\t\n")
        for each in (sheet, typed):
            each.reset_dimensions()  # some programs state too few rows
        for row, typed_row in zip(sheet.values, typed.values, strict=True):
            # A formula that was never computed has no value, and must not pass for an empty cell.
            texts = [
                _text(formula if value is None else value)
                for value, formula in zip(row, typed_row, strict=True)
            ]
            cells, characters = cells + len(texts) + 1, characters + sum(map(len, texts))
            if cells > limits.MAX_MARKS or characters > limits.MAX_BYTES:
                raise InputError(f"has more than the limit of {limits.MAX_MARKS:,} cells, or of their text")
            writer.writerow(texts)
        yield sheet.title, text.getvalue()


def _text(value: Any) -> str:
    if isinstance(value, float):
        text = repr(value)
        return text + "0" * (text[-4:-3] == "." and "e" not in text)  # 1.234 alone might be a thousand
    return "" if value is None else " ".join(str(value).split())
