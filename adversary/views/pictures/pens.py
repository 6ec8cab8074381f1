"""The diagram's style in matplotlib's terms, shared by the picture and its key."""

from typing import Any

from matplotlib.axes import Axes

from adversary.views.pictures import style
from adversary.views.pictures.scene import Scene

POINTS_PER_INCH = 72


def frame_size(ax: Axes) -> tuple[float, float]:
    """The width and height in points."""
    dots_per_point = ax.figure.dpi / POINTS_PER_INCH
    return ax.bbox.width / dots_per_point, ax.bbox.height / dots_per_point


class Pens:
    """Keyword arguments for lines and markers."""

    def __init__(self, scene: Scene) -> None:
        self._line_scale = scene.line_scale
        self.rim = 0.45 * scene.line_scale
        self.online = self._line(style.ONLINE, style.ONLINE_WIDTH)
        self.offline = self._line(style.OFFLINE, style.OFFLINE_WIDTH, dashes=(2.4, 1))
        self.waiting = self._line(style.WAITING, style.WAITING_WIDTH * scene.marker_scale)
        self.loss = self._line(style.LOSS, style.LOSS_WIDTH, solid_capstyle="butt")
        dot = style.COMPLETION_RADIUS * scene.marker_scale
        self.online_done = self._marker("o", 0.85 * dot, style.ONLINE, style.ONLINE)
        self.offline_done = self._marker("D", dot, style.OFFLINE, style.INK)

    def release(self, radius: float) -> dict[str, Any]:
        return self._marker("o", radius, style.REQUEST, style.INK)

    def _line(self, colour: str, width: float, **more: Any) -> dict[str, Any]:
        return {"color": colour, "linewidth": width * self._line_scale, **more}

    def _marker(self, shape: str, radius: float, fill: str, edge: str) -> dict[str, Any]:
        return {"marker": shape, "markersize": 2 * radius, "mfc": fill, "mec": edge, "mew": self.rim}
