"""Finds room for the numbers of the requests and of the phases."""

import cmath
import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from adversary.pictures import style
from adversary.pictures.scene import Scene

# With more requests than this, numbers would hide the picture.
MOST_NUMBERED = 40

_DIGIT_WIDTH = 0.64 * style.SMALL_FONT_SIZE
_DIGIT_HEIGHT = 0.75 * style.SMALL_FONT_SIZE
_CLEARANCE = 1.2
_MOST_PROBES = 20_000
_ANGLES = (90, 135, 180, 270, 225, 45, 315, 0, 112, 158, 248, 202, 68, 292, 22, 338)
_GAPS = (2.0, 4.5, 10.0, 16.0, 24.0)
# A number farther than this from its disc is tied to it by a line.
_ATTACHED = 5.0


class Label(NamedTuple):
    """A request's number, beside its release or its online completion. Offsets are in points."""

    request: int
    at_release: bool
    offset: complex  # of the text's centre from the marker's
    tie: tuple[complex, complex] | None  # the ends of a line from the marker to the text


class Band(NamedTuple):
    """A phase's stretch of time."""

    number: int
    start: float
    end: float
    middle: float
    numbered: bool


def phase_bands(scene: Scene, width: float) -> list[Band]:
    """The phases that are wide enough to see in a frame `width` points wide."""
    bands, free_from = [], 0.0
    spans = pairwise([*scene.phase_starts, scene.end])
    for number, (start, end) in enumerate(spans, start=1):
        left, right = scene.time.place(start) * width, scene.time.place(end) * width
        if right - left < 1:
            continue
        middle, half = (left + right) / 2, len(str(number)) * _DIGIT_WIDTH / 2
        numbered = middle - half >= free_from
        if numbered:
            free_from = middle + half + _DIGIT_WIDTH
        bands.append(Band(number, start, end, scene.time.value_at(middle / width), numbered))
    return bands


def number_requests(scene: Scene, width: float, height: float) -> list[Label]:
    """Numbers that are clear of all else in a frame of that size. Heavy requests choose first."""
    if len(scene.marks) > MOST_NUMBERED:
        return []
    page = _Page(scene, width, height)
    heavy_first = sorted(range(len(scene.marks)), key=lambda index: -scene.marks[index].radius)
    wanted = [(index, True) for index in heavy_first]
    wanted += [(index, False) for index in heavy_first if page.shares_its_row(index)]
    labels = [page.write_number(index, at_release) for index, at_release in wanted]
    return sorted((label for label in labels if label), key=lambda label: label.request)


def _spots(radius: float, half: complex) -> Iterator[tuple[complex, tuple[complex, complex] | None]]:
    for gap in _GAPS:
        for angle in _ANGLES:
            way = cmath.rect(1, math.radians(angle))
            reach = abs(way.real) * half.real + abs(way.imag) * half.imag
            tie = (way * radius, way * (radius + gap - 1)) if gap > _ATTACHED else None
            yield way * (radius + gap + reach), tie


class _Page:
    """The ink in a frame, as discs. A point on the page is a complex number, in points."""

    def __init__(self, scene: Scene, width: float, height: float) -> None:
        self._scene, self._width, self._height = scene, width, height
        self._centres, self._radii = np.empty(0, complex), np.empty(0)
        self._dot = style.COMPLETION_RADIUS * scene.marker_scale
        for route in (scene.online, scene.offline):
            for start, end in pairwise(route):
                if len(self._radii) < _MOST_PROBES:
                    self.occupy_line(self.locate(*start), self.locate(*end), style.OFFLINE_WIDTH / 2)
        for index, mark in enumerate(scene.marks):
            release, online, offline = (
                self.locate(time, mark.position) for time in (mark.release, mark.online, mark.offline)
            )
            waiting = style.LOSS_WIDTH if index == scene.greatest_loss else style.WAITING_WIDTH
            self.occupy_line(release, self.locate(mark.last, mark.position), waiting / 2)
            self.occupy(release, mark.radius)
            self.occupy(online, self._dot)
            self.occupy(offline, 1.5 * self._dot)

    def shares_its_row(self, index: int) -> bool:
        """Whether another request waits on the same line, so that their completions look alike."""
        mark = self._scene.marks[index]
        return any(
            abs(self.locate(0, other.position) - self.locate(0, mark.position)) < 1
            and max(mark.release, other.release) < min(mark.online, other.online)
            and abs(self.locate(other.online, 0) - self.locate(mark.online, 0)) > self._dot
            for other in self._scene.marks
        )

    def write_number(self, index: int, at_release: bool) -> Label | None:
        """Takes the nearest free spot, if there is one."""
        mark = self._scene.marks[index]
        centre = self.locate(mark.release if at_release else mark.online, mark.position)
        half = complex(len(str(index + 1)) * _DIGIT_WIDTH, _DIGIT_HEIGHT) / 2
        for offset, tie in _spots(mark.radius if at_release else self._dot, half):
            if self.is_free(centre + offset, half):
                self.occupy(centre + offset, abs(half))
                if tie:
                    self.occupy_line(centre + tie[0], centre + tie[1], 0.3)
                return Label(index, at_release, offset, tie)
        return None

    def locate(self, time: float, position: float) -> complex:
        across, up = self._scene.place(time, position)
        return complex(across * self._width, up * self._height)

    def occupy(self, centre: complex, radius: float) -> None:
        self.occupy_line(centre, centre, radius)

    def occupy_line(self, start: complex, end: complex, radius: float) -> None:
        centres = np.linspace(start, end, 1 + math.ceil(abs(end - start) / 2))
        self._centres = np.append(self._centres, centres)
        self._radii = np.append(self._radii, np.full(len(centres), radius))

    def is_free(self, centre: complex, half: complex) -> bool:
        room_across = min(centre.real, self._width - centre.real) - half.real
        room_up = min(centre.imag, self._height - centre.imag) - half.imag
        offsets = self._centres - centre
        across = np.maximum(abs(offsets.real) - half.real, 0)
        up = np.maximum(abs(offsets.imag) - half.imag, 0)
        inside = min(room_across, room_up) >= _CLEARANCE
        return inside and bool(np.all(np.hypot(across, up) >= self._radii + _CLEARANCE))
