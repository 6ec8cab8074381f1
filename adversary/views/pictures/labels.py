"""Finds room for the requests' numbers. Points and offsets are complex numbers, in points."""

import cmath
import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

from adversary.views.pictures import style
from adversary.views.pictures.scene import MOST_NUMBERED, Scene
from adversary.views.pictures.sheet import Sheet

_MOST_PROBES = 20_000
_ANGLES = (90, 135, 180, 270, 225, 45, 315, 0, 112, 158, 248, 202, 68, 292, 22, 338)
_GAPS = (2.0, 4.5, 7.0, 11.0, 16.0, 24.0)
# A number farther than this from its marker is tied to it by a line.
_ATTACHED = 5.0

Place: TypeAlias = Literal["release", "line", "completion"]
Tie: TypeAlias = tuple[complex, complex] | None


class Label(NamedTuple):
    """A request's number: beside its release, set into its waiting line, or beside its online completion."""

    request: int
    place: Place
    time: float  # with the request's position, the point that the offsets start from
    offset: complex  # of the text's centre
    tie: Tie = None  # the ends of a line from the marker to the text


def number_requests(scene: Scene, width: float, height: float) -> list[Label]:
    """Numbers that are clear of all else in a frame of that size. Heavy requests choose first."""
    if len(scene.marks) > MOST_NUMBERED:
        return []
    writer = _Writer(scene, width, height)
    heavy_first = sorted(range(len(scene.marks)), key=lambda index: -round(scene.marks[index].radius, 1))
    labels = []
    for index in heavy_first:
        shared, crowded = writer.shares_its_line(index), writer.is_crowded(index)
        label = None if crowded else writer.beside(index, "release")
        if label is None and not shared:
            label = writer.into_line(index)
        labels.append(label)
        if shared or label is None:
            labels.append(writer.beside(index, "completion"))
    return sorted(filter(None, labels), key=lambda label: label.request)


def _spots(radius: float, half: complex) -> Iterator[tuple[complex, Tie]]:
    for gap in _GAPS:
        for angle in _ANGLES:
            way = cmath.rect(1, math.radians(angle))
            reach = abs(way.real) * half.real + abs(way.imag) * half.imag
            tie = (way * radius, way * (radius + gap - 1)) if gap > _ATTACHED else None
            yield way * (radius + gap + reach), tie


def _half_size(index: int) -> complex:
    return complex(len(str(index + 1)) * style.DIGIT_WIDTH, style.DIGIT_HEIGHT) / 2


class _Writer:
    def __init__(self, scene: Scene, width: float, height: float) -> None:
        self._scene, self._width, self._height = scene, width, height
        self._dot = style.COMPLETION_RADIUS * scene.marker_scale
        # Waiting lines are kept apart, since a number may be set into one.
        self._ink, self._lines = Sheet(width, height), Sheet(width, height)
        for start, end in (*pairwise(scene.offline), *pairwise(scene.online)):
            if len(self._ink) < _MOST_PROBES:
                self._ink.occupy_line(self._locate(*start), self._locate(*end), style.OFFLINE_WIDTH / 2)
        self._releases = [self._locate(mark.release, mark.position) for mark in scene.marks]
        self._completions = [self._locate(mark.online, mark.position) for mark in scene.marks]
        for index, mark in enumerate(scene.marks):
            width = style.LOSS_WIDTH if index == scene.greatest_loss else style.WAITING_WIDTH
            self._lines.occupy_line(self._releases[index], self._locate(mark.last, mark.position), width / 2)
            self._ink.occupy(self._releases[index], mark.radius)
            self._ink.occupy(self._completions[index], self._dot)
            self._ink.occupy(self._locate(mark.offline, mark.position), 1.5 * self._dot)

    def _locate(self, time: float, position: float) -> complex:
        across, up = self._scene.place(time, position)
        return complex(across * self._width, up * self._height)

    def shares_its_line(self, index: int) -> bool:
        """Whether another request waits on what looks like the same line."""
        release, completion = self._releases[index], self._completions[index]
        return any(
            abs(start.imag - release.imag) < style.DIGIT_HEIGHT / 2
            and max(start.real, release.real) < min(end.real, completion.real)
            for other, (start, end) in enumerate(zip(self._releases, self._completions, strict=True))
            if other != index
        )

    def is_crowded(self, index: int) -> bool:
        """Whether a number beside the disc could be taken for that of a disc above or below."""
        gaps = (release - self._releases[index] for release in self._releases)
        return any(abs(gap.real) < 1 < abs(gap.imag) < 2 * style.DIGIT_HEIGHT for gap in gaps)

    def beside(self, index: int, place: Place) -> Label | None:
        """Takes the nearest free spot, if there is one."""
        mark, half = self._scene.marks[index], _half_size(index)
        time, radius = (mark.release, mark.radius) if place == "release" else (mark.online, self._dot)
        marker = self._locate(time, mark.position)
        for offset, tie in _spots(radius, half):
            apart = abs(half) + _ATTACHED if tie else abs(offset) - radius
            if not self._is_apart(index, marker + offset, apart):
                continue
            if self._ink.is_free(marker + offset, half) and self._lines.is_free(marker + offset, half):
                self._write(marker + offset, half)
                if tie:
                    self._ink.occupy_line(marker + tie[0], marker + tie[1], 0.3)
                return Label(index, place, time, offset, tie)
        return None

    def _is_apart(self, index: int, spot: complex, gap: float) -> bool:
        """Whether the spot is more than `gap` from the markers of all other requests."""
        return all(
            abs(spot - self._releases[other]) - mark.radius > gap
            and abs(spot - self._completions[other]) - self._dot > gap
            for other, mark in enumerate(self._scene.marks)
            if other != index
        )

    def into_line(self, index: int) -> Label | None:
        """Takes the last free spot before the request's first completion."""
        mark, half = self._scene.marks[index], _half_size(index)
        time = min(mark.online, mark.offline)
        end = self._locate(time, mark.position)
        for back in range(int(end.real - self._releases[index].real)):
            if self._ink.is_free(end - back, half):
                self._write(end - back, half)
                return Label(index, "line", time, -back)
        return None

    def _write(self, centre: complex, half: complex) -> None:
        self._ink.occupy_line(centre - half.real / 2, centre + half.real / 2, half.imag + 0.5)
