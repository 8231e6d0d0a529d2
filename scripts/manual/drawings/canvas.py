"""A white page with the marks of a technical drawing. Positions are in pixels, with y upward."""

import io
import re
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from numpy.typing import ArrayLike

from solvers.geometry.arrays import Floats, heading, length, unit

INK, GREY, PALE, GROUND = "#22303c", "#66737f", "#b4bec7", "#f0f2f4"
FABRIC, YARN, BLUE, RED = "#faebc6c8", "#d9bf85", "#1565a8", "#b8431f"
STYLE: dict[str, Any] = {
    "svg.hashsalt": "canopyfsi",
    "svg.fonttype": "none",
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "font.monospace": ["DejaVu Sans Mono", "Menlo", "Consolas"],
    "lines.solid_capstyle": "round",
    "lines.scale_dashes": False,
    "path.simplify": False,
}
_WIDTH, _LEADING = 700, 17
_METADATA = "Creator", "Date", "Format", "Type"  # all left out


class Canvas:
    """Each mark covers the earlier ones."""

    def __init__(self, height: int) -> None:
        self.figure = Figure(figsize=(_WIDTH / 72, height / 72), facecolor="white")
        self.axes = self.figure.add_axes((0, 0, 1, 1), xlim=(0, _WIDTH), ylim=(0, height))
        self.axes.set_axis_off()

    def line(
        self, points: ArrayLike, colour: str = INK, width: float = 1.0, dashed: bool = False
    ) -> None:
        x, y = np.transpose(points)
        style = (0, (4, 3)) if dashed else "-"
        self.axes.plot(x, y, color=colour, lw=width, ls=style, zorder=1, clip_on=False)

    def fill(self, polygons: ArrayLike, colour: str, edge: str = "none") -> None:
        """One polygon (k, 2), or several (m, k, 2) as a single shape."""
        path = Path.make_compound_path_from_polys(np.array(polygons, float, ndmin=3))
        self.axes.add_artist(PathPatch(path, fc=colour, ec=edge, joinstyle="round", clip_on=False))

    def dot(self, at: Floats, colour: str = INK, radius: float = 3.0) -> None:
        self.fill(arc(at, radius, 0, 330, 12), colour)

    def text(
        self, at: ArrayLike, words: str, align: str = "center", colour: str = INK, **font: Any
    ) -> None:
        """Lines that are centred on the height of `at`. A line in backticks is a key."""
        (x, y), lines = np.asarray(at), words.split("\n")
        for row, line in enumerate(lines):
            base = y + _LEADING * ((len(lines) - 1) / 2 - row) - 4.5
            family = "monospace" if line.startswith("`") else "sans-serif"
            style: dict[str, Any] = {"size": 13, "family": family, "color": colour, "ha": align}
            self.axes.text(x, base, line.strip("`"), **style | font)

    def title(self, at: ArrayLike, words: str) -> None:
        self.text(at, words, weight="bold")

    def beside(self, at: Floats, way: ArrayLike, words: str, colour: str = INK) -> None:
        """Text that starts just clear of a point, in the direction `way`."""
        x, y = unit(np.asarray(way, float))
        align = "center" if abs(x) < 0.3 else "left" if x > 0 else "right"
        self.text(at + np.array([6 * x, (12 + 8 * words.count("\n")) * y]), words, align, colour)

    def label(self, at: Floats, reach: ArrayLike, words: str, colour: str = INK) -> None:
        """Text at the end of a leader line."""
        end, (x, y) = at + np.asarray(reach), np.asarray(reach)
        self.line([at, end], GREY, 0.7)
        self.beside(end, (x, 0) if x else (0, y), words, colour)

    def number(self, at: Floats, number: int) -> None:
        self.fill(arc(at, 9, 0, 345, 24), "white", INK)
        self.text(at, str(number), size=12)

    def arrow(self, points: ArrayLike, colour: str = INK, width: float = 1.0) -> None:
        """A line with a head at its last point."""
        *shaft, tip = np.asarray(points, float)
        size = 5.0 + 2.5 * width
        shaft = [point for point in shaft if length(tip - point) > size] or shaft[:1]
        back = size * unit(shaft[-1] - tip)
        side = 0.36 * back[::-1] * (1, -1)
        self.line([*shaft, tip + back], colour, width)
        self.fill([tip, tip + back + side, tip + back - side], colour)

    def dimension(self, ends: ArrayLike, offset: ArrayLike, words: str, turn: bool = True) -> None:
        """The distance between two points, drawn `offset` from them, with its text along it."""
        ends, offset = np.asarray(ends, float), np.asarray(offset, float)
        middle = ends.mean(axis=0) + offset
        for end in ends:
            self.line([end, end + offset + 3 * unit(offset)], GREY, 0.6)
            self.arrow([middle, end + offset], BLUE)
        x, y = unit(ends[1] - ends[0])
        out = np.array([-y, x]) * np.sign(offset @ (-y, x))
        if not turn:
            self.beside(middle, out, words, BLUE)
            return
        angle = 90 - (90 - round(np.degrees(np.arctan2(y, x)), 1)) % 180
        at = middle + 12 * out - 4.5 * heading(angle + 90)[:2] + (0, 4.5)
        self.text(at, words, colour=BLUE, rotation=angle, rotation_mode="anchor")

    def ground(self, left: float, right: float, level: float) -> None:
        self.fill(box(left, level - 8, right, level), GROUND)
        self.line([(left, level), (right, level)], GREY)

    def svg(self) -> str:
        """The page, without the digits and the spaces that nobody can see."""
        out = io.StringIO()
        self.figure.savefig(out, format="svg", metadata=dict.fromkeys(_METADATA))
        text = re.sub(r'(?<=\d)pt(?=")| id="\w+_\d+"', "", out.getvalue())
        text = re.sub(r' (d|x|y|transform)="[^"]*"', lambda m: _rounded(m[0]), text)
        return re.sub(r"(?m)^ +", "", text[text.index("<svg") :])


def _rounded(attribute: str) -> str:
    short = re.sub(r"-?\d+\.\d+", lambda m: f"{round(float(m[0]), 1) + 0.0:g}", attribute)
    return re.sub(r"\s+", " ", short)


def arc(centre: ArrayLike, radius: float, start: float, end: float, count: int = 24) -> Floats:
    """Points on a circle, between two angles in degrees."""
    turns = np.array([heading(angle)[:2] for angle in np.linspace(start, end, count)])
    return np.asarray(radius * turns + np.asarray(centre), float)


def box(left: float, bottom: float, right: float, top: float) -> Floats:
    return np.array([(left, bottom), (right, bottom), (right, top), (left, top)], float)
