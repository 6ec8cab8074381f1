"""Rides as people write them: each file is read rightly, or says what it leaves out, or is refused."""

import io
import json
import re
import shlex
from fractions import Fraction
from itertools import permutations

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font

from adversary.commands.posing import pose, read_for
from solvers.errors import InputError
from solvers.evaluation import evaluate
from solvers.instance import make_instance
from tests.support.instance_files import DATA

FILES = DATA / "tables" / "rides"
ROWS = [(2, 5, 0), (7, 1, 3), (4, 9, 6)]
RIDES = make_instance([(source, release, 1, sink) for source, sink, release in ROWS])
HEADER, BODY = "from,to,time\n", "2,5,0\n7,1,3\n4,9,6\n"
OTHER = "1,2,3\n3,4,5\n"


def read(source, columns=None, algorithm="ignore", **choices):
    """The instances and, as one text, the notices of the first."""
    source = io.StringIO(source) if isinstance(source, str) else source
    file = read_for(source, columns, algorithm, choices)
    posed = [pose(file, case, algorithm, None, choices) for case in file.cases]
    return [each.instance for each in posed], "\n".join(posed[0].notices)


def refusal(*arguments, **keywords):
    with pytest.raises(InputError) as refused:
        read(*arguments, **keywords)
    return str(refused.value)


def with_column(header, *cells):
    rows = (f"{row},{cell}" for row, cell in zip(BODY.split(), cells, strict=True))
    return "\n".join([header, *rows])


def workbook(change, rows=(("from", "to", "time"), *ROWS)):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(file := io.BytesIO())
    return io.BytesIO(file.getvalue())


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("source_sink_release.csv", None),
        ("a_b_r.csv", None),
        ("from_floor_to_floor_time.csv", None),
        ("call_log.csv", "release=2,position=3,destination=4"),
        ("call_log.csv", "time=2,source=3,sink=4"),
        ("merged.xlsx", None),
        ("twoblocks.csv", None),
    ],
)
def test_the_ratio_of_ignore(name, columns):
    file = read_for(FILES / name, columns, "ignore")
    instance, algorithm, _ = pose(file, file.case(1), "ignore")
    assert (instance, evaluate(instance, algorithm).ratio) == (RIDES, Fraction(7, 5))


@pytest.mark.parametrize(
    "header",
    [
        *["s,t,r", "a,b,t", "a_i,b_i,t_i", "s,d,r", "o,d,t", "p,d,r", "u,v,t", "x1,x2,t", "start,end,time"],
        *["origin,destination,request time", "pickup,drop-off,timestamp", "PU,dest,earliest pickup"],
        *["From floor,To floor,Call time", "floor,destination floor,time", "floor_from,floor_to,time_s"],
        *["arrival floor,destination floor,arrival time", "departure floor,arrival floor,time of call"],
        *["startFloor,endFloor,requestedAt", "entry level,exit level,t", "source_node,sink_node,release"],
        *["from_km,to_km,time in min", "boarding stop,alighting stop,booking time", "s,destination,a"],
    ],
)
def test_the_fields_names_in_every_order_and_form(header):
    names = header.split(",")
    for order in permutations(range(3)):
        table = [[row[at] for at in order] for row in (names, *ROWS)]
        forms = ["\n".join(mark.join(map(str, row)) for row in table) for mark in (",", "\t", "   ")]
        forms.append(json.dumps([dict(zip(table[0], row, strict=True)) for row in table[1:]]))
        for form in forms:
            assert read(form)[0] == [RIDES], form


@pytest.mark.parametrize("header", ["from floor to floor call time", "floor destination time", "# a b r"])
def test_names_between_single_spaces(header):
    assert read(f"{header}\n{BODY.replace(',', ' ')}")[0] == [RIDES]


def test_the_letters_of_rides_keep_their_meaning_among_visits():
    instances, notices = read("p,a,w,d,b,floor\n1,2,3,4,5,6", algorithm="reroute")
    assert instances == [make_instance([(1, 2, 3)])]
    assert "ignored, although they hold numbers: 'd', 'b', 'floor'" in notices
    assert "rides need a capacity" in refusal(FILES / "a_b_r.csv", algorithm="reroute")


