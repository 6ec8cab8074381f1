"""What a space-time diagram shows, whatever draws it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median
from typing import NamedTuple

from adversary.files.words import algorithm_text, counted, one_line, optimum_name, ratio_text, to_decimal
from adversary.views.explaining.routes import greatest_loss, offline_route, online_route
from adversary.views.pictures.axes import Axis, fit_axis
from adversary.views.pictures.curves import Point, follow
from adversary.views.pictures.style import PLAIN, Picture, Scale
from adversary.views.pictures.weights import Sample, size_by_weight
from solvers.evaluation import Evaluation
from solvers.exact import Surd
from solvers.instance import first_phase_start

# To stay within floats, the axes count in a power of ten past this exponent, and resolve no finer than this.
_GREATEST_EXPONENT, _FINEST = 110, 1e-130
# The width, in points, that a request needs for markers of full size.
_ROOM = 50
_LEAST_MARKER_SCALE = 0.35
# With more requests than this, numbers would hide the picture.
MOST_NUMBERED = 40


class Mark(NamedTuple):
    """A request: where it is, and when it is released and completed."""

    position: float
    release: float
    online: float
    offline: float
    radius: float

    @property
    def last(self) -> float:
        return max(self.online, self.offline)


@dataclass(frozen=True)
class Scene:
    title: tuple[str, ...]  # its parts, for one line if they fit
    optimum: str
    time: Axis
    position: Axis
    online: list[Point]
    offline: list[Point]
    marks: list[Mark]
    phase_starts: list[float]
    end: float
    weights: list[Sample]
    marker_scale: float
    greatest_loss: int | None

    @property
    def line_scale(self) -> float:
        return (1 + self.marker_scale) / 2

    def place(self, time: float, position: float) -> Point:
        """Within the frame, from (0, 0) to (1, 1)."""
        return self.time.place(time), self.position.place(position)


def build_scene(evaluation: Evaluation, frame: tuple[float, float], picture: Picture = PLAIN) -> Scene:
    """The scene for a frame of about that width and height, in points."""
    instance, run = evaluation.instance, evaluation.run
    end = max(*run.completions, *evaluation.offline.completions)
    exponent = to_decimal(end, 3).adjusted()
    exponent = exponent if abs(exponent) > _GREATEST_EXPONENT else 0
    unit, suffix = Surd(10) ** exponent, f" / 1e{exponent}" if exponent else ""

    def shown(value: Surd) -> float:
        return float(value / unit)

    marker_scale = _marker_scale(len(instance), frame[0])
    radii, weights = size_by_weight([request.weight for request in instance])
    marks = [
        Mark(shown(request.position), shown(request.release), shown(online), shown(offline), radius)
        for request, online, offline, radius in zip(
            instance, run.completions, evaluation.offline.completions, radii, strict=True
        )
    ]
    online = [(shown(time), shown(position)) for time, position in online_route(evaluation)]
    offline = [(shown(time), shown(position)) for time, position in offline_route(evaluation)]
    finest = max(shown(first_phase_start(instance)), _FINEST)
    time, position = _fit_axes(online + offline, marks, finest, picture.scale, suffix)
    discs = [
        (complex(time.place(mark.release) * frame[0], position.place(mark.position) * frame[1]), mark.radius)
        for mark in marks
    ]
    disc_scale = max(_LEAST_MARKER_SCALE, min(marker_scale, _room_for(discs[:MOST_NUMBERED])))
    return Scene(
        title=_title(evaluation) if picture.title is None else (one_line(picture.title),),
        optimum=optimum_name(evaluation),
        time=time,
        position=position,
        online=follow(online, time, position),
        offline=follow(offline, time, position),
        marks=[mark._replace(radius=mark.radius * disc_scale) for mark in marks],
        phase_starts=[shown(phase.start) for phase in run.phases],
        end=shown(max(run.completions)),
        weights=[Sample(text, radius * disc_scale) for text, radius in weights],
        marker_scale=marker_scale,
        greatest_loss=greatest_loss(evaluation),
    )


def _title(evaluation: Evaluation) -> tuple[str, str]:
    algorithm = evaluation.algorithm
    if algorithm.fingerprint:
        algorithm = replace(algorithm, name=algorithm.name.rpartition(".py:")[2])
    size = counted(len(evaluation.instance), "request")
    return algorithm_text(algorithm), f"{size}, ratio {ratio_text(evaluation)}"


def _marker_scale(requests: int, width: float) -> float:
    """1 where there is room, and less in a crowd."""
    return max(_LEAST_MARKER_SCALE, min(1.0, (width / (_ROOM * requests)) ** (1 / 3)))


def _room_for(discs: Sequence[tuple[complex, float]]) -> float:
    """The scale at which most discs (centre, radius) clear each other. Concentric ones never will."""
    return median(
        min(
            (abs(centre - other) / (radius + size) for other, size in discs if abs(centre - other) > 1),
            default=1,
        )
        for centre, radius in discs
    )


def _fit_axes(
    turns: Sequence[Point], marks: Sequence[Mark], finest: float, scale: Scale, suffix: str
) -> tuple[Axis, Axis]:
    times = [time for time, _ in turns] + [time for mark in marks for time in (mark.online, mark.offline)]
    positions = [position for _, position in turns] + [mark.position for mark in marks]
    time = fit_axis(f"time{suffix}", times if any(times) else [1.0], finest, scale, margin=0.045)
    if not time.linear_width:
        scale = "linear"  # straight legs are worth more than room near the origin
    return time, fit_axis(f"position{suffix}", positions, finest / 4, scale, margin=0.085)
