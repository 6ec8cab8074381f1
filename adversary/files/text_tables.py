"""Finds the named columns in text: CSV and its kin, and tables that were printed or typeset."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice

from adversary.files import limits
from adversary.files.blocks import Breaks, is_heading
from adversary.files.columns import (
    ABOUT_THE_PLANE,
    Renaming,
    field_places,
    fields_named,
    header_advice,
    listed,
    role_of,
    unnamed_columns,
    wanted_header,
)
from adversary.files.contents import AskProblem, located
from adversary.files.headers import Split, aligned_cells, cells_of, find_header, has_numbers_at, splits_of
from adversary.files.markup import Line, plain_lines
from adversary.files.names import REMARK, plain_name
from adversary.files.numbers import looks_numeric, quoted
from adversary.files.remarks import check_remarks
from adversary.files.separators import Separators, could_be_either
from adversary.files.table import ABSENT, Row, Table, is_total
from solvers.errors import InputError

_LINES_SEARCHED = 200
_ABRIDGED = re.compile(
    r"[\s|]*+(\.\.[. |]|\.\.$|…|⋮|\\[vlc]?dots)|#.{0,12}\d more (row|variable)|These are the \d+ costliest"
)
_OUR_SUMMARY = re.compile(r"(Algorithm|Problem) {2,}[^\W\d]")
_PLANE_FORMATS = {
    "TSPLIB": re.compile(r"^ *+(NODE_COORD_SECTION|EDGE_WEIGHT_(TYPE|SECTION))\b", re.MULTILINE),
    "Solomon": re.compile(r"XCOORD\.\s++YCOORD\."),
}


@dataclass
class _Body:
    """What stands below the header."""

    records: list[Split] = field(default_factory=list)  # the rows that may be requests
    remarks: list[Line] = field(default_factory=list)
    breaks: Breaks = field(default_factory=Breaks)
    notices: list[str] = field(default_factory=list)


def text_table(name: str, text: str, renaming: Renaming, problem: AskProblem) -> Table:
    for kind, mark in _PLANE_FORMATS.items():
        if mark.search(text):
            raise InputError(f"{name}: a {kind} file {ABOUT_THE_PLANE}")
    lines = plain_lines(name, text)
    head = list(islice(lines, _LINES_SEARCHED))
    header, notices = find_header(name, head, renaming, problem)
    is_named, above = any(header.cells), head[: head.index(header.line)]
    below = head[len(above) + is_named :]
    if is_named and header.line.is_comment:
        header = header._replace(delimiter=_delimiter_below(header, below))
    if is_named and (remark := re.fullmatch(r"(.+?) # (.+)", header.cells[-1])):
        header = header._replace(cells=[*header.cells[:-1], remark[1]])
        above.append(Line(header.line.number, remark[2]))
    body = _body(name, chain(below, lines), header, renaming)
    records, table = body.records, Table(f"{name}, line {header.line.number}", header.cells, [], notices)
    if records and is_named:
        table.names = _all_names(header, records, renaming, notices)
        body.remarks[:0] = _beside_the_table(header, table.names, records, renaming, notices)
    notices += body.notices + check_remarks(name, above + body.remarks, problem)
    with located(table.place):
        if records and not is_named:
            notices += _doubts_about_first_row(records, renaming, problem)
        # Rides are written in many orders, and none of them is position, release, weight.
        if not renaming and unnamed_columns(table.names, range(len(table.names))) and problem().rides:
            raise InputError(header_advice(problem()))
    limits.check_table_size(table.place, len(records), len(records) * len(table.names))
    table.rows = _rows(name, records, len(table.names))
    if records:
        table.blocks, table.block_notices = body.breaks.divide([record.line.number for record in records])
    if header.delimiter == ";":
        cells = [cell for record in records for cell in record.cells if looks_numeric(cell)]
        doubt = next(filter(could_be_either, cells), None)
        if doubt and Separators.seen_in(cells) == Separators():
            table.notices.append(f"the point in {doubt} is read as a decimal point")
    return table


def _delimiter_below(header: Split, body: Sequence[Line]) -> str:
    """NumPy writes a header as it was given, so its delimiter need not be that of the rows."""
    first = next((line.text for line in body if not line.is_comment), " ")
    fitting = (mark for mark in header.delimiter + "\t;, " if len(cells_of(first, mark)) == len(header.cells))
    return next(fitting, header.delimiter)


def _body(name: str, lines: Iterator[Line], header: Split, renaming: Renaming) -> _Body:
    names, delimiter = header.cells, header.delimiter
    used = [*field_places(names, renaming)] if any(names) else [*range(len(names))]
    body, cell_count = _Body(), 0
    records, breaks, notices = body.records, body.breaks, body.notices
    for line in lines:
        place = f"{name}, line {line.number}"
        if _ABRIDGED.match(line.text):
            raise InputError(f"{place}: the table was printed with parts left out; save it whole, as CSV")
        if _OUR_SUMMARY.match(line.text):
            notices.append(f"the table ends above line {line.number}; the algorithm named there is not read")
            break
        if line.follows_blank:
            breaks.gaps.append(line.number)
        is_prose = delimiter == "|" and "|" not in line.text and not looks_numeric(line.text.split()[0])
        # A row may begin with a label such as "run 1".
        if is_heading(line) and (
            line.is_comment or len(re.findall(r"[0-9]+", line.text)) < min(2, len(used))
        ):
            breaks.headings.append(line.number)
            body.remarks.append(line)
            continue
        if is_prose:
            breaks.comments.append(line.number)
            body.remarks.append(line)
            continue
        try:
            text = line.text.replace('"', "") if line.is_comment else line.text
            whole = cells_of(text + "\n", delimiter, _rest(lines))
        except csv.Error as error:
            raise InputError(f"{place}: {error}") from None
        cells = _without_remark(whole, max(used, default=len(names)))
        if cells != whole and not line.is_comment:
            body.remarks.append(Line(line.number, line.text.partition("#")[2]))
        if line.is_comment:
            if header.line.is_comment and _names_another_order(line, names, renaming):
                raise InputError(f"{place}: a second table begins, with its columns in another order")
            if 0 not in used and len(cells) >= len(names) and has_numbers_at(cells, used):
                doubt = "may begin a comment or label a request; remove the mark or the row"
                raise InputError(f"{place}: {quoted(cells[0])} {doubt}")
            if line.text == header.line.text:
                breaks.headers.append(line.number)
            else:
                breaks.comments.append(line.number)
                body.remarks.append(line)
        elif cells == names or (any(names) and line.text == header.line.text):
            if len(records) < 2 and not any(looks_numeric(cell) for row in records for cell in row.cells):
                records.clear()  # a long table in LaTeX has its head twice
            elif delimiter == "|":
                raise InputError(f"{place}: a second table begins; keep one, or join them with a case column")
            else:
                breaks.headers.append(line.number)
        elif not cells:
            breaks.gaps.append(line.number)
        elif records and not any(map(looks_numeric, cells)) and len(fields_named(cells, renaming)) > 1:
            raise InputError(f"{place}: a second table begins, with another header; give both the same one")
        else:
            records.append(Split(line, delimiter, cells))
            limits.check_table_size(place, len(records), cell_count := cell_count + len(cells))
    return body


def _beside_the_table(
    header: Split, names: Sequence[str], records: list[Split], renaming: Renaming, notices: list[str]
) -> list[Line]:
    """Cells of the header's line with nothing below them, and cells past an empty one behind a row."""
    filled = {at for record in records for at, cell in enumerate(record.cells) if cell}
    used, width = field_places(names, renaming), len(names)
    asides = [(header.line, [name for at, name in enumerate(names) if at not in filled and at not in used])]
    for at, record in enumerate(records):
        if record.cells[width : width + 1] == [""]:
            asides.append((record.line, record.cells[width:]))
            records[at] = record._replace(cells=record.cells[:width])
    records[:] = [record for record in records if any(record.cells)]
    remarks = [Line(line.number, ", ".join(filter(None, cells))) for line, cells in asides]
    remarks = [line for line in remarks if line.text and not REMARK.fullmatch(plain_name(line.text))]
    if shown := [f"line {line.number} ({quoted(line.text)})" for line in remarks]:
        notices.append(f"cells beside the table are not read: {listed(shown)}")
    return remarks


