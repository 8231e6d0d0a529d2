"""What every plot shares: its figure, its colours, and its treatment of users' text."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from PIL.Image import Image, fromarray

from cases.reading import read_case
from postprocess.results.result import Result
from solvers.flow.domains.attached.building import Building
from solvers.geometry.arrays import Floats

DIVERGING, SEQUENTIAL = "RdBu_r", "viridis"
RIGID: dict[str, Any] = {"color": "#555555", "linestyle": "--"}
DEFORMED: dict[str, Any] = {"color": "#c2410c", "linestyle": "-"}
BUILDING: dict[str, Any] = {"facecolor": "#d6d3d1", "edgecolor": "#78716c", "linewidth": 0.8}
ALARM: dict[str, Any] = {"color": "#b91c1c", "weight": "bold"}
MEAN_WIND = "In the mean wind, with no gusts"
WIDTH = 10.0  # inches
_DPI = 130.0
_SATURATED = 1.0  # % of the values; an edge's few peaks would wash out the rest
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


class Picture(Figure):
    """A matplotlib figure that shows itself in Jupyter. It needs no pyplot and no display."""

    def __init__(self, height: float = 4.0) -> None:
        super().__init__(figsize=(WIDTH, height), layout="constrained")

    def png(self, dpi: float = _DPI) -> bytes:
        image = io.BytesIO()
        with _without_glyph_warnings():
            self.savefig(image, format="png", dpi=dpi)
        return image.getvalue()

    def pixels(self) -> Image:
        """For a picture that is needed no further. `savefig` would draw it twice."""
        self.set_dpi(_DPI)
        canvas = FigureCanvasAgg(self)
        with _without_glyph_warnings():
            canvas.draw()  # type: ignore[no-untyped-call, unused-ignore]
        return fromarray(np.asarray(canvas.buffer_rgba()))  # type: ignore[no-untyped-call, unused-ignore]

    def show(self, warn: bool = True) -> None:
        """Open it in pyplot's window."""
        from matplotlib import pyplot

        canvas = pyplot.figure(figsize=tuple(self.get_size_inches())).canvas
        self.number = canvas.figure.number  # type: ignore[attr-defined, unused-ignore]
        canvas.figure = self
        self.set_canvas(canvas)
        pyplot.show()

    def _repr_png_(self) -> bytes:
        return self.png(dpi=90.0)


@contextmanager
def _without_glyph_warnings() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def picture_of(result: Result, height: float) -> Picture:
    """A picture travels without its report, so it says itself if it shows no answer or no peaks."""
    picture = Picture(height)
    if result.status != "converged":
        picture.suptitle(f"NO ANSWER: this run is {result.status}", **ALARM)
    elif result.peaks:
        picture.suptitle(MEAN_WIND, fontsize="medium")
    return picture


def building_of(result: Result) -> Building | None:
    table = read_case(result.case).building if "building" in result.case else None
    return table.solid if table else None


def about_zero(*fields: Floats, least: float = 0.01) -> Normalize:
    """A scale for diverging colours. It is never narrower than `least`, or noise would fill it."""
    reach = float(np.percentile(np.abs(np.concatenate(fields)), 100.0 - _SATURATED))
    return Normalize(-max(reach, least), max(reach, least))


def colour_bar(mapped: ScalarMappable, axes: list[Axes], label: str, *fields: Floats) -> None:
    """Under the axes, with a point at each end that some of the `fields` pass."""
    low, high = mapped.get_clim()
    under, over = any(f.min() < low for f in fields), any(f.max() > high for f in fields)
    extend = ("neither", "min", "max", "both")[under + 2 * over]
    aspect = min(20 * len(axes), 50)
    axes[0].figure.colorbar(
        mapped, ax=axes, label=label, extend=extend, location="bottom", aspect=aspect, pad=0.03
    )


def as_graph(axes: Axes, x: str, y: str, *, zero_line: bool = False) -> None:
    if zero_line:
        axes.axhline(0.0, color="#999999", linewidth=0.8)
    axes.set(xlabel=x, ylabel=y)
    axes.grid(color="#e5e5e5")
    axes.spines[["top", "right"]].set_visible(False)


def literal(text: object) -> str:
    """A user's text, with nothing that matplotlib reads as maths."""
    return _UNPRINTABLE.sub(" ", str(text)).replace("$", r"\$")


def flow_step(place: int) -> str:
    """The name of the shape that the wind saw in the pass at this place."""
    return f"deformed, Step {2 * place + 1}" if place else "rigid, Step 1"
