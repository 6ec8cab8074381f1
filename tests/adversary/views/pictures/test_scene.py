import math
from itertools import pairwise

import pytest
from hypothesis import given, settings

import adversary
from adversary.views.pictures.axes import TOLERANCE, distance
from adversary.views.pictures.labels import number_requests
from adversary.views.pictures.scene import build_scene, size_by_weight
from adversary.views.pictures.style import Picture
from adversary.views.routes import greatest_loss, offline_tour, online_tour
from solvers.errors import InputError
from solvers.exact import exact
from tests.support.pictured import FRAME, GALLERY, ROOT, evaluated, gallery, position_at, runs


def drawn(scene, name):
    return [point for layer in scene.layers if layer.name == name for path in layer.paths for point in path]


@pytest.mark.parametrize(
    ("name", "warped"), [("plateau", False), ("crowd", False), ("chain", True), ("zigzag", True)]
)
def test_only_runs_over_many_scales_get_logarithmic_axes(name, warped):
    scene = build_scene(gallery(name), FRAME)
    for axis in (scene.time, scene.position):
        assert (axis.linear_width is not None) == ("logarithmic" in axis.name) == warped


def test_a_run_that_its_last_part_decides_gets_linear_axes():
    makespan = adversary.evaluate(ROOT / "studies" / "records" / "smartstart-open.json").exact
    early = [(1, 0, 1), (-3, 0, 1), (9, 0, 1)]
    late, waiting = (evaluated([*early, (1024.001, release, 1)], "zigzag") for release in (1024, 0))
    for case in (makespan, late):
        scene = build_scene(case, FRAME)
        assert (scene.time.linear_width, scene.position.linear_width) == (None, None)
    assert build_scene(waiting, FRAME).time.linear_width is not None


def test_the_scale_can_be_chosen():
    assert build_scene(gallery("chain"), FRAME, Picture(scale="linear")).time.linear_width is None
    assert build_scene(gallery("plateau"), FRAME, Picture(scale="log")).time.linear_width is not None
    with pytest.raises(InputError, match="scale must be"):
        build_scene(gallery("plateau"), FRAME, Picture(scale="symlog"))


@pytest.mark.parametrize("scale", ["auto", "linear", "log"])
@pytest.mark.parametrize("name", GALLERY)
def test_everything_lies_inside_the_frame_and_the_axes_have_ticks(name, scale):
    scene = build_scene(gallery(name), FRAME, Picture(scale=scale))
    points = drawn(scene, "online") + drawn(scene, "offline") + [mark.release for mark in scene.marks]
    assert all(0.03 < share < 0.97 for point in points for share in scene.place(*point))
    for axis in (scene.time, scene.position):
        places = [axis.place(tick.value) for tick in axis.ticks(8)]
        assert len(places) >= 2
        assert all(after - before > 0.07 for before, after in pairwise(places))


def assert_truthful(case):
    scene = build_scene(case, FRAME, Picture(scale="log"))
    for route, name in ((online_tour(case).route, "online"), (offline_tour(case).route, "offline")):
        segments = list(pairwise(scene.place(*point) for point in drawn(scene, name)))
        for start, end in pairwise(route):
            # The crossing of the origin is where a leg bends most.
            crossing = min(start.time + abs(start.position), end.time)
            for time in (
                crossing,
                *(start.time + (end.time - start.time) * s for s in (0.01, 0.3, 0.5, 0.9)),
            ):
                true = scene.place(float(time), float(position_at(route, time)))
                assert min(distance(true, *segment) for segment in segments) < 2 * TOLERANCE


@settings(max_examples=15)
@given(runs())
def test_a_warped_route_stays_on_the_true_one(case):
    assert_truthful(case)


def test_the_chains_routes_stay_on_the_true_ones():
    assert_truthful(gallery("chain"))


def test_a_number_without_a_tie_is_nearest_to_its_own_disc():
    rows = [(-1, 0, 0.001), (70.36, 0, 1), (82, 0, 0.001), (186.34, 0, 1), (197.99, 0, 0.001), (466.3, 0, 1)]
    for case in (evaluated(rows), gallery("plateau"), gallery("chain")):
        scene = build_scene(case, FRAME)
        places = [scene.place(*mark.release) for mark in scene.marks]
        centres = [complex(across * FRAME[0], up * FRAME[1]) for across, up in places]
        for label in number_requests(scene, *FRAME):
            if label.place == "release" and label.tie is None:
                spot = centres[label.requests[0]] + label.offset
                gaps = [
                    abs(spot - centre) - mark.radius
                    for centre, mark in zip(centres, scene.marks, strict=True)
                ]
                assert min(gaps[index] for index in label.requests) == min(gaps)


@pytest.mark.parametrize(
    ("name", "texts"),
    [("twins", {"1", "2–15"}), ("densest", {*"12345678", "9–24"})],
)
def test_requests_at_one_point_share_a_label(name, texts):
    assert {label.text for label in number_requests(build_scene(gallery(name), FRAME), *FRAME)} == texts


def test_a_long_list_of_numbers_is_cut():
    scene = build_scene(evaluated([(1, 0, 1), (-1, 0, 1)] * 30), FRAME)
    assert {label.text for label in number_requests(scene, *FRAME)} == {"1, 3, 5, …", "2, 4, 6, …"}


def test_a_users_algorithm_has_its_name_and_no_phases():
    scene = build_scene(gallery("densest"), FRAME)
    assert scene.title[0] == "densest"
    assert gallery("densest").run.phases
    assert not scene.stages


def test_decisions_are_drawn_where_the_algorithm_gives_reasons():
    scene = build_scene(evaluated([(1, 0, 1), (-1, 2, 1)], "reopt"), FRAME)
    assert scene.stage == "decision"
    assert [(band.number, band.shaded) for band in scene.bands(FRAME[0])] == [(n, False) for n in "123"]


def test_the_costliest_delay_of_the_chain_is_its_victims():
    scene = build_scene(gallery("chain"), FRAME)
    assert drawn(scene, "loss")[-1] == scene.marks[1].completion
    assert greatest_loss(gallery("origin")) is None


def test_areas_are_proportional_to_near_weights_and_radii_logarithmic_in_far_ones():
    (one, three), _ = size_by_weight([exact(1), exact(3)])
    assert math.isclose(three**2, 3 * one**2)
    (light, middle, heavy), key = size_by_weight([exact(1e-12), exact(1e-6), exact(1)])
    assert light < heavy
    assert math.isclose(middle, (light + heavy) / 2)
    assert key == [("release, weight $1$", heavy), ("release, weight $10^{-12}$", light)]