def _names_another_order(line: Line, names: Sequence[str], renaming: Renaming) -> bool:
    own = [role_of(name, renaming) for name in names]
    others = ([role_of(cell, renaming) for cell in split.cells] for split in splits_of(line, renaming))
    return any(roles != own and len(roles) == len(own) and set(roles) == set(own) for roles in others)


def _rest(lines: Iterator[Line]) -> Iterator[str]:
    for line in lines:
        yield line.text + "\n"
    raise csv.Error("a quotation mark is never closed")


def _without_remark(cells: list[str], last_used: int) -> list[str]:
    for place in range(last_used, len(cells)):
        kept, mark, _ = f" {cells[place]}".partition(" #")
        if mark and (kept or place > last_used):
            return [*cells[:place], *filter(None, [kept.strip()])]
    return cells


def _all_names(header: Split, records: list[Split], renaming: Renaming, notices: list[str]) -> list[str]:
    """A name for each column. pandas and R leave the row labels without one, or name them a line lower."""
    names, first, is_spaced = header.cells, records[0].cells, header.delimiter == " "
    if len(records) > 1 and not any(map(looks_numeric, first)):
        whole = first + (names if is_spaced else names[len(first) :])
        if len(whole) == len(records[1].cells) and (is_spaced or not any(names[: len(first)])):
            del records[0]
            return whole
    fields = fields_named(names, renaming)
    others = [
        cells for _, _, cells in splits_of(header.line, renaming) if fields_named(cells, renaming) == fields
    ]
    widths = {len(record.cells) for record in records}
    labels = [record.cells[0] for record in records]
    counts = header.delimiter in " \t" and labels[0] in ("0", "1")
    counts = counts and labels == [str(int(labels[0]) + at) for at in range(len(labels))]
    # Labels that merely count may be positions, so they are the last resort.
    for is_labelled in (
        counts if header.line.is_comment else _is_set_apart(header, records),
        counts and labels[1:],
    ):
        for cells in [names, *others]:
            if widths == {len(cells)}:
                return cells
            if widths == {len(cells) + 1} and is_labelled:
                notices.append(
                    "its first column is read as row labels; printing may have rounded the numbers"
                )
                return ["", *cells]
    return names


