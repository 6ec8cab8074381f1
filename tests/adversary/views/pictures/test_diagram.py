import subprocess
import sys
from itertools import combinations

import matplotlib
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from adversary.commands.evaluate import evaluate
from adversary.views.pictures.diagram import SIZE, plot_diagram
from adversary.views.pictures.rendering import figure_bytes
from adversary.views.pictures.scene import build_scene
from tests.support.pictured import FRAME, gallery


def drawn(name, size):
    figure = Figure(figsize=size, layout="constrained")
    ax = plot_diagram(gallery(name), figure.add_subplot())
    FigureCanvasAgg(figure).draw()
    return ax


@pytest.mark.parametrize("size", [SIZE, (3.7, 4.8)])
@pytest.mark.parametrize(
    "name", ["plateau", "chain", "found chain", "zigzag", "twins", "densest", "record", "rides"]
)
def test_no_text_overlaps_other_text_or_a_route_or_leaves_the_figure(name, size):
    ax = drawn(name, size)
    ticks = ax.get_xticklabels() + ax.get_yticklabels()
    texts = [*ax.texts, *ticks, ax.title, ax.xaxis.label, ax.yaxis.label, *ax.get_legend().get_texts()]
    # A text's box has room for descenders, which digits lack.
    boxes = {text: text.get_window_extent().padded(-1.5) for text in texts}
    assert [(a, b) for a, b in combinations(texts, 2) if boxes[a].overlaps(boxes[b])] == []
    assert all(ax.figure.bbox.count_contains(box.corners()) == 4 for box in boxes.values())
    for line in ax.lines:
        if line.get_gid() in ("online", "offline", "tie"):
            path = line.get_transform().transform_path(line.get_path())
            assert [text for text in ax.texts if path.intersects_bbox(boxes[text], filled=False)] == []


@pytest.mark.parametrize(
    ("name", "count"), [("plateau", 3), ("chain", 18), ("found chain", 21), ("record", 24)]
)
def test_every_request_is_numbered(name, count):
    labels = [text.get_text() for text in drawn(name, SIZE).texts if not hasattr(text, "xycoords")]
    ranges = [part.split("–") for label in labels for part in label.split(", ")]
    numbers = {number for ends in ranges for number in range(int(ends[0]), int(ends[-1]) + 1)}
    assert numbers == set(range(1, count + 1))


def test_the_data_coordinates_are_the_instances_and_agree_with_the_scene():
    ax, case = drawn("chain", SIZE), gallery("chain")
    (online,) = (line for line in ax.lines if line.get_gid() == "online")
    end = float(max(case.run.completions)), float(case.instance[16].position)
    assert tuple(online.get_xydata()[-1]) == end
    in_frame = (ax.transData - ax.transAxes).transform(end)
    assert tuple(in_frame) == pytest.approx(build_scene(case, FRAME).place(*end))


def test_it_draws_only_in_the_given_axes_and_changes_no_setting():
    settings = matplotlib.rcParams.copy()
    figure = Figure()
    left, right = figure.subplots(1, 2)
    assert plot_diagram(evaluate([(1, 0, 1)]), right) is right
    figure_bytes(figure, "svg")
    assert right.has_data()
    assert not left.has_data()
    assert matplotlib.rcParams.copy() == settings


def test_pyplot_is_not_imported():
    check = "import sys, adversary.views.report.page; sys.exit('matplotlib.pyplot' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0
