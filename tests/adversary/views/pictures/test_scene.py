import math
from itertools import pairwise

import pytest
from hypothesis import given, settings

from adversary.views.explaining.routes import offline_route, online_route
from adversary.views.pictures.curves import TOLERANCE, distance
from adversary.views.pictures.labels import number_requests
from adversary.views.pictures.scene import build_scene
from adversary.views.pictures.style import Picture
from adversary.views.pictures.weights import size_by_weight
from solvers.errors import InputError
from solvers.exact import exact
from tests.support.pictured import FRAME, GALLERY, evaluated, gallery, position_at, runs


@pytest.mark.parametrize(
    ("name", "warped"), [("plateau", False), ("crowd", False), ("chain", True), ("zigzag", True)]
)
def test_only_runs_over_many_scales_get_logarithmic_axes(name, warped):
    scene = build_scene(gallery(name), FRAME)
    for axis in (scene.time, scene.position):
        assert (axis.linear_width is not None) == ("logarithmic" in axis.name) == warped


def test_the_scale_can_be_chosen():
    assert build_scene(gallery("chain"), FRAME, Picture(scale="linear")).time.linear_width is None
    assert build_scene(gallery("plateau"), FRAME, Picture(scale="log")).time.linear_width is not None
    with pytest.raises(InputError, match="scale must be"):
        build_scene(gallery("plateau"), FRAME, Picture(scale="symlog"))


@pytest.mark.parametrize("scale", ["auto", "linear", "log"])
@pytest.mark.parametrize("name", GALLERY)
def test_everything_lies_inside_the_frame_and_the_axes_have_ticks(name, scale):
    scene = build_scene(gallery(name), FRAME, Picture(scale=scale))
    points = scene.online + scene.offline + [(mark.release, mark.position) for mark in scene.marks]
    assert all(0.03 < share < 0.97 for point in points for share in scene.place(*point))
    for axis in (scene.time, scene.position):
        places = [axis.place(tick.value) for tick in axis.ticks(8)]
        assert len(places) >= 2
        assert all(after - before > 0.07 for before, after in pairwise(places))


def assert_truthful(case):
    scene = build_scene(case, FRAME, Picture(scale="log"))
    for route, drawn in ((online_route(case), scene.online), (offline_route(case), scene.offline)):
        segments = list(pairwise(scene.place(*point) for point in drawn))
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
@given(runs)
def test_a_warped_route_stays_on_the_true_one(case):
    assert_truthful(case)


def test_the_chains_routes_stay_on_the_true_ones():
    assert_truthful(gallery("chain"))


def test_a_number_without_a_tie_is_nearest_to_its_own_disc():
    rows = [(-1, 0, 0.001), (70.36, 0, 1), (82, 0, 0.001), (186.34, 0, 1), (197.99, 0, 0.001), (466.3, 0, 1)]
    for case in (evaluated(rows), gallery("plateau"), gallery("chain")):
        scene = build_scene(case, FRAME)
        places = [scene.place(mark.release, mark.position) for mark in scene.marks]
        centres = [complex(across * FRAME[0], up * FRAME[1]) for across, up in places]
        for label in number_requests(scene, *FRAME):
            if label.place == "release" and label.tie is None:
                spot = centres[label.request] + label.offset
                gaps = [
                    abs(spot - centre) - mark.radius
                    for centre, mark in zip(centres, scene.marks, strict=True)
                ]
                assert gaps[label.request] == min(gaps)


def test_the_costliest_delay_of_the_chain_is_its_victims():
    assert build_scene(gallery("chain"), FRAME).greatest_loss == 1
    assert build_scene(gallery("origin"), FRAME).greatest_loss is None


def test_areas_are_proportional_to_near_weights_and_radii_logarithmic_in_far_ones():
    (one, three), _ = size_by_weight([exact(1), exact(3)])
    assert math.isclose(three**2, 3 * one**2)
    (light, middle, heavy), key = size_by_weight([exact(1e-12), exact(1e-6), exact(1)])
    assert light < heavy
    assert math.isclose(middle, (light + heavy) / 2)
    assert key == [("release, weight $1$", heavy), ("release, weight $10^{-12}$", light)]
