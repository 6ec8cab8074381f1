"""The same instance, as each program and each kind of object holds it."""

import csv
import io
import json
from collections import namedtuple
from dataclasses import make_dataclass

import numpy as np
import pandas as pd
import pytest

from adversary import evaluate
from adversary.files.reading import read_instances
from solvers.errors import InputError
from solvers.instance import make_instance
from tests.support.instance_files import DATA

ROWS = [(1, 0, 2), (-2.5, 1, 3), (4, 6, 0.5)]
EXPECTED = (make_instance(ROWS),)
# In another order than the assumed one, so that ignoring the names shows.
NAMES = ["release", "weight", "position"]
FRAME = pd.DataFrame(ROWS, columns=["position", "release", "weight"])[NAMES]
TURNED = FRAME.to_numpy()
STRUCTURED = FRAME.to_records(index=False)
FRAMES = {
    "plain": FRAME,
    "labelled": FRAME.set_axis(["a", "b", "c"]),
    "shuffled index": FRAME.set_axis([7, 2, 5]),
    "named index": FRAME.rename_axis("id"),
    "field as index": FRAME.set_index("release"),
    "short names": FRAME.set_axis(["t", "w", "x"], axis=1),
    "two words": FRAME.set_axis(["ready time", "Weight (kg)", "location"], axis=1),
    "notes": FRAME.assign(note=["near", "left", "far"]),
    "totals": pd.concat([FRAME, FRAME.sum().to_frame("Total").T]),
}


def to_excel(frame, **options):
    frame.to_excel(book := io.BytesIO(), **options)
    return io.BytesIO(book.getvalue())


def savetxt(array, **options):
    np.savetxt(text := io.StringIO(), array, **options)
    return text.getvalue()


def read(source, columns=None):
    return read_instances(io.StringIO(source) if isinstance(source, str) else source, columns)


WRITERS = {
    "itself": lambda frame: frame,
    "print": str,
    "to_csv": lambda frame: frame.to_csv(),
    "to_csv, European": lambda frame: frame.to_csv(sep=";", decimal=","),
    "to_csv, tabs": lambda frame: frame.to_csv(sep="\t"),
    "to_csv, bars": lambda frame: frame.to_csv(sep="|"),
    "to_csv, spaces": lambda frame: frame.to_csv(sep=" "),
    "to_csv, twice": lambda frame: pd.read_csv(io.StringIO(frame.to_csv())).to_csv(),
    "to_latex": lambda frame: frame.to_latex(caption="Position & weight", label="t:a"),
    "longtable": lambda frame: frame.to_latex(longtable=True, bold_rows=True),
    "to_excel": lambda frame: to_excel(frame, startrow=2),
    "to_json, table": lambda frame: frame.to_json(orient="table"),
    "to_records": lambda frame: frame.to_records(),
    **{
        f"to_markdown, {style}": lambda frame, style=style: frame.to_markdown(tablefmt=style)
        for style in (
            "pipe",
            "grid",
            "orgtbl",
            "rst",
            "simple",
            "psql",
            "presto",
            "fancy_grid",
            "latex_booktabs",
        )
    },
}


@pytest.mark.parametrize("writer", WRITERS)
def test_what_pandas_writes(writer):
    for kind, frame in FRAMES.items():
        assert read(WRITERS[writer](frame)).instances == EXPECTED, kind