@pytest.mark.parametrize(
    ("source", "columns", "words"),
    [
        (FILES / "units.csv", None, "'from (m)' is in m, but 'to (km)' in km"),
        (f"from_miles,to_km,t\n{BODY}", None, "is in mi, but 'to_km' in km"),
        (f"{HEADER}metres,km,s\n{BODY}", None, "is in m, but 'to (km)' in km"),
        (f"from [100 m],to [m],t\n{BODY}", None, "is in 100 m"),
        (f"from (s),to (s),time (min)\n{BODY}", None, "'time (min)' in min"),
        (f"q (m),z (ft),t\n{BODY}", "position=1,destination=2", "in ft"),
        ('[{"from (m)": 1, "to": 2}, {"from (km)": 1, "to": 2}]', None, "duplicate columns"),
        (FILES / "right.xlsx", None, "line 1: 'capacity' would change the problem"),
        (f"from,to,time,,speed: 2\n{BODY}", None, "line 1: 'speed' would change"),
        (f"{HEADER}2,5,0\n7,1,3,,capacity,2", None, "line 3: 'capacity' would change"),
        (f"{HEADER}{BODY}# capacity = 2 persons", None, "line 5: 'capacity' would change"),
        (f"{HEADER}2,5,0 # start floor: 3", None, "line 2: 'start floor' would change"),
        (f"# n=3, capacity=inf, speed=1\n{HEADER}{BODY}", None, "add --capacity inf"),
        (f"objective;makespan\n{HEADER}{BODY}", None, "add --objective makespan"),
        ('// capacity 2\n[{"from": 1, "to": 2}]', None, "line 1: 'capacity' would change"),
        (with_column("from,to,time,capacity", 2, "", ""), None, "add --capacity 2"),
        (with_column("from,to,time,passengers", 1, 2, 1), None, "several seats"),
        (with_column("from,to,time,latest pickup", 9, 9, 9), None, "another problem"),
        (with_column("pickup_x,dropoff_x,time,pickup_y", 1, 0, 0), None, "about the plane"),
        (with_column("from,to,call time,arrival time", 4, 8, 9), None, "duplicate columns"),
        (with_column("from,to,departure time,arrival time", 4, 8, 9), None, "duplicate columns"),
        (with_column("from_floor,to_floor,time,pickup", 4, 8, 9), None, "duplicate columns"),
        (f"from,to,ride time\n{BODY}", None, "ROLE is release or ignore"),
        (f"from (furlongs),to (km),t\n{BODY}", None, "is in 'furlongs'"),
        (f"from,to,time # capacity 2\n{BODY}", None, "line 1: 'capacity' would change"),
        (json.dumps(ROWS), None, "--columns position=N,release=N,destination=N"),
        ("3\n0 2 5\n3 7 1\n6 4 9", "release=1,position=2,destination=3", "count the 3 rows"),
        (f"{HEADER}{BODY}\nto,from,time\n{OTHER}", None, "line 6: a second table begins"),
        ("from,to,time\n2,G,0", None, "destination 'G' is not a number"),
        ("from,to,time\n2,5,08:30:00", None, "looks like a time of day"),
        (FILES / "formula.xlsx", None, "line 3: release '=C2+3' is not a number but a formula, and no value"),
        (FILES / "tod_head.txt", None, "which the release and which the destination"),
        (FILES / "tod_head.txt", "release=1,position=2,destination=3", "count the 3 rows"),
        (FILES / "call_log.csv", None, "--columns position=N,release=N,destination=N"),
        ("0 2 5\n3 7 1\n6 4 9", None, "--columns position=N,release=N,destination=N"),
        (f"x,y,t\n{BODY}", None, "--columns ROLE=y, where ROLE is destination or ignore"),
        (f"from,q,t\n{BODY}", None, "--columns ROLE=q, where ROLE is destination or ignore"),
        (f"s,t,q\n{BODY}", None, "position=NAME,destination=NAME"),
    ],
    ids=lambda value: repr(value)[-30:],
)
def test_a_refusal_names_the_cause_and_asks_for_no_weight(source, columns, words):
    assert words in (message := refusal(source, columns))
    assert "weight" not in message


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        (f"from,destinaton,when\n{BODY}", None),
        (f"q,to drop,t\n{BODY}", "position=q"),
        (with_column("from,to,called,waiting time", 4, 8, 9), None),
        (with_column("q,to,time,passengers", 1, 2, 1), "position=q"),
    ],
)
def test_following_the_advice_gives_the_rides(text, columns):
    flag = shlex.split(re.search("--columns .*", refusal(text, columns))[0])
    assert read(text, flag[1])[0] == [RIDES]