def _is_set_apart(header: Split, records: Sequence[Split]) -> bool:
    """Whether the first cell of each row begins left of the header, or has quotes that its numbers lack."""
    indent = len(header.line.text) - len(header.line.text.lstrip())
    if indent and header.delimiter == " ":
        return all(record.line.text[:indent].strip() for record in records)
    is_quoted = header.line.text.startswith('"')
    return is_quoted and all(re.match(r'"[^"]*".*[^"]$', record.line.text) for record in records)


def _doubts_about_first_row(records: Sequence[Split], renaming: Renaming, problem: AskProblem) -> list[str]:
    """Without a header, it may be no request."""
    cells, count = records[0].cells, str(len(records) - 1)
    is_short = len(records) > 1 and all(
        len(cells) < len(re.findall(r"[^\s,;|]+", row.line.text)) for row in records[1:]
    )
    may_count = (len(records) > 2 or is_short) and count in cells and all(map(str.isdigit, cells))
    counts = may_count and (is_short or (cells[0] == count and not renaming))
    if counts or (cells == ["0", "1", "2"] and len(records) > 1 and not renaming):
        other = f"count the {count} rows below it" if counts else "number the columns, as pandas does"
        raise InputError(
            f"may be a request, or {other}; remove it if it is no request, "
            f"and begin with {wanted_header(problem())}"
        )
    doubt = f"is read as a request, although its {count} may count the rows below it"
    return [f"line {records[0].line.number} {doubt}"] if may_count else []


def _rows(name: str, records: Sequence[Split], width: int) -> list[Row]:
    rows = []
    ends_in_numbers = any(len(each.cells) == width and looks_numeric(each.cells[-1]) for each in records)
    for line, delimiter, cells in records:
        place = f"{name}, line {line.number}"
        if delimiter == " " and len(cells) > width == len(aligned_cells(line.text)):
            cells = aligned_cells(line.text)
        # Between spaces, nothing shows which cell of a short row is the empty one.
        has_gap = delimiter == " " and len(cells) < width and ends_in_numbers and not is_total(cells[0])
        if len(cells) > width or has_gap:
            hint = "; a number with a comma in it needs quotes" if delimiter == "," else ""
            raise InputError(f"{place}: has {len(cells)} cells, but the table has {width} columns{hint}")
        rows.append(Row(place, cells + [ABSENT] * (width - len(cells))))
    return rows
