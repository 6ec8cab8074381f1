"""What a space-time diagram shows, as lines and markers that matplotlib and TikZ only have to draw."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, pairwise
from statistics import median
from typing import NamedTuple, cast

from adversary.files.words import algorithm_text, counted, one_line, optimum_name, ratio_text, to_decimal
from adversary.views.chance import RatioCurve, other_routes, ratio_curve, typical_text
from adversary.views.pictures.axes import CROWDED, Axis, TimeAndPlace, decimal_math, fit_axis, follow
from adversary.views.pictures.style import DIGIT_WIDTH, LEAST_RADIUS, MARKERS, PLAIN, Picture, Scale
from adversary.views.routes import Tour, greatest_loss, has_phases, offline_tour, online_tour
from solvers.evaluation import Evaluation
from solvers.exact import Surd
from solvers.instance import PredictedRequest, first_phase_start
from solvers.problem import DEFAULT_PROBLEM

# To stay within floats, the axes count in a power of ten past this exponent, and resolve no finer than this.
_GREATEST_EXPONENT, _FINEST = 110, 1e-130
# The width, in points, that a request needs for markers of full size.
_ROOM = 50
_LEAST_MARKER_SCALE = 0.35
# With more places of release than this, numbers would hide the picture.
MOST_NUMBERED = 40
_MOST_DECISIONS = 12
_THICKEST_LOAD = 4  # rides on board
_PLAIN_RADIUS = 4.5  # of a release where weights play no part


class Lines(NamedTuple):
    name: str  # in style.PENS
    paths: list[list[TimeAndPlace]]
    thickness: float = 1  # as a factor


class Dots(NamedTuple):
    name: str  # in style.MARKERS
    dots: list[tuple[TimeAndPlace, float]]  # with their radii


class KeyEntry(NamedTuple):
    text: str  # with mathematics that both TeX and matplotlib read
    pen: str | None = None
    marker: str | None = None
    radius: float = 0  # if not the marker's own


class Mark(NamedTuple):
    """The places at which a request's number may stand."""

    release: TimeAndPlace
    radius: float
    reached: float  # when the first of both servers serves or loads it
    completion: TimeAndPlace  # online


class Band(NamedTuple):
    """A phase, or the time from a decision on. All is within the frame, from 0 to 1."""

    start: float
    end: float
    shaded: bool
    number: str  # empty if there is no room
    number_at: float


class Chart(NamedTuple):
    """A random algorithm's ratio against its draw."""

    draw: Axis
    ratio: Axis
    lines: list[Lines]


@dataclass(frozen=True)
class Scene:
    title: tuple[str, ...]  # its parts, for one line if they fit
    time: Axis
    position: Axis
    layers: list[Lines | Dots]  # from the bottom up
    marks: list[Mark]
    key: list[KeyEntry]
    stage: str  # "phase" or "decision"
    stages: list[tuple[int, float, float]]  # their numbers, starts and ends
    marker_scale: float
    chart: Chart | None

    @property
    def line_scale(self) -> float:
        return (1 + self.marker_scale) / 2

    def place(self, time: float, position: float) -> TimeAndPlace:
        """Within the frame, from (0, 0) to (1, 1)."""
        return self.time.place(time), self.position.place(position)

    def bands(self, width: float) -> Iterator[Band]:
        """The stages that are wide enough to see in a frame `width` points wide."""
        free_from, are_phases = -1.0, self.stage == "phase"
        for number, start, end in self.stages:
            left, right = self.time.place(start), self.time.place(end)
            if (right - left) * width < 1:
                continue
            middle = (left + right) / 2 if are_phases else left
            half = len(str(number)) * DIGIT_WIDTH / 2
            if numbered := middle * width - half >= max(free_from, 0):
                free_from = middle * width + half + DIGIT_WIDTH
            yield Band(left, right, are_phases and number % 2 == 1, str(number) if numbered else "", middle)