SAME = {
    **{f"to_json, {way}": FRAME.to_json(orient=way) for way in ("split", "records", "index", "columns")},
    **{f"totals, {way}": FRAMES["totals"].to_json(orient=way) for way in ("split", "index", "columns")},
    **{
        f"to_dict, {way}": FRAME.to_dict(way) for way in ("dict", "list", "series", "split", "tight", "index")
    },
    "to_json, values": pd.DataFrame(ROWS).to_json(orient="values"),
    "to_dict, tight, a field as index": FRAMES["field as index"].to_dict("tight"),
    "columns beside remarks": {"about": {"author": "me"}, **FRAME.to_dict("list")},
    "JSON Lines": FRAME.to_json(orient="records", lines=True),
    "columns beside an algorithm": json.dumps({"algorithm": "zigzag", **FRAME.to_dict("list")}),
    "columns as requests": json.dumps({"requests": FRAME.to_dict("list"), "start": 0, "speed": 1.0}),
    "to_string": FRAMES["two words"].to_string(index=False),
    "unnamed DataFrame": pd.DataFrame(ROWS),
    "unnamed, printed": str(pd.DataFrame(ROWS)),
    "unnamed, to_csv": pd.DataFrame(ROWS).to_csv(),
    "itertuples": list(FRAME.itertuples()),
    "Series": [row for _, row in FRAME.iterrows()],
    "named tuples": [namedtuple("Job", NAMES)(*row) for row in TURNED],
    "dataclasses": [make_dataclass("Job", NAMES)(*row) for row in TURNED],
    "csv.reader": list(csv.reader(FRAME.to_csv(index=False).splitlines())),
    "csv.DictReader": list(csv.DictReader(FRAME.to_csv().splitlines())),
    "keys spelt differently": [{"p": 1, "a": 0, "w": 2}, {"Position": -2.5, "t": 1, "W": 3}, ROWS[2]],
    "structured array": STRUCTURED,
    "structured array, repr": repr(np.array(STRUCTURED.tolist(), STRUCTURED.dtype.descr)),
    "array, printed": str(np.array(ROWS)),
    "array, repr": repr(np.array(ROWS, dtype=np.float32)),
    "list, printed": str(ROWS),
    "dicts, printed": str(FRAME.to_dict("records")),
    "savetxt": savetxt(ROWS),
    **{
        f"savetxt, {header!r} over {delimiter!r}": savetxt(TURNED, header=header, delimiter=delimiter)
        for header in (
            "t w x",
            "t,w,x",
            "t\tw\tx",
            "Run 7\nrelease time, weight, position",
            "columns: t [s] w x [m]",
        )
        for delimiter in " ,\t"
    },
    "R write.csv": '"","t","w","x"\n"1",0,2,1\n"2",1,3,-2.5\n"3",6,0.5,4\n',
    "R write.csv2": '"";"t";"w";"x"\n"1";0;2;1\n"2";1;3;-2,5\n"3";6;0,5;4\n',
    "R write.table": '"t" "w" "x"\n"7" 0 2 1\n"2" 1 3 -2.5\n"5" 6 0.5 4\n',
    "R write.table, commas": '"t","w","x"\n"1",0,2,1\n"2",1,3,-2.5\n"3",6,0.5,4\n',
    "R write.table, no quotes": "release.time w x\n1 0 2 1\n2 1 3 -2.5\n3 6 0.5 4\n",
    "single letters": "x w t\n1 2 0\n-2.5 3 1\n4 0.5 6",
    "R print": "  t   w    x\n1 0 2.0  1.0\n2 1 3.0 -2.5\n3 6 0.5  4.0\n",
    "R matrix": "     [,1] [,2] [,3]\n[1,]  1.0    0  2.0\n[2,] -2.5    1  3.0\n[3,]  4.0    6  0.5\n",
    "R named matrix": "     t   w    x\n[1,] 0 2.0  1.0\n[2,] 1 3.0 -2.5\n[3,] 6 0.5  4.0\n",
    "tibble": "# A tibble: 3 × 3\n      t     w     x\n  <dbl> <dbl> <dbl>\n"
    "1     0   2     1  \n2     1   3    -2.5\n3     6   0.5   4  \n",
    "polars": "shape: (3, 3)\n┌─────┬─────┬──────┐\n│ t   ┆ w   ┆ x    │\n│ --- ┆ --- ┆ ---  │\n"
    "│ i64 ┆ f64 ┆ f64  │\n"
    "╞═════╪═════╪══════╡\n│ 0 ┆ 2.0 ┆ 1.0 │\n│ 1 ┆ 3.0 ┆ -2.5 │\n│ 6 ┆ 0.5 ┆ 4.0 │\n└──┴──┘",
    "Markdown in prose": "# Notes\n\nThe position and the weight of a request:\n\n"
    "| # | **t** | `w` | $x_j$ |\n|:-:|-|-|-|\n| 1 | 0 | **2** | 1 |\n"
    "| 2 | 1 | 3 | $-5/2$ |\n| 3 | 6 | .5 | 4 |\n"
    "| **Total** | | 5.5 | |\n\nIt is bad.\n",
    "Markdown without borders": "t | w | x\n--|--|--\n0 | 2 | 1\n1 | 3 | -2.5\n6 | 0.5 | 4\n",
    "LaTeX by hand": r"""\begin{table}[h]\centering
\begin{tabular}{@{}|c|r|r|p{2cm}|@{}} \hline
  $j$ & \textbf{Release} $r_j$ & \multicolumn{1}{c}{$w_j$} & $p_j$ \\ \cmidrule(lr){2-4}
  1 & 0 & $\sqrt{4}$ & \phantom{-}1 \\[2pt] % near
% 9 & 9 & 9 & 9 \\
  2 & 1 & 3 & $-\frac{5}{2}$ \\ 3 & 6 & $5 \times 10^{-1}$ & \num{4}
\end{tabular}
\caption{A case}\end{table}""",
    "a sum without a label": "id,x,t,w\n1,1,0,2\n2,-2.5,1,3\n3,4,6,0.5\n,2.5,7,5.5\n",
    "a sum in Polish": "id,x,t,w\n1,1,0,2\n2,-2.5,1,3\n3,4,6,0.5\nRazem,2.5,7,5.5\n",
    "a total in the first field": "x,t,w\n1,0,2\n-2.5,1,3\n4,6,0.5\nTotal:,,5.5\nmean,2.3,1.8\n",
    "a sum in floats": "id,x,t,w\nA,1,0,2\nB,-2.5,1,3\nC,4,6,0.5\nAll,2.5000000000000004,7,5.5\n",
    "a total within a case": "case,id,x,t,w\n1,1,1,0,2\n1,2,-2.5,1,3\n1,3,4,6,0.5\n1,Total (3),1,1,5.5\n",
    "a total on the right": "x,t,w,note\n1,0,2,total mess\n-2.5,1,3,\n4,6,0.5,\n,,5.5,total\n",
    "records under another key": {"name": "a", "jobs": FRAME.to_dict("records")},
    "people's names": "name,x,t,w\nAl,1,0,2\nMin,-2.5,1,3\nMax,4,6,0.5\n",
    "a plane that is a line": "x,y,t,w\n1,0,0,2\n-2.5,0.0,1,3\n4,0,6,0.5\n",
    "a loose name beside the real one": "time,position,release,weight\n9,1,0,2\n9,-2.5,1,3\n9,4,6,0.5\n",
}


