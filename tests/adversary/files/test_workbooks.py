import datetime
import io
import tracemalloc
import zipfile

import openpyxl
import pytest

from adversary.files.reading import read_instances
from solvers.errors import InputError
from solvers.instance import make_instance

HEADER = ["position", "release", "weight"]
SHEET = "xl/worksheets/sheet1.xml"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return io.BytesIO(file.getvalue())


def edited(old, new):
    with zipfile.ZipFile(workbook(a=[HEADER, [1, 0, 1], [2, 0, 1]])) as book:
        assert old in book.read(SHEET)
        with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
            for name in book.namelist():
                copy.writestr(name, book.read(name).replace(old, new) if name == SHEET else book.read(name))
    return io.BytesIO(file.getvalue())


def test_each_sheet_with_a_table_is_a_case():
    first = [["A title"], [], [None, *HEADER], [None, 1.234, "1,5", "1/3"]]
    file = read_instances(workbook(about=[["Nothing here"]], first=first, second=[[2, 0, 1]]))
    assert file.instances == (
        read_instances([(1.234, 1.5, "1/3")]).instances[0],
        make_instance([(2, 0, 1)]),
    )
    assert "'about' holds no table" in file.notices[0]


def test_a_wrong_dimension_loses_no_row():
    assert len(read_instances(edited(b"A1:C3", b"A1:C2")).instances[0]) == 2


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["=1+1", "=0", "=1"], "line 3: position '=1\\+1' is not a number"),
        ([datetime.date(2024, 1, 2), 0, 1], "line 3: position '2024-01-02"),
        ([1, None, 1], "line 3: the release is empty"),
        (["#N/A", 0, 1], "line 3: position '#N/A'"),
    ],
)
def test_a_bad_cell_is_named_by_sheet_and_row(row, message):
    with pytest.raises(InputError, match=f"sheet 'a', {message}"):
        read_instances(workbook(a=[HEADER, [1, 0, 1], row]))


@pytest.mark.parametrize(
    ("piece", "times", "message"),
    [(b" ", 2**26, "unpacks to more"), (b"<row></row>", 60_000, "more rows"), (b"<a/>", 10**6, "more rows")],
)
def test_a_small_archive_of_much_is_refused_in_little_memory(piece, times, message):
    file = edited(b"</sheetData>", piece * times + b"</sheetData>")
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            read_instances(file)
        assert tracemalloc.get_traced_memory()[1] < 60 * 2**20
    finally:
        tracemalloc.stop()
