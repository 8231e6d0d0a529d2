"""A parallel projection onto the canvas, and the parts of a model drawn in it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.tri import Triangulation
from numpy.typing import ArrayLike

from cases.model.build import Model, build_model
from cases.reading import read_case
from scripts.manual.drawings.canvas import BLUE, FABRIC, GREY, GROUND, INK, PALE, YARN, Canvas, arc
from solvers.geometry.arrays import Floats, cross, heading, length
from solvers.geometry.locating import PLAN
from solvers.geometry.surface import Surface

X, Y, Z = np.eye(3)


def model_of(case: str, **tables: dict[str, Any]) -> Model:
    """A bundled case, with some keys of its tables changed."""
    changes = {f"{name}.{key}": new for name, keys in tables.items() for key, new in keys.items()}
    return build_model(read_case(case, changes))


@dataclass(frozen=True)
class View:
    """`origin` is in pixels, and `scale` in pixels per metre.

    The eye starts on the -y axis, moves by `turn` degrees towards +x, and rises by `tilt`.
    """

    canvas: Canvas
    origin: tuple[float, float]
    scale: float
    turn: float = 0.0
    tilt: float = 0.0

    @property
    def _axes(self) -> Floats:
        cosine, sine, _ = heading(self.tilt)
        return np.array([heading(self.turn), sine * heading(self.turn + 90) + cosine * Z])

    def __call__(self, points: ArrayLike) -> Floats:
        return np.asarray(self.step(points) + self.origin)

    def step(self, vectors: ArrayLike) -> Floats:
        return np.asarray(self.scale * np.dot(vectors, self._axes.T))

    def triad(self, at: ArrayLike, size: float = 34.0) -> None:
        """The directions of those axes that do not point at the eye."""
        start = np.asarray(at, float)
        for name, way in zip("xyz", self._axes.T, strict=True):
            if length(way) > 0.1:
                self.canvas.arrow([start, start + size * way], GREY)
                self.canvas.text(start + (size + 9 / length(way)) * way, name, colour=GREY)

    def footprint(self, corners: Floats, plumb_lines: bool = True) -> None:
        self.canvas.fill(self(corners * PLAN), GROUND, PALE)
        for corner in corners if plumb_lines else ():
            self.canvas.line(self([corner * PLAN, corner]), PALE, dashed=True)

    def fabric(self, surface: Surface, *stripes: Floats) -> None:
        """The sheet and its rim. Each of `stripes` (n,) gets a line where it is a whole number."""
        surface = _in_order(surface)
        points, triangles = self(surface.points), surface.triangles
        facing = surface.normals @ cross(*self._axes) > 0.0
        self.canvas.fill(points[np.where(facing[:, None], triangles, triangles[:, ::-1])], FABRIC)
        for values in stripes:
            grid = Triangulation(points[:, 0], points[:, 1], triangles, mask=~facing)
            levels = np.arange(np.ceil(values.min()), values.max())
            self.canvas.axes.tricontour(
                grid, values, levels, colors=YARN, linewidths=0.7, linestyles="-", zorder=1
            )
        gaps = np.full((len(surface.rim_edges), 1, 2), np.nan)
        self.canvas.line(np.hstack([points[surface.rim_edges], gaps]).reshape(-1, 2), INK, 1.3)

    def numbers(self, corners: Floats) -> None:
        for number, corner in enumerate(self(corners), start=1):
            self.canvas.number(corner, number)

    def pitch(self, low: Floats, degrees: float, radius: float) -> None:
        """In a side view, the angle of a slope that rises to the left from the point `low`."""
        corner = self(low)
        self.canvas.line([corner, corner - (radius + 8, 0)], GREY, 0.6)
        self.canvas.line(arc(corner, radius, 180 - degrees, 180), BLUE)
        self.canvas.text(corner - (radius - 14, 11), "`pitch`", colour=BLUE)


def _in_order(surface: Surface) -> Surface:
    """The mesher lists the same triangles in an order that depends on the processor."""
    starts = surface.triangles.argmin(axis=1)[:, None]
    rolled = np.take_along_axis(surface.triangles, (starts + np.arange(3)) % 3, axis=1)
    return Surface(surface.points, np.unique(rolled, axis=0))