@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_same_instance(form):
    assert read(SAME[form]).instances == EXPECTED


@pytest.mark.parametrize(
    ("name", "ratio"),
    [
        ("total_row.csv", 2.771389216),
        ("request_time.csv", 1.852179429),
        ("comment_header.txt", 3.141665222),
        *[(name, 1.870038823) for name in ("xtw.csv", "two_word_header.txt", "columns.json", "sheet.xlsx")],
        *[(name, 1.870038823) for name in ("table.md", "table.tex")],
    ],
)
def test_ratios_from_an_independent_reference(name, ratio):
    result = evaluate(DATA / "tables" / name)
    assert result.ratio == pytest.approx(ratio, abs=1e-9)
    assert any("line 4 is skipped as a row of totals" in text for text in result.notices) == ("total" in name)


def test_the_field_names_of_an_array_count():
    text = io.StringIO("release,position,weight\n0,1,2\n1,2.5,3\n6,4,0.5\n")
    assert evaluate(np.genfromtxt(text, delimiter=",", names=True)).ratio == pytest.approx(
        3.141665222, abs=1e-9
    )


def test_a_case_column_divides_every_source():
    frame = FRAME.assign(case=[1, 1, 2])
    sources = [
        frame,
        frame.set_index("case"),
        frame.to_records(),
        frame.to_json(),
        str(frame),
        to_excel(frame),
    ]
    for source in sources:
        assert read(source).instances == (EXPECTED[0][:2], EXPECTED[0][2:])