def build_scene(evaluation: Evaluation, frame: tuple[float, float], picture: Picture = PLAIN) -> Scene:
    """The scene for a frame of about that width and height, in points."""
    instance, problem = evaluation.instance, evaluation.algorithm.problem
    tours = {"offline": offline_tour(evaluation), "online": online_tour(evaluation)}
    online, offline = tours["online"], tours["offline"]
    exponent = to_decimal(max(online.end, offline.end), 3).adjusted()
    exponent = exponent if abs(exponent) > _GREATEST_EXPONENT else 0
    unit, suffix = Surd(10) ** exponent, f" / 1e{exponent}" if exponent else ""

    def shown(times: Iterable[Surd], positions: Iterable[Surd]) -> list[TimeAndPlace]:
        return [(float(t / unit), float(x / unit)) for t, x in zip(times, positions, strict=False)]

    def curve(route: Iterable[Sequence[Surd]]) -> list[TimeAndPlace]:
        return follow(shown(*zip(*route, strict=True)), time, position)

    def dots(name: str, points: list[TimeAndPlace]) -> Dots:
        return Dots(name, [(point, MARKERS[name].radius * marker_scale) for point in points])

    origins, destinations = [each.position for each in instance], [each.destination for each in instance]
    releases = shown((request.release for request in instance), origins)
    done = {name: shown(tour.completions, destinations) for name, tour in tours.items()}
    pickups = {name: shown(tour.pickups, origins) for name, tour in tours.items()}
    reached = list(map(sorted, zip(*(pickups[name] or done[name] for name in tours), strict=True)))
    random = evaluation.expectation
    others = other_routes(evaluation, random) if random else []
    turns = shown(*zip(*online.route, *offline.route, *chain(*others), strict=True))
    predicted = [
        each.predicted for each in cast(Sequence[object], instance) if isinstance(each, PredictedRequest)
    ]
    foretold = shown((request.release for request in instance), predicted)
    events = [*turns, *foretold, *done["online"], *done["offline"], *pickups["online"], *pickups["offline"]]
    finest = max(float(first_phase_start(instance) / unit), _FINEST)
    scale = "linear" if picture.scale == "auto" and _is_decided_late(evaluation) else picture.scale
    time, position = _fit_axes(events, finest, scale, suffix)

    marker_scale = max(_LEAST_MARKER_SCALE, min(1.0, (frame[0] / (_ROOM * len(instance))) ** (1 / 3)))
    radii, samples = size_by_weight([request.weight for request in instance])
    if not problem.weighted:
        radii, samples = [_PLAIN_RADIUS] * len(instance), [("release", _PLAIN_RADIUS)]
    centres = [complex(time.place(t) * frame[0], position.place(x) * frame[1]) for t, x in releases]
    room = _room_for(list(zip(centres, radii, strict=True))[:MOST_NUMBERED])
    disc_scale = max(_LEAST_MARKER_SCALE, min(marker_scale, room))
    marks = [
        Mark(release, radius * disc_scale, first[0], completion)
        for release, radius, (first, _), completion in zip(
            releases, radii, reached, done["online"], strict=True
        )
    ]
    worst = greatest_loss(evaluation)
    rides = [
        curve([(each.release, each.position), (each.release + length, each.destination)])
        for each in instance
        if (length := abs(each.destination - each.position))
    ]
    layers: list[Lines | Dots] = [
        Lines("loss", [] if worst is None else [[done["offline"][worst], done["online"][worst]]]),
        *(
            Lines(f"{name} load", [curve(stretch)], (1 + min(load, _THICKEST_LOAD)) / 2)
            for name, tour in tours.items()
            for load, stretch in tour.loaded_stretches()
        ),
        Lines("others", list(map(curve, others))),
        Lines("waiting", [[release, last] for release, (_, last) in zip(releases, reached, strict=True)]),
        Lines("ride", rides),
        Lines("expected", [[(0.0, place), (release, place)] for release, place in foretold]),
        Lines(
            "miss",
            [[guess, truth] for guess, truth in zip(foretold, releases, strict=False) if guess != truth],
        ),
        Dots("release", [(mark.release, mark.radius) for mark in marks]),
        dots("prediction", [(0.0, place) for _, place in foretold]),
        *(Lines(name, [curve(tour.route)]) for name, tour in tours.items()),
        dots("destination", [ride[-1] for ride in rides]),
        *(dots(f"{name} pickup", pickups[name]) for name in tours),
        *(dots(f"{name} done", done[name]) for name in tours),
    ]
    discs = [KeyEntry(text, None, "release", radius * disc_scale) for text, radius in samples]
    stage, stages = _stages(evaluation, online)
    return Scene(
        title=_title(evaluation) if picture.title is None else (one_line(picture.title),),
        time=time,
        position=position,
        layers=[layer for layer in layers if layer[1]],
        marks=marks,
        key=_key(evaluation, worst is not None) + discs,
        stage=stage,
        stages=[(number, float(start / unit), float(end / unit)) for number, start, end in stages],
        marker_scale=marker_scale,
        chart=_chart(ratio_curve(evaluation, random)) if random else None,
    )


def _chart(curve: RatioCurve) -> Chart:
    draws, ratios = zip(*chain(*curve.paths), strict=True)
    low, high, top = min(draws), max(draws), max(ratios)
    draw = Axis(curve.name, low, high if high > low else low + (abs(low) or 1))
    mean = Lines("ride", [[(draw.low, curve.mean), (draw.high, curve.mean)]])
    return Chart(draw, Axis("ratio (dotted: its mean)", 0, 1.08 * top), [mean, Lines("online", curve.paths)])


