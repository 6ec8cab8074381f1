from pathlib import Path

import pytest
from PIL import Image

import adversary
from adversary.files.documents import evaluation_json

ROWS = [(1, 0, 1), (-2, 1, 3), (5, 0, 1)]


def leftmost(server, pause=0):
    while server.running():
        if pending := server.pending():
            server.wait_until(pause)
            server.go(pending[0].position)
        else:
            server.wait_for_release()


def test_a_result_is_passed_on_with_its_algorithm_and_parameters():
    first = adversary.evaluate(ROWS, leftmost, parameters={"pause": 2})
    assert first.ratio != adversary.evaluate(ROWS, leftmost).ratio
    for again in (adversary.evaluate(first), adversary.export(first).cases[0]):
        assert evaluation_json(again.exact) == evaluation_json(first.exact)
    assert adversary.evaluate(first, "zigzag").ratio == adversary.evaluate(ROWS, "zigzag").ratio

    simple = adversary.simplify(first)
    assert simple.ratio >= first.ratio - 1e-5
    assert adversary.evaluate(simple).requests == simple.requests
    assert adversary.plot_diagram(simple).get_title().startswith("leftmost (pause = 2)")


def test_results_share_their_first_words_and_are_short(tmp_path):
    path = tmp_path / "a.json"
    first = adversary.evaluate(ROWS, output=path)
    for result in (first, adversary.slack(path), adversary.verify(path)):
        assert (result.requests, result.notices) == (tuple(ROWS), ())
        assert float(result.ratio) == pytest.approx(first.ratio)
        assert len(repr(result)) < 120
    assert len(repr(adversary.bound(phases=1))) < 300

    path.write_text(path.read_text().replace('"certified": true', '"certified": false'))
    assert "FAILED: certified" in repr(adversary.verify(path))


def test_a_notebook_gets_the_table_the_diagram_and_text_as_text(tmp_path):
    (path := tmp_path / "<b>.csv").write_text("position,release\n1.25,0\n")
    html = adversary.evaluate(path)._repr_html_()
    assert "<td>1.25</td>" in html
    assert "data:image/svg+xml" in html
    assert "&lt;b&gt;.csv" in html


def test_pictures_take_a_title_a_scale_and_a_size(cli):
    Path("a.csv").write_text("x,when,mass\n1,0,1\n-2,1,3\n")
    options = ["a.csv", "--columns", "position=x,release=when,weight=mass", "--size", "5x4", "--scale", "log"]
    for name in ("a.png", "a.tikz"):
        assert cli("evaluate", *options, "--title", "50% $", "--output", name).status == 0
    with Image.open("a.png") as image:
        assert image.size == (1000, 800)
    tikz = Path("a.tikz").read_text()
    assert all(part in tikz for part in (r"{50\% \$}", "logarithmic", "x=310pt, y=188pt"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--title x", "are for a picture"),
        ("--scale log --output a.json", "are for a picture"),
        ("--scale cubic --output a.svg", "auto, linear or log"),
        ("--size 5 --output a.svg", "as in 6.5x4.6"),
        ("--size 500xnan --output a.svg", "3 to 20 inches"),
    ],
)
def test_bad_picture_options_are_refused(cli, options, message):
    outcome = cli("duel", *options.split())
    assert (outcome.status, outcome.err.count("\n")) == (2, 1)
    assert message in outcome.err
