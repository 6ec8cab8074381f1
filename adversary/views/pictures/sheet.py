"""Keeps track of the ink in a frame. A point is a complex number, in points from the lower left corner."""

import math

import numpy as np

_CLEARANCE = 1.2
_PROBE_SPACING = 2


class Sheet:
    """The ink is held as discs, and a line as a row of them."""

    def __init__(self, width: float, height: float) -> None:
        self._width, self._height = width, height
        self._centres, self._radii = np.empty(0, complex), np.empty(0)

    def __len__(self) -> int:
        return len(self._radii)

    def occupy(self, centre: complex, radius: float) -> None:
        self.occupy_line(centre, centre, radius)

    def occupy_line(self, start: complex, end: complex, radius: float) -> None:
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
