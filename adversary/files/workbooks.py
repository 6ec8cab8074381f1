"""Turns the sheets of an xlsx workbook into text, which is then read as any table is."""

import csv
import io
import posixpath
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree import ElementTree

from adversary.files import limits
from adversary.files.columns import listed
from adversary.files.numbers import quoted
from solvers.errors import InputError

ZIP_MARK = b"PK\3\4"

_MOST_TAGS_OUTSIDE_SHEETS = 200_000  # styles and shared text are loaded whole, and slowly


class Sheet(NamedTuple):
    title: str
    text: str  # a line for each row, with tabs between the cells; empty if the sheet is hidden
    notices: list[str]  # where the text is not what a spreadsheet program shows


def sheets_as_text(data: bytes) -> list[Sheet]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that openpyxl drops
            return list(_sheets(_unpacked(data)))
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


def _sheets(archive: io.BytesIO) -> Iterator[Sheet]:
    import openpyxl  # slow to import

    values, formulas = (
        openpyxl.load_workbook(archive, read_only=True, data_only=computed, keep_links=False)
        for computed in (True, False)
    )
    cells = characters = 0
    parts = zipfile.ZipFile(archive)
    paths = _sheet_paths(parts)
    for sheet, typed in zip(values.worksheets, formulas.worksheets, strict=True):
        if sheet.sheet_state != "visible":
            yield Sheet(sheet.title, "", [f"the sheet {quoted(sheet.title)} is hidden, and is skipped"])
            continue
        text, struck, saved = io.StringIO(), [], set()
        writer = csv.writer(text, delimiter="\t", lineterminator="\t\n")
        for each in (sheet, typed):
            each.reset_dimensions()  # some programs state too few rows
        for number, (row, typed_row) in enumerate(zip(sheet.values, typed.rows, strict=True), start=1):
            pairs = [*zip(row, typed_row, strict=True)]
            # A formula that was never computed has no value, and must not pass for an empty cell.
            texts = [_text(cell.value if value is None else value) for value, cell in pairs]
            saved |= {value for value, cell in pairs if cell.data_type == "f"}
            if any(value is not None and cell.has_style and cell.font.strike for value, cell in pairs):
                struck.append(str(number))
            cells, characters = cells + len(texts) + 1, characters + sum(map(len, texts))
            if cells > limits.MAX_MARKS or characters > limits.MAX_BYTES:
                raise InputError(f"has more than the limit of {limits.MAX_MARKS:,} cells, or of their text")
            writer.writerow(texts)
        doubts = _unseen(parts, paths[sheet.title])
        if struck:
            doubts.append(f"row {listed(struck)} is struck through, but is read")
        if saved == {0}:  # as XlsxWriter leaves them
            doubts.append("every formula has the saved value 0; if that is wrong, recalculate and save again")
        notices = [f"in the sheet {quoted(sheet.title)}, {doubt}" for doubt in doubts]
        yield Sheet(sheet.title, text.getvalue(), notices)


def _links(parts: zipfile.ZipFile, path: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that the one at `path` refers to, by its id."""
    folder, name = posixpath.split(path)
    if (listing := posixpath.join(folder, "_rels", f"{name}.rels")) not in parts.namelist():
        return {}
    return {
        link.attrib["Id"]: (
            posixpath.basename(link.attrib["Type"]),
            posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
        )
        for link in ElementTree.fromstring(parts.read(listing))
    }


def _sheet_paths(parts: zipfile.ZipFile) -> dict[str, str]:
    book = dict(_links(parts, "").values())["officeDocument"]
    links = _links(parts, book)
    return {
        sheet.attrib["name"]: links[value][1]
        for sheet in ElementTree.fromstring(parts.read(book)).iterfind(".//{*}sheet")
        for key, value in sheet.attrib.items()
        if key.endswith("}id") and value in links
    }


def _unseen(parts: zipfile.ZipFile, path: str) -> list[str]:
    """Hidden rows and columns, and notes. openpyxl gives them only if it loads every cell into memory."""
    from openpyxl.utils import get_column_letter

    rows, columns, row = [], [], 0
    for _, element in ElementTree.iterparse(io.BytesIO(parts.read(path))):
        kind, get = element.tag.rpartition("}")[2], element.get
        if kind in ("row", "col"):
            is_hidden = get("hidden") in ("1", "true") or "0" in (get("ht"), get("width"))
            if kind == "row":
                row = int(float(get("r", row + 1)))
                rows += [str(row)] if is_hidden and any(map(len, element)) else []
            elif is_hidden:
                ends = (get_column_letter(int(element.attrib[end])) for end in ("min", "max"))
                columns.append(" to ".join(dict.fromkeys(ends)))
            element.clear()
    hidden = {"row": rows, "column": columns}
    doubts = [f"{kind} {listed(some)} is hidden, but is read" for kind, some in hidden.items() if some]
    if "comments" in dict(_links(parts, path).values()):
        doubts.append("the notes on cells are not read")
    return doubts


def _text(value: Any) -> str:
    value = getattr(value, "text", value)  # of an array formula
    if isinstance(value, float):
        text = repr(value)
        return text + "0" * (text[-4:-3] == "." and "e" not in text)  # 1.234 alone might be a thousand
    return "" if value is None else " ".join(str(value).split())