def test_a_float32_stands_for_what_it_prints_as():
    assert read(pd.DataFrame({"x": np.float32([0.1]), "t": 0, "w": 1})).instances == (
        make_instance([(0.1, 0, 1)]),
    )


@pytest.mark.parametrize("colour", [False, True])
def test_our_own_table_is_read_back(cli, monkeypatch, colour):
    if colour:
        monkeypatch.setenv("FORCE_COLOR", "1")
    printed = cli("evaluate", str(DATA / "tables" / "xtw.csv")).out
    assert ("\x1b[" in printed, read(printed).instances) == (colour, EXPECTED)


def test_our_own_table_of_rides_is_read_back(cli, tmp_path):
    (tmp_path / "a.csv").write_text("from,to,t\n1,3,0\n2,-1,5\n")
    printed = cli("evaluate", str(tmp_path / "a.csv"), "--algorithm", "ignore")
    assert (read(printed.out).instances, printed.err) == ((make_instance([(1, 0, 1, 3), (2, 5, 1, -1)]),), "")


def test_a_result_is_a_source():
    result = evaluate([("1/3", 0, 1)], beta=0.9)
    for source in (result, result.exact):
        (case,) = read(source).cases
        assert (case.instance, case.ran) == (result.exact.instance, result.exact.algorithm)


