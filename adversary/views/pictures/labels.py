"""Finds room for the requests' numbers. Spots and offsets are complex numbers, in points within the frame."""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from adversary.views.pictures.axes import TimeAndPlace
from adversary.views.pictures.scene import MOST_NUMBERED, Dots, Scene
from adversary.views.pictures.style import DIGIT_HEIGHT, DIGIT_WIDTH, MARKERS, PENS

_MOST_PROBES = 20_000
_ANGLES = (90, 135, 180, 270, 225, 45, 315, 0, 112, 158, 248, 202, 68, 292, 22, 338)
_GAPS = (2.0, 4.5, 7.0, 11.0, 16.0, 24.0)
# A number farther than this from its marker is tied to it by a line.
_ATTACHED = 5.0
# Markers that lie this close look like one, and share a label.
_TOGETHER = 2.5
_MOST_RANGES = 4
_CLEARANCE, _PROBE_SPACING = 1.2, 2

Place: TypeAlias = Literal["release", "line", "completion"]
Tie: TypeAlias = tuple[complex, complex] | None


class Caption(NamedTuple):
    """Requests' numbers: beside their release, set into their waiting line, or at their online completion."""

    requests: list[int]
    place: Place
    anchor: TimeAndPlace  # where the offsets start
    offset: complex  # of the text's centre
    tie: Tie = None  # the ends of a line from the marker to the text

    @property
    def text(self) -> str:
        return _ranges(self.requests)

    @property
    def width(self) -> float:
        return 2 * _half_size(self.requests).real


def number_requests(scene: Scene, width: float, height: float) -> list[Caption]:
    """Numbers that are clear of all else in a frame of that size. Heavy requests choose first."""
    writer = _Writer(scene, width, height)
    heavy_first = sorted(range(len(scene.marks)), key=lambda index: -round(scene.marks[index].radius, 1))
    if not (crowds := _crowds(heavy_first, writer.releases)):
        return []
    writer.trace()
    labels, unclear = [], set()
    for crowd in crowds:
        shared = writer.shares_its_line(crowd)
        label = None if writer.is_stacked(crowd[0]) else writer.beside(crowd, "release")
        if label is None and not shared:
            label = writer.into_line(crowd)
        labels.append(label)
        # Does the waiting line alone fail to say whose completion a marker is?
        ends = [writer.completions[index] - writer.completions[crowd[0]] for index in crowd]
        moved = any(scene.marks[index].completion[1] != scene.marks[index].release[1] for index in crowd)
        if shared or moved or label is None or max(map(abs, ends)) > _TOGETHER:
            unclear.update(crowd)
    for crowd in _crowds(heavy_first, writer.completions):
        if unclear.intersection(crowd):
            labels.append(writer.beside(crowd, "completion"))
    return sorted(filter(None, labels), key=lambda label: min(label.requests))


def _crowds(indices: Sequence[int], spots: Sequence[complex]) -> list[list[int]]:
    """The requests by the spot at which they seem to be. No crowd, if there are too many spots to number."""
    crowds: list[list[int]] = []
    for index in indices:
        near = (crowd for crowd in crowds if abs(spots[crowd[0]] - spots[index]) <= _TOGETHER)
        if (crowd := next(near, None)) is not None:
            crowd.append(index)
        elif len(crowds) == MOST_NUMBERED:
            return []
        else:
            crowds.append([index])
    return crowds


def _ranges(indices: Sequence[int]) -> str:
    """Such as "1, 3–15"."""
    parts = []
    for _, run in groupby(enumerate(sorted(indices)), key=lambda pair: pair[1] - pair[0]):
        numbers = [str(index + 1) for _, index in run]
        parts += [f"{numbers[0]}–{numbers[-1]}"] if len(numbers) > 2 else numbers
    return ", ".join(parts if len(parts) <= _MOST_RANGES else [*parts[: _MOST_RANGES - 1], "…"])


def _half_size(crowd: Sequence[int]) -> complex:
    text = _ranges(crowd)
    return complex((len(text) - text.count(",") + text.count("…")) * DIGIT_WIDTH, DIGIT_HEIGHT) / 2


def _spots(radius: float, half: complex) -> Iterator[tuple[complex, Tie]]:
    for gap in _GAPS:
        for angle in _ANGLES:
            way = cmath.rect(1, math.radians(angle))
            reach = abs(way.real) * half.real + abs(way.imag) * half.imag
            tie = (way * radius, way * (radius + gap - 1)) if gap > _ATTACHED else None
            yield way * (radius + gap + reach), tie


