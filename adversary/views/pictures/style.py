"""The look that matplotlib and TikZ share. Lengths are in points.

The routes' colours are from Okabe and Ito's palette for the colour-blind. They differ in lightness, and the
routes differ in width, dashes and markers too, so the picture survives a grey printer.
"""

from dataclasses import dataclass
from numbers import Real
from typing import Literal, TypeAlias, get_args

from solvers.errors import InputError

Scale: TypeAlias = Literal["auto", "linear", "log"]
Size: TypeAlias = tuple[float, float]  # width and height, in inches

SIZE = (6.5, 4.6)
LEAST_INCHES, MOST_INCHES = 3, 20
POINTS_PER_INCH = 72

ONLINE = "#00598C"
OFFLINE = "#E69F00"
INK = "#222222"
REQUEST = "#D9D9D9"
WAITING = "#777777"
LOSS = "#E6BCD3"
PHASE = "#F3F3F3"

WAITING_TEXT, LOSS_TEXT = "release to completion", "costliest delay"

FONT_SIZE = 9.0
SMALL_FONT_SIZE = 7.5
DIGIT_WIDTH, DIGIT_HEIGHT = 0.64 * SMALL_FONT_SIZE, 0.75 * SMALL_FONT_SIZE

# These shrink in a crowded picture.
ONLINE_WIDTH, OFFLINE_WIDTH = 1.3, 2.1
WAITING_WIDTH, LOSS_WIDTH = 0.7, 4.5
LEAST_RADIUS, GREATEST_RADIUS = 3.6, 7.5
COMPLETION_RADIUS = 2.3


@dataclass(frozen=True)
class Picture:
    """What a user may choose about a diagram."""

    title: str | None = None  # in place of the algorithm's name and its ratio; "" for none
    scale: Scale = "auto"
    size: Size | None = None

    def __post_init__(self) -> None:
        if self.scale not in get_args(Scale):
            raise InputError(f"scale must be auto, linear or log, but is {self.scale!r}")
        sides = SIZE if self.size is None else self.size
        is_pair = isinstance(sides, tuple | list) and len(sides) == 2
        if not is_pair or not all(isinstance(x, Real) and LEAST_INCHES <= x <= MOST_INCHES for x in sides):
            raise InputError(
                f"size must be two lengths of {LEAST_INCHES} to {MOST_INCHES} inches, but is {sides!r}"
            )


PLAIN = Picture()
