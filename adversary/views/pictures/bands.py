"""The phases as bands of time, numbered where there is room."""

from itertools import pairwise
from typing import NamedTuple

from adversary.views.pictures.scene import Scene
from adversary.views.pictures.style import DIGIT_WIDTH


class Band(NamedTuple):
    number: int
    start: float
    end: float
    middle: float  # within the frame, from 0 to 1
    numbered: bool


def phase_bands(scene: Scene, width: float) -> list[Band]:
    """The phases that are wide enough to see in a frame `width` points wide."""
    bands, free_from = [], 0.0
    for number, (start, end) in enumerate(pairwise([*scene.phase_starts, scene.end]), start=1):
        left, right = scene.time.place(start) * width, scene.time.place(end) * width
        if right - left < 1:
            continue
        middle, half = (left + right) / 2, len(str(number)) * DIGIT_WIDTH / 2
        numbered = middle - half >= free_from
        if numbered:
            free_from = middle + half + DIGIT_WIDTH
        bands.append(Band(number, start, end, middle / width, numbered))
    return bands