@pytest.mark.parametrize("name", ["q", "stop", "waiting time", "passengers"])
@pytest.mark.parametrize("algorithm", ["ignore", "reroute"])
def test_advice_guesses_no_role_for_a_name_that_suggests_none(name, algorithm):
    message = refusal(f"from,{name},t\n{BODY}", algorithm=algorithm)
    assert not re.search(f"(weight|destination)={name}", message)


def test_weights_are_demanded_only_where_they_count():
    fares, gaps = with_column("from,to,time,fare", 4, 8, 9), with_column("from,to,time,weight", 0, "", 1)
    for text, notice, fault in (
        (fares, "'fare'", "gives the weight"),
        (gaps, "are ignored", "has no weight"),
    ):
        instances, notices = read(text)
        assert (instances, notice in notices) == ([RIDES], True)
        assert fault in refusal(text, algorithm="interval", capacity=1)
    assert read(fares, algorithm="interval", capacity=1, unit_weights=True)[0] == [RIDES]
    assert "weights play no part" in read(fares, "weight=fare")[1]


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (f"a,b,r\n{BODY}", "'a', 'b' are read as position and destination"),
        (f"from (km),to [kilometres],time (min)\n{BODY}", "moves 1 km in 1 min"),
        (f"Floor,,Time\nfrom,to,\n{BODY}", "line 2 and the one above it are read as one header"),
        (with_column("from,to,time,direction", "up", "down", "up"), "ignored columns: 'direction'"),
        (f"from,to,time,,offset,2\n{BODY}", "beside the table are not read: line 1 ('offset, 2')"),
        (f"{HEADER}2,5,0,,is this right?\n7,1,3\n4,9,6", "beside the table are not read: line 2"),
        (f"{HEADER}{BODY},,,,checked", "beside the table are not read: line 5"),
        (f"# algorithm: replan\n{HEADER}{BODY}", "look like settings: line 1"),
        (f"{HEADER}{BODY}# theta = 2", "look like settings: line 5"),
        (f"The lift has two seats\n{HEADER}{BODY}", "look like settings: line 1"),
        (f"# objective: latency\n{HEADER}{BODY}", "names the objective latency"),
        (f"{HEADER}2,5,0\n\n7,1,3\n4,9,6", "goes on after the break above line 4"),
        (f"{HEADER}2,5,0\n# evening\n7,1,3\n{HEADER}4,9,6", "goes on after the break above line 4, 6"),
        (
            json.dumps({"from": [2, 7, 4], "to": [5, 1, 9], "t": [0, 3, 6], "unit": "km"}),
            "ignored keys: 'unit'",
        ),
        (json.dumps({"columns": ["from", "to", "t"], "data": ROWS, "stops": [1]}), "ignored keys: 'stops'"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_what_is_assumed_or_left_out_is_named(text, notice):
    instances, notices = read(text)
    assert instances == [RIDES]
    assert notice in notices


@pytest.mark.parametrize(
    "text",
    [
        f"# Three rides, logged on 2024-05-06 at 10:30\n\n{HEADER}\n{BODY}\n# the end\n",
        (HEADER + BODY).replace("\n", "\n\n"),
        with_column("from,to,time,passengers", 1, 1, 1),
        with_column("from,to,time,note", "first", "", "run 2"),
    ],
)
def test_what_means_nothing_gets_no_notice(text):
    assert read(text) == ([RIDES], "")


def test_a_setting_that_agrees_with_the_problem_is_read():
    assert read(FILES / "right.xlsx", capacity=2)[0] == [RIDES]
    assert read(f"capacity,1\n{HEADER}{BODY}") == ([RIDES], "")
    assert read({"capacity": 2, "from": [2, 7, 4], "to": [5, 1, 9], "t": [0, 3, 6]}, capacity=2)[0] == [RIDES]


@pytest.mark.parametrize("spelling", ["2.0", "2.00", "2e0", '"2"', '" 2.0"'])
def test_a_capacity_is_a_whole_number_however_it_is_written(spelling):
    text = '{"problem": {"capacity": %s}, "requests": [[1, 0, 1, 2]]}'
    assert read_for(io.StringIO(text % spelling), None, None).algorithm.problem.capacity == 2
    assert "whole number" in refusal(text % "2.5")


@pytest.mark.parametrize(
    "text",
    [
        FILES / "twoblocks.csv",
        f"{HEADER}{BODY}# Case B: a short one\n{OTHER}",
        f"Instance 1,,\n{HEADER}{BODY},,\nInstance 2,,\n{HEADER}{OTHER}",
        f"{HEADER}{BODY}\n{HEADER}{OTHER}",
        f"# morning\n{HEADER}{BODY}# evening\n{HEADER}{OTHER}",
        f"{HEADER}--- run 1 ---\n{BODY}--- run 2 ---\n{OTHER}".replace(",", " "),
        f"# {HEADER}{BODY}\n# {HEADER}{OTHER}",
    ],
)
def test_headed_blocks_are_instances(text):
    instances, notices = read(text)
    assert instances == [RIDES, make_instance([(1, 3, 1, 2), (3, 5, 1, 4)])]
    assert "read as 2 instances" in notices


def test_the_objective_in_any_letter_case():
    file = read_for({"problem": " Closed makespan", "requests": [(1, 0, 1)]}, None, None)
    assert file.algorithm.problem.objective == "closed-makespan"


def test_a_case_column_overrules_blocks():
    instances, notices = read("case,from,to,t\nrun 1,2,5,0\n\n# instance 2\nrun 1,7,1,3\nrun 1,4,9,6")
    assert (instances, notices) == ([RIDES], "")


def test_a_hidden_row_is_named():
    instances, notices = read(FILES / "hiddenrow.xlsx")
    assert (len(instances[0]), "row 4 is hidden, but is read" in notices) == (4, True)


@pytest.mark.parametrize(
    ("change", "notice"),
    [
        (lambda sheet: sheet.row_dimensions.group(2, 3, hidden=True), "row 2, 3 is hidden"),
        (lambda sheet: sheet.column_dimensions.group("B", "C", hidden=True), "column B to C is hidden"),
        (
            lambda sheet: setattr(sheet.parent.copy_worksheet(sheet), "sheet_state", "hidden"),
            "Copy' is hidden",
        ),
        (lambda sheet: setattr(sheet["A3"], "font", Font(strike=True)), "row 3 is struck through"),
        (lambda sheet: setattr(sheet["A3"], "comment", Comment("in km", "")), "notes on cells are not read"),
    ],
)
def test_what_a_sheet_shows_otherwise_is_named(change, notice):
    instances, notices = read(workbook(change))
    assert instances == [RIDES]
    assert notice in notices


def test_a_sheet_of_settings_counts():
    book = workbook(lambda sheet: sheet.parent.create_sheet("lift").append(["Capacity", 4]))
    assert "sheet 'lift', line 1: 'capacity' would change" in refusal(book)


def test_alpha_is_refused_where_the_algorithm_has_its_own():
    assert "line 3, alpha is read as 1 + √2, but lazy has its own" in refusal(
        FILES / "alpha.csv", None, "lazy"
    )
    assert "alpha is read as 1 + √2" in read(FILES / "alpha.csv")[1]
    assert "lazy has its own" in refusal([(1, "2α", 1, 2)], None, "lazy")


def test_an_unknown_algorithm_is_not_blamed_on_the_file():
    assert refusal(FILES / "call_log.csv", algorithm="ignor").startswith("unknown algorithm")