def _title(evaluation: Evaluation) -> tuple[str, str]:
    algorithm = evaluation.algorithm
    name = algorithm_text(replace(algorithm, name=algorithm.name.rpartition(":")[2]))
    problem = "" if algorithm.problem == DEFAULT_PROBLEM else f", {algorithm.problem}"
    problem += ", driven home by the simulator" if evaluation.driven_home else ""
    ratio = "expected ratio" if algorithm.random else "ratio"
    return name + problem, f"{counted(len(evaluation.instance), 'request')}, {ratio} {ratio_text(evaluation)}"


def _key(evaluation: Evaluation, has_loss: bool) -> list[KeyEntry]:
    key = [
        KeyEntry("algorithm", "online", "online done"),
        KeyEntry(optimum_name(evaluation), "offline", "offline done"),
    ]
    if evaluation.expectation:
        key[:1] = [key[0]._replace(text=typical_text(evaluation.one_run)), KeyEntry("other draws", "others")]
    if evaluation.algorithm.problem.rides:
        key += [
            KeyEntry("release to loading", "waiting"),
            KeyEntry("loaded online", "online load", "online pickup"),
            KeyEntry("loaded offline", "offline load", "offline pickup"),
            KeyEntry("ride, at its earliest", "ride"),
        ]
    else:
        key.append(KeyEntry("release to completion", "waiting"))
    if evaluation.error is not None:
        key.append(KeyEntry("prediction, until the release", "expected", "prediction"))
        key += [KeyEntry("prediction's error", "miss")] * bool(evaluation.error)
    return key + [KeyEntry("costliest delay", "loss")] * has_loss


def _stages(evaluation: Evaluation, online: Tour) -> tuple[str, list[tuple[int, Surd, Surd]]]:
    """All phases. Decisions help only if they are few, and the algorithm gives its reasons."""
    phases = evaluation.run.phases
    spans = enumerate(pairwise([*(phase.start for phase in phases), online.end]), start=1)
    stages = [(number, start, end) for number, (start, end) in spans]
    if has_phases(evaluation):
        return "phase", stages
    noted = [stage for stage, phase in zip(stages, phases, strict=True) if phase.notes]
    return "decision", noted if len(noted) <= _MOST_DECISIONS else []


def _is_decided_late(evaluation: Evaluation) -> bool:
    """Whether most of the cost arises after the start of the run, which linear axes squeeze into a corner."""
    problem, run = evaluation.algorithm.problem, evaluation.one_run
    if not problem.minimised.adds_up:
        return True  # the cost is that of the last completion
    costs = [
        (problem.minimised.charge(0, request, completion), request.release > CROWDED * run.end)
        for request, completion in zip(evaluation.instance, run.completions, strict=True)
    ]
    return bool(sum(cost if is_late else -cost for cost, is_late in costs) > 0)


def _fit_axes(events: Sequence[TimeAndPlace], finest: float, scale: Scale, suffix: str) -> tuple[Axis, Axis]:
    times, positions = zip(*events, strict=True)
    time = fit_axis(f"time{suffix}", times if any(times) else [1.0], finest, scale, margin=0.045)
    # Straight legs are worth more than room near the origin.
    scale = scale if time.linear_width else "linear"
    return time, fit_axis(f"position{suffix}", positions, finest / 4, scale, margin=0.085)


def _room_for(discs: Sequence[tuple[complex, float]]) -> float:
    """The scale at which most discs (centre, radius) clear each other. Concentric ones never will."""
    return median(
        min(
            (abs(centre - other) / (radius + size) for other, size in discs if abs(centre - other) > 1),
            default=1,
        )
        for centre, radius in discs
    )


def size_by_weight(weights: Sequence[Surd]) -> tuple[list[float], list[tuple[str, float]]]:
    """The radii, and the key to them.

    Areas are proportional to the weights while the lightest disc stays visible. Beyond that, the radius
    grows with the weight's logarithm.
    """
    greatest = MARKERS["release"].radius
    logarithms = [float(to_decimal(weight, 12).ln()) for weight in weights]
    lightest, heaviest = min(logarithms), max(logarithms)
    proportional = heaviest - lightest <= 2 * math.log(greatest / LEAST_RADIUS)

    def radius(logarithm: float) -> float:
        if proportional:
            return greatest * math.exp((logarithm - heaviest) / 2)
        share = (logarithm - lightest) / (heaviest - lightest)
        return LEAST_RADIUS + share * (greatest - LEAST_RADIUS)

    radii = [radius(logarithm) for logarithm in logarithms]
    key = {_weight_math(max(weights)): max(radii)}
    key.setdefault(_weight_math(min(weights)), min(radii))
    return radii, [(f"release, weight ${weight}$", size) for weight, size in key.items()]


def _weight_math(weight: Surd) -> str:
    rounded = to_decimal(weight, 3)
    return decimal_math(float(rounded) if abs(rounded.adjusted()) < 6 else rounded)
