import pytest

from adversary.files.reading import read_instances
from solvers.errors import InputError
from solvers.instance import make_instance

CLEAN = "position,release,weight\n1.5,0,2\n-2.25,1234.5,1000\n"
EXPECTED = make_instance([(1.5, 0, 2), (-2.25, 1234.5, 1000)])
HEADER, BODY = CLEAN.split("\n", 1)

SAME = {
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "aligned by spaces": "position  release weight\n 1.5   0  2 \n-2.25 1234.5   1000\n",
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": f'{HEADER}\n"1,5",0,2\n"-2,25","1234,5",1000\n',
    "thousands commas": f'{HEADER}\n1.5,0,2\n-2.25,"1,234.5","1,000"\n',
    "thousands points": "p;a;w\n1,5;0;2\n-2,25;1.234,5;1.000\n",
    "thousands spaces": "p;a;w\n1,5;0;2\n-2,25;1\u202f234,5;1\u00a0000\n",
    "three decimals beside a decimal comma": "p;a;w\n1,500;0;2\n-2,25;1234,5;1000\n",
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "blank rows": f"\n{HEADER}\n\n1.5,0,2\n,,\n  \n-2.25,1234.5,1000",
    "comments": f'# position, weight\n{HEADER}\n1.5,0,2 # light, near\n# a 6" gap,"\n-2.25,1234.5,1000\n',
    "titles": f"A worst case, position by position\nweight,3\nsep=,\n,,\n{CLEAN}",
    "units": f"position (m),Release time [s],weight\nm,s,-\n{BODY}",
    "NumPy": f"# {CLEAN}",
    "order, case and spacing": " WEIGHT , Position,release \n2 , 1.5, 0\n1000,-2.25,1234.5\n",
    "pandas index": f",{HEADER}\n0,1.5,0,2\n1,-2.25,1234.5,1000\n",
    "numbered rows": f"#,{HEADER}\n1,1.5,0,2\n2,-2.25,1234.5,1000\n",
    "notes": f'{HEADER},note\n1.5,0,2,"two\n# lines"\n-2.25,1234.5,1000\n',
    "the paper's names": f"p_j,a_j,w_j\n{BODY}",
    "typographic minus": CLEAN.replace("-", "−"),
    "fractions": f"{HEADER}\n3/2,0,sqrt(4)\n-9/4,1234.5,1e3\n",
    "joined files": f"{HEADER}\n1.5,0,2\n{HEADER}\n-2.25,1234.5,1000\n",
    "code fence": f"```csv\n{CLEAN}```\n",
    "no header": BODY,
}

REFUSED = {
    "p;a;w\n1;0;1\n1,234;0;1": "line 3: position '1,234' is ambiguous",
    f'{HEADER}\n1.5,0,"1,234"': "line 2: weight '1,234' is ambiguous",
    "p;a;w\n1,5;0;1.234": "line 2: weight '1.234' is ambiguous",
    f"{HEADER}\n1,234,0,1": "line 2: has 4 cells",
    f"{HEADER},\n1,234,0,1": "line 2: has 4 cells",
    f"{HEADER}\n\n1,,1": "line 3: the release is empty",
    f"{HEADER}\n1,0": "line 2: has no weight",
    f"{HEADER}\n1,0,1\n#N/A,0,1": "line 3: position '#N/A'",
    f"{HEADER}\n1,0,1\n#DIV/0!,0,1": "line 3: position '#DIV/0!'",
    f"{HEADER}\n1,0,1\n####,0,1": "line 3: position '####'",
    f"id,{HEADER}\n#1,1,0,1\n2,1,0,1": "line 2: '#1' may begin a comment",
    f"{HEADER}\nnan,nan,nan\n1,0,1": "line 2: position 'nan' is not a finite",
    f"{HEADER}\n(1.5),0,1": "line 2: position '(1.5)' may be negative",
    f"{HEADER}\n1,-1,1": "line 2: release must not be negative",
    f"{HEADER}\n1,0,0": "line 2: weight must be positive",
    f'{HEADER},note\n1,0,1,"open\n2,0,1,x': "line 2: a quotation mark is never closed",
    f"3,0,1\n{CLEAN}": "line 1: numbers stand above the header",
    f"{HEADER}\n": "line 1: no requests",
    "position,release,wieght\n1,0,1": "line 1: no column gives the weight, while",
    "position,pos,weight\n1,0,1": "line 1: duplicate column",
    "position,weight,weight.1\n1,2,1": "line 1: duplicate column",
    "release,weight\n1,1": "line 1: no column gives the position",
    "foo,bar,baz\n1,0,1": "line 1: no column gives the position or the release or the weight",
    "1,0\n2,0": "line 1: expected a header",
}


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(text, encoding="utf-8"):
        (tmp_path / "in.csv").write_bytes(text.encode(encoding))
        return read_instances("in.csv")

    return run


@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_clean_result(read, form):
    assert read(SAME[form]).instances == (EXPECTED,)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp1250"]
)
def test_encodings(read, encoding):
    assert read("Größe\n" + CLEAN.replace("-", "–"), encoding).instances == (EXPECTED,)


@pytest.mark.parametrize("text", REFUSED)
def test_what_is_wrong_or_ambiguous_is_refused_with_its_line(read, text):
    with pytest.raises(InputError) as refusal:
        read(text)
    assert str(refusal.value).startswith(f"in.csv, {REFUSED[text]}")


def test_assumptions_are_said_aloud(read):
    assert read(CLEAN).notices == ()
    file = read("position,colour\n2,red\n")
    assert file.instances == (make_instance([(2, 0, 1)]),)
    assert file.notices == (
        "in.csv: no release is given, so every release is 0",
        "in.csv: no weight is given, so every weight is 1",
    )
    assert "no column names" in read(BODY).notices[0]
    assert "1.234 is read as a decimal" in read("p;a;w\n1.234;0;1").notices[0]


def test_a_case_column_divides_the_rows(read):
    file = read("case,p,a,w\n1,1,0,1\n2,5,0,1\n1,2,0,1\n")
    assert [[request.position for request in instance] for instance in file.instances] == [[1, 2], [5]]
