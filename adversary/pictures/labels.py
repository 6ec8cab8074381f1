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
    text: str
    request: int
    offset: complex  # of the text's centre from the disc's, in points
    tie: tuple[complex, complex] | None  # the ends of a line from the disc to the text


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
    """A number beside each disc, clear of all else in a frame of that size. Heavy requests choose first."""
    if len(scene.marks) > MOST_NUMBERED:
        return []
    page = _Page(scene, width, height)
    labels = []
    for index in sorted(range(len(scene.marks)), key=lambda index: -scene.marks[index].radius):
        mark = scene.marks[index]
        centre, text = page.locate(mark.release, mark.position), str(index + 1)
        half = complex(len(text) * _DIGIT_WIDTH, _DIGIT_HEIGHT) / 2
        for offset, tie in _spots(mark.radius, half):
            if page.is_free(centre + offset, half):
                page.occupy(centre + offset, abs(half))
                if tie:
                    page.occupy_line(centre + tie[0], centre + tie[1], 0.3)
                labels.append(Label(text, index, offset, tie))
                break
    return sorted(labels, key=lambda label: label.request)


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
        for route in (scene.online, scene.offline):
            for start, end in pairwise(route):
                if len(self._radii) < _MOST_PROBES:
                    self.occupy_line(self.locate(*start), self.locate(*end), style.OFFLINE_WIDTH / 2)
        for mark in scene.marks:
            release, online, offline = (
                self.locate(time, mark.position) for time in (mark.release, mark.online, mark.offline)
            )
            self.occupy_line(release, self.locate(max(mark.online, mark.offline), mark.position), 0.3)
            self.occupy(release, mark.radius)
            self.occupy(online, style.COMPLETION_RADIUS)
            self.occupy(offline, 1.5 * style.COMPLETION_RADIUS)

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
