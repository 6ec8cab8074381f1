import io
import tracemalloc
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adversary.files.contents import RecordedAlgorithm
from adversary.files.reading import read_instances
from solvers.errors import InputError
from solvers.instance import make_instance
from solvers.problem import DEFAULT_PROBLEM, Problem

REQUEST = '{"position": -1.5, "release": 0, "weight": 2}'
EXPECTED = (make_instance([(-1.5, 0, 2)]),)


def read(data):
    with pytest.MonkeyPatch.context() as patch:
        stream = io.BytesIO(data if isinstance(data, bytes) else data.encode())
        patch.setattr("sys.stdin", io.TextIOWrapper(stream))
        return read_instances("-")


@pytest.mark.parametrize(
    "text",
    [
        f'{{"format": 1, "requests": [{REQUEST}], "note": "// kept,]"}}',
        f"[{REQUEST}]",
        f'// typed\n{{"Requests": [ /* one */ {REQUEST},\n],}}',
        f'{{"cases": [{{"requests": [{REQUEST}]}}]}}',
        "[[−1.5, 0, 2]]",
        '[{"W": "2", "p": "-3/2", "a": 0e0, "id": null}]',
        f"[{REQUEST}]".encode("utf-16"),
        "[draft]\nposition,release,weight\n-1.5,0,2",
    ],
)
def test_every_form_gives_the_clean_result(text):
    assert read(text).instances == EXPECTED


def test_digits_beyond_a_float_are_kept():
    assert read("[[1.00000000000000000000000001, 0, 1]]").instances[0][0].position == 1 + Fraction(1, 10**26)


def test_the_recorded_algorithm():
    assert read(f"[{REQUEST}]").algorithm is None
    for keys in ('"beta": 0.9', '"algorithm": " Reroute", "parameters": {"beta": "9/10"}'):
        file = read(f'{{{keys}, "requests": [{REQUEST}]}}')
        assert file.algorithm == RecordedAlgorithm("reroute", {"beta": Fraction(9, 10)})


@pytest.mark.parametrize(
    ("keys", "problem"),
    [
        ('"algorithm": "zigzag"', None),
        ('"algorithm": "zigzag", "format": 1', DEFAULT_PROBLEM),
        ('"problem": "makespan"', Problem("makespan")),
        ('"format": 2, "problem": {"capacity": 2, "half_line": true}', Problem(capacity=2, half_line=True)),
        ('"problem": {"capacity": "inf"}', Problem(capacity="inf")),
    ],
)
def test_the_recorded_problem(keys, problem):
    assert read(f'{{{keys}, "requests": [{REQUEST}]}}').algorithm.problem == problem


@pytest.mark.parametrize(
    "text",
    [
        "destination,position,release\n3,1,2",
        "from to t\n1 3 2",
        '[{"src": 1, "dst": 3, "r": 2}]',
        "[[1,2,1,3]]",
    ],
)
def test_a_destination_makes_rides(text):
    assert read(text).instances == (make_instance([(1, 2, 1, 3)]),)


def test_weights_are_not_missed_where_they_play_no_part():
    file = read("x,t\n1,0")
    assert len(file.notices_under(DEFAULT_PROBLEM)) == 1
    assert file.notices_under(Problem("makespan")) == file.notices_under(Problem(unit_weights=True)) == ()
    assert read('{"problem": "makespan", "requests": [{"x": 1, "t": 0}]}').notices == ()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (
            f'[{REQUEST},\n\n{{"p": NaN, "a": 0, "w": 1}}]',
            "line 3: request 2: position 'NaN' is not a finite",
        ),
        (f'[{REQUEST},\n{{"p": 1, "a": 0}}]', "line 2: request 2: has no weight"),
        ('[{"p": true}]', "position must be a number, but is true"),
        ('[{"p": null}]', "position must be a number, but is null"),
        ('[{"p": "1,234"}]', "ambiguous"),
        ('[{"p": 1, "p": 2}]', "duplicate key 'p'"),
        ('[{"p": 1, "a": 0, "wieght": 2}]', "--columns weight=wieght"),
        ("[[1, 0]]", "has 2 values"),
        ("[1, 0, 1]", "request 1: must be like"),
        ("[]", "at least one request"),
        ("{}", 'the key "requests"'),
        (f'{{"algoritm": "zigzag", "requests": [{REQUEST}]}}', 'did you mean "algorithm"'),
        (f'{{"algorithm": 3, "requests": [{REQUEST}]}}', "line of text"),
        ('{"format": 4, "request_table": 0}', "format 4 is newer"),
        (f"[{REQUEST}\n{REQUEST}]", "line 2: bad JSON"),
        (b"", "is empty"),
        (b"PK\3\4", "save the sheet as CSV"),
        (b"SQLite format 3\0", "is a database"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        ("[" * 100_000, "nested deeper"),
        ("[[1e999999999, 0, 1]]", "out of range"),
        ("[" + "[1,0,1]," * 20_001 + "]", "more than 20,000 requests"),
        ("p\n" + "1\n" * 20_001, "more than 20,000 requests"),
        ("," * 2_000_000, "lines, delimiters and brackets"),
        ("[" + "[]," * 100_000 + "]", "more objects and lists"),
        ("{" + "".join(f'"k{k}": 0,' for k in range(201)) + "}", "more keys"),
        ("[" + '{"requests": [[1,0,1]]},' * 1001 + "]", "more than 1,000 cases"),
        ("p\n" + " " * 20_001 + "1", "line 2: is longer"),
        ("p\n" + "".join(f"1/{10**50 + k}\n" for k in range(20)), "common denominator"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_refusals(data, message):
    with pytest.raises(InputError, match=r"^standard input") as refusal:
        read(data)
    assert message in str(refusal.value)


def test_a_gigabyte_is_refused_in_little_memory(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(2**30)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="larger than the limit"):
            read_instances(tmp_path / "big.csv")
        assert tracemalloc.get_traced_memory()[1] < 40 * 2**20
    finally:
        tracemalloc.stop()


PIECES = [
    *'{}[]():,;|&\t\n "#-.012',
    "\\\\",
    "Total",
    '"data"',
    '"columns"',
    '"problem"',
    '"requests"',
    '"cases"',
    '"p"',
    "position",
    "weight",
    "case",
    "null",
    "[[1,0,1]]",
]


@given(st.lists(st.sampled_from(PIECES), max_size=20).map("".join) | st.binary(max_size=30))
def test_anything_is_refused_or_read_as_valid_instances(data):
    instances = ()
    with suppress(InputError):
        instances = read(data).instances
    assert all(make_instance(instance) == instance for instance in instances)


@pytest.mark.parametrize(
    "rows",
    [
        [(-1.5, 0, 2)],
        np.array([[-1.5, 0, 2]]),
        [("-3/2", 0, Fraction(2))],
        [{"p": -1.5, "a": 0, "w": 2}],
        EXPECTED[0],
    ],
)
def test_rows_from_python(rows):
    file = read_instances(rows)
    assert (file.instances, file.notices) == (EXPECTED, ())