LONG = pd.DataFrame({"position": range(99), "release": 0, "weight": 1})
REFUSED = [
    (DATA / "tables" / "count_line.txt", "line 1: may be a request, or count the 3 rows"),
    (DATA / "tables" / "start_ignored.json", "'start', 'speed' would change the problem"),
    ("3\n1 0 2\n2 0 1\n5 0 1", "line 1: may be a request, or count"),
    (pd.DataFrame(ROWS).to_csv(index=False), "line 1: may be a request, or number the columns"),
    ({"requests": ROWS, "server": {"initialPosition": 2}}, "'initialPosition' would change"),
    ({"start": 5, **FRAME.to_dict("list")}, "'start' would change"),
    ({"requests": ROWS, "capacity": 2}, '"problem": {'),
    ({"requests": ROWS, "problem": {"speed": 2}}, "no choice 'speed'"),
    ({"requests": [{"x": 1}], "weights": [2]}, "'weights' must stand in each"),
    ("# speed: 2\nx,t,w\n1,0,1", "line 1: 'speed' would change"),
    ("x,y,t,w\n1,2,0,1", "with the column 'y' the table is about the plane"),
    ("x,t,w,due date\n1,0,1,9", "--columns 'ignore=due date'"),
    ("x,t,time,w\n1,0,2,1", "duplicate columns: 't', 'time'"),
    ("x,called,w\n1,10:30,1", "--columns release=called"),
    (
        pd.DataFrame({"id": [1], "x": 1, "when": 2, "mass": 3}),
        "the release or the weight, while numbers stand in",
    ),
    (savetxt(ROWS, header="when where mass"), "columns 'when', 'where', 'mass'"),
    (savetxt(ROWS, header="each row has a release, a weight and a position"), "line 1: expected a header"),
    (savetxt(np.ones((2, 4))), "expected a header"),
    ("x t w id\n1 0 2 7\n3 4 8", "line 3: has 3 cells"),
    ("x t w\n5 0 2 7\n3 1 4 8", "line 2: has 4 cells"),
    (pd.DataFrame(ROWS).to_json(), "which keys number the rows"),
    ("# x t w\n5 0 2 7\n3 1 4 8", "line 2: has 4 cells"),
    ("x,t,cost\n1,0,3", "--columns weight=cost"),
    ("# x t w\n1 0 2\n# t x w\n0 5 1", "line 3: a second table begins"),
    ("# when, where, mass\n# seed 3\n0 5 2", "line 1: no column gives"),
    ({"x": [1, 2], "t": 5}, "'t' must stand in each"),
    (pd.concat([FRAME, FRAME], keys=["a", "b"]), "name it case"),
    ({"x": [1, 2], "t": [0]}, "'x' has 2 values, but 't' has 1"),
    (FRAME.assign(weight=[1, None, 1]), "request 2: weight 'nan' is not a finite"),
    (FRAME.assign(case=[1, None, 1]), "request 2: the case is empty"),
    (FRAME.assign(release=pd.to_timedelta([0, 1, 2], unit="s")), "request 1: release"),
    ([{1, 0, 2}], "request 1: must be like"),
    (iter(lambda: (1, 0, 1), None), "more than 50,000 requests"),
    (str(LONG), "parts left out"),
    (str(np.ones((999, 3))), "parts left out"),
    ("# A tibble: 11 × 1\n      x\n  <dbl>\n1     5\n# ℹ 10 more rows", "parts left out"),
    ("x & t \\\\\n1 & 0 \\\\\n\\vdots \\\\\n9 & 0", "line 3: the table was printed with parts left out"),
    (FRAME.to_markdown() + "\n\nAnd:\n\n" + FRAME.to_markdown(), "line 9: a second table"),
    ("NAME : a3\nTYPE : TSP\nNODE_COORD_SECTION\n1 2 3\n2 4 5\nEOF", "a TSPLIB file is about the plane"),
    ("C1\nCUST NO.  XCOORD.   YCOORD.  DEMAND  READY TIME\n0 4 5 0 0", "a Solomon file is about the plane"),
]


@pytest.mark.parametrize(("source", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_nothing_is_dropped_or_guessed(source, message):
    with pytest.raises(InputError) as refusal:
        read(source)
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("x,t,w,fare\n1,0,1,5", "ignored, although they hold numbers: 'fare'"),
        (
            '{"requests": [{"x": 1, "t": 0, "w": 1}], "fare": 5}',
            "ignored, although they hold numbers: 'fare'",
        ),
        ("x,t,w\n1,1,1\n1,1,1\n2,2,2", "line 4 is read as a request, but is the sum"),
        ("id,x,t,w\n1,1,0,2\n2,3,1,3\n,2,0.5,2.5", "line 4 is read as a request, but is labelled unlike"),
        ("5 2 1\n1 0 1\n2 0 1", "line 1 is read as a request, although its 2 may count"),
    ],
)
def test_doubts_are_said_aloud(text, notice):
    assert any(notice in each for each in read(text).notices)


def test_columns_says_which_is_which():
    frame = FRAME.set_axis(["when called", "x", "km"], axis=1).assign(y=5)
    for source in (frame, frame.to_csv(), str(frame), frame.to_json(), frame.to_markdown(), to_excel(frame)):
        assert read(source, "position=km, release=When called,weight=x,ignore=y").instances == EXPECTED
    for source in (TURNED, savetxt(TURNED), savetxt(TURNED, header="a b c")):
        assert read(source, {"position": 3, "release": 1, "weight": 2}).instances == EXPECTED


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ("x=position", "the roles are position"),
        ("position=km", "no column is named 'km'; the columns are 'release'"),
        ("position=1,position=2", "given twice"),
        ("position=1,weight=release", "one column two roles"),
    ],
)
def test_bad_columns(columns, message):
    with pytest.raises(InputError, match=message):
        read(FRAME, columns)
