import re
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from PIL import Image

from adversary.views.pictures import tikz
from adversary.views.writing import MOST_STACKED, write_cases
from solvers.errors import InputError
from tests.support.pictured import AWKWARD_NAME, GALLERY, evaluated, gallery


def awkward():
    case = gallery("plateau")
    return replace(case, algorithm=replace(case.algorithm, name=AWKWARD_NAME))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["origin", "late at the origin", "wide", "huge", "crowd"])
def test_degenerate_instances_are_drawn_without_a_warning(name, tmp_path):
    write_cases(tmp_path / "case.svg", [gallery(name)])
    assert ElementTree.parse(tmp_path / "case.svg").find(".//*[@id='online']") is not None


@pytest.mark.parametrize("extension", ["svg", "pdf", "tex"])
def test_the_same_case_gives_the_same_bytes_whatever_its_name(extension, tmp_path):
    paths = [tmp_path / f"a.{extension}", tmp_path / f"b.{extension.upper()}"]
    for path in paths:
        write_cases(path, [awkward()])
    assert paths[0].read_bytes() == paths[1].read_bytes()


def test_several_cases_are_stacked_or_get_a_page_each(tmp_path):
    cases = [gallery("plateau"), gallery("origin")]
    for extension in ("png", "pdf", "tikz"):
        write_cases(tmp_path / f"two.{extension}", cases)
    with Image.open(tmp_path / "two.png") as image:
        assert image.size in ((1300, 1900), (1300, 1899))  # matplotlib 3.9 rounds down
    pdf = (tmp_path / "two.pdf").read_bytes()
    assert b"/Count 2" in pdf
    assert b"/Type3" not in pdf
    fragment = (tmp_path / "two.tikz").read_text()
    assert fragment.count(r"\begin{tikzpicture}") == 2
    assert r"\documentclass" not in fragment


@pytest.mark.parametrize(
    ("name", "count", "message"),
    [
        ("a.gif", 1, "one of"),
        ("a.svg", 0, "no case"),
        ("a.png", MOST_STACKED + 1, "at most 30 cases"),
    ],
)
def test_a_refusal_leaves_the_old_file(name, count, message, tmp_path):
    (tmp_path / name).write_text("old")
    with pytest.raises(InputError, match=message):
        write_cases(tmp_path / name, [gallery("plateau")] * count)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_more_than_tex_can_hold_is_refused(monkeypatch, tmp_path):
    monkeypatch.setattr(tikz, "MOST_REQUESTS", 2)
    with pytest.raises(InputError, match=r"a\.tex: TeX cannot hold"):
        write_cases(tmp_path / "a.tex", [gallery("plateau")])


@pytest.mark.parametrize("name", GALLERY)
def test_tikz_coordinates_stay_in_the_unit_frame(name):
    numbers = re.findall(r"\((-?[\d.]+),(-?[\d.]+)\)", tikz.tikz_pictures([gallery(name)]))
    assert numbers
    assert all(0 <= float(number) <= 1 for pair in numbers for number in pair)


def compiled_text(source):
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", source.name]
    done = subprocess.run(command, cwd=source.parent, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout[-2000:]
    assert "Overfull" not in done.stdout
    return subprocess.check_output(["pdftotext", source.with_suffix(".pdf"), "-"], text=True)


@pytest.mark.rendering
def test_pdflatex_compiles_every_scale_and_keeps_a_name_as_text(tmp_path):
    write_cases(tmp_path / "all.tex", [*map(gallery, GALLERY), awkward()])
    pages = compiled_text(tmp_path / "all.tex").split("\f")[:-1]
    assert len(pages) == len(GALLERY) + 1
    assert "5.214067" in pages[1]
    assert "<b>x</b>" in pages[-1]
    assert r"50% \relax & {#}" in pages[-1]


@pytest.mark.rendering
def test_pdflatex_holds_the_largest_picture_allowed(tmp_path):
    rows = [(index - 400.5, 0, 1 + index % 7) for index in range(tikz.MOST_REQUESTS)]
    write_cases(tmp_path / "large.tex", [evaluated(rows, "zigzag")])
    assert "1,000 requests" in compiled_text(tmp_path / "large.tex")


@pytest.mark.rendering
def test_a_fragment_fits_an_article(tmp_path):
    write_cases(tmp_path / "chain.tikz", [gallery("chain")])
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{tikz}\begin{document}\noindent\input{chain.tikz}\end{document}"
    )
    assert "18 requests" in compiled_text(tmp_path / "paper.tex")
