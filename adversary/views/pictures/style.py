"""The look that matplotlib and TikZ share. Lengths are in points.

The routes' colours are from Okabe and Ito's palette for the colour-blind. They differ in lightness, and the
routes differ in width, dashes and markers too, so the picture survives a grey printer.
"""

from dataclasses import dataclass
from numbers import Real
from typing import Literal, NamedTuple, TypeAlias, get_args

from solvers.errors import InputError

Scale: TypeAlias = Literal["auto", "linear", "log"]
Size: TypeAlias = tuple[float, float]  # width and height, in inches

SIZE = (6.5, 4.6)
LEAST_INCHES, MOST_INCHES = 3, 20
POINTS_PER_INCH = 72

ONLINE = "#00598C"
OFFLINE = "#E69F00"
PREDICTION = "#009E73"
INK = "#222222"
REQUEST = "#D9D9D9"
PHASE = "#F3F3F3"
WHITE = "#FFFFFF"

FONT_SIZE = 9.0
SMALL_FONT_SIZE = 7.5
DIGIT_WIDTH, DIGIT_HEIGHT = 0.64 * SMALL_FONT_SIZE, 0.75 * SMALL_FONT_SIZE


class Pen(NamedTuple):
    colour: str
    width: float
    dashes: tuple[float, float] | None = None  # on and off, in widths
    faint: bool = False  # a number may be set into such a line


class Marker(NamedTuple):
    fill: str
    edge: str
    radius: float
    diamond: bool = False


# Widths and radii shrink in a crowded picture.
PENS = {
    "online": Pen(ONLINE, 1.3),
    "others": Pen("#8FBBD6", 0.7),  # a random algorithm's other runs
    "offline": Pen(OFFLINE, 2.1, (2.4, 1)),
    "online load": Pen("#B3D4EA", 5),
    "offline load": Pen("#FBE3B0", 6.5),
    "waiting": Pen("#777777", 0.7, faint=True),
    "loss": Pen("#E6BCD3", 4.5, faint=True),
    "ride": Pen(INK, 0.8, (1, 2)),
    "expected": Pen(PREDICTION, 0.9, (1, 1.6), faint=True),
    "miss": Pen(PREDICTION, 1.6),
}
MARKERS = {
    "release": Marker(REQUEST, INK, 7.5),  # for the greatest weight
    "destination": Marker(INK, INK, 1.2),
    "prediction": Marker(PREDICTION, INK, 2.6, diamond=True),
    "online done": Marker(ONLINE, ONLINE, 2),
    "offline done": Marker(OFFLINE, INK, 2.3, diamond=True),
    "online pickup": Marker(WHITE, ONLINE, 2.7),
    "offline pickup": Marker(WHITE, INK, 3, diamond=True),
}
RIM, LEAST_RADIUS = 0.45, 3.6
# The chart of the ratio against the draw stands right of the frame: its gap and width, in the frame's.
CHART_GAP, CHART_WIDTH = 0.05, 0.33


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