class _Sheet:
    """The ink in a frame, held as discs, and a line as a row of them."""

    def __init__(self, width: float, height: float) -> None:
        self._width, self._height = width, height
        self._centres, self._radii = np.empty(0, complex), np.empty(0)

    def __len__(self) -> int:
        return len(self._radii)

    def occupy(self, start: complex, end: complex, radius: float) -> None:
        centres = np.linspace(start, end, 1 + math.ceil(abs(end - start) / _PROBE_SPACING))
        self._centres = np.append(self._centres, centres)
        self._radii = np.append(self._radii, np.full(len(centres), radius))

    def is_free(self, centre: complex, half: complex) -> bool:
        """Whether the box from `centre - half` to `centre + half` lies in the frame and clear of ink."""
        room_across = min(centre.real, self._width - centre.real) - half.real
        room_up = min(centre.imag, self._height - centre.imag) - half.imag
        offsets = self._centres - centre
        across = np.maximum(abs(offsets.real) - half.real, 0)
        up = np.maximum(abs(offsets.imag) - half.imag, 0)
        inside = min(room_across, room_up) >= _CLEARANCE
        return inside and bool(np.all(np.hypot(across, up) >= self._radii + _CLEARANCE))


class _Writer:
    def __init__(self, scene: Scene, width: float, height: float) -> None:
        self._scene, self._width, self._height = scene, width, height
        self._dot = MARKERS["online done"].radius * scene.marker_scale
        self.releases = [self._locate(mark.release) for mark in scene.marks]
        self.completions = [self._locate(mark.completion) for mark in scene.marks]
        # A number may be set into a faint line, and a tie may cross anything but words.
        self._ink, self._faint, self._words = (_Sheet(width, height) for _ in range(3))

    def trace(self) -> None:
        """Notes where the scene has ink."""
        for layer in self._scene.layers:
            if isinstance(layer, Dots):
                corner = 1.5 if MARKERS[layer.name].diamond else 1
                for point, radius in set(layer.dots):
                    self._ink.occupy(self._locate(point), self._locate(point), corner * radius)
                continue
            pen = PENS[layer.name]
            sheet = self._faint if pen.faint else self._ink
            for start, end in (leg for path in layer.paths for leg in pairwise(path)):
                if len(sheet) < _MOST_PROBES:
                    sheet.occupy(self._locate(start), self._locate(end), pen.width * layer.thickness / 2)

    def _locate(self, point: TimeAndPlace) -> complex:
        across, up = self._scene.place(*point)
        return complex(across * self._width, up * self._height)

    def _others(self, crowd: Sequence[int]) -> set[int]:
        return set(range(len(self.releases))).difference(crowd)

    def shares_its_line(self, crowd: Sequence[int]) -> bool:
        """Whether another request waits on what looks like the same line."""
        release, end = self.releases[crowd[0]], max(self.completions[index].real for index in crowd)
        return any(
            abs(self.releases[other].imag - release.imag) < DIGIT_HEIGHT / 2
            and max(self.releases[other].real, release.real) < min(self.completions[other].real, end)
            for other in self._others(crowd)
        )

    def is_stacked(self, index: int) -> bool:
        """Whether a number beside the disc could be taken for that of a disc above or below."""
        gaps = (release - self.releases[index] for release in self.releases)
        return any(abs(gap.real) < 1 and _TOGETHER < abs(gap.imag) < 2 * DIGIT_HEIGHT for gap in gaps)

    def beside(self, crowd: list[int], place: Place) -> Caption | None:
        """Takes the nearest free spot, if there is one."""
        marks, mark, half = self._scene.marks, self._scene.marks[crowd[0]], _half_size(crowd)
        anchor, radius = (mark.release, mark.radius) if place == "release" else (mark.completion, self._dot)
        marker, others = self._locate(anchor), self._others(crowd)
        rivals = [(self.releases[other], marks[other].radius) for other in others]
        rivals += [(self.completions[other], self._dot) for other in others]
        for offset, tie in _spots(radius, half):
            spot, apart = marker + offset, abs(half) + _ATTACHED if tie else abs(offset) - radius
            if any(abs(spot - centre) - size <= apart for centre, size in rivals):
                continue
            if not (self._ink.is_free(spot, half) and self._faint.is_free(spot, half)):
                continue
            if tie:
                ends = marker + tie[0], marker + tie[1]
                if not all(self._words.is_free(probe, 0) for probe in np.linspace(*ends, 12)):
                    continue
                self._ink.occupy(*ends, 0.3)
            self._write(spot, half)
            return Caption(crowd, place, anchor, offset, tie)
        return None

    def into_line(self, crowd: list[int]) -> Caption | None:
        """Takes the last free spot before a server first comes."""
        marks, half = self._scene.marks, _half_size(crowd)
        anchor = min(marks[index].reached for index in crowd), marks[crowd[0]].release[1]
        end = self._locate(anchor)
        for back in range(int(end.real - self.releases[crowd[0]].real)):
            if self._ink.is_free(end - back, half):
                self._write(end - back, half)
                return Caption(crowd, "line", anchor, -back)
        return None

    def _write(self, centre: complex, half: complex) -> None:
        reach = half.real - DIGIT_WIDTH / 4
        for sheet in (self._ink, self._words):
            sheet.occupy(centre - reach, centre + reach, half.imag + 0.5)
