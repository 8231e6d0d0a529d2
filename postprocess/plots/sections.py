"""The roof and its load along the two centre lines."""

from dataclasses import dataclass

import numpy as np

from postprocess.plots.figures import DEFORMED, RIGID, Picture, as_graph, flow_step, picture_of
from postprocess.plots.maps import CF_LABEL
from postprocess.quantities.tables import pass_at
from postprocess.results.result import Result
from solvers.geometry.arrays import Floats, Ints, heading
from solvers.geometry.surface import Surface

_ASIDE = 1e-6  # of the roof's size: a centre line often runs along the triangles' edges


@dataclass(frozen=True, eq=False)
class Section:
    """Where an upright plane through the centroid cuts k triangles, in order along it.

    Each cut has two ends, and each end lies `share` of the way between two `nodes`.
    """

    faces: Ints  # (k,)
    nodes: Ints  # (k, 2, 2)
    share: Floats  # (k, 2)
    origin: Floats
    along: Floats

    def trace(self, points: Floats) -> Floats:
        """The cuts (k, 2, 2) on a shape, as distance from the centroid and height."""
        start, end = points[self.nodes[..., 0]], points[self.nodes[..., 1]]
        cut = start + self.share[..., None] * (end - start)
        return np.stack([(cut - self.origin) @ self.along, cut[..., 2]], axis=-1)


def centre_section(surface: Surface, direction: float) -> Section:
    aside = (surface.points - surface.centroid) @ heading(direction + 90.0)
    aside -= _ASIDE * surface.area**0.5
    edges = surface.triangles[:, [[0, 1], [1, 2], [2, 0]]]
    crossed = (aside[edges[..., 0]] > 0.0) != (aside[edges[..., 1]] > 0.0)
    faces, nodes = np.flatnonzero(crossed.any(axis=1)), edges[crossed].reshape(-1, 2, 2)
    share = aside[nodes[..., 0]] / (aside[nodes[..., 0]] - aside[nodes[..., 1]])
    place = surface.centroid, heading(direction)
    reach = Section(faces, nodes, share, *place).trace(surface.points)[..., 0]
    # A triangle that only touches the line would add a spike of its own value.
    kept = np.flatnonzero(np.ptp(reach, axis=1) > 100.0 * _ASIDE * surface.area**0.5)
    order = kept[np.argsort(reach[kept].mean(axis=1))]
    return Section(faces[order], nodes[order], share[order], *place)


def joined(cuts: Floats) -> Floats:
    """Cuts (k, 2, 2) as one line (2k, 2), broken by NaN where the plane leaves the roof."""
    cuts = np.take_along_axis(cuts, np.argsort(cuts[..., :1], axis=1), axis=1)
    gaps = np.flatnonzero(cuts[1:, 0, 0] - cuts[:-1, 1, 0] > 1e-2 * np.ptp(cuts[..., 0]))
    return np.insert(cuts.reshape(-1, 2), 2 * gaps + 2, np.nan, axis=0)


def plot_sections(result: Result, step: int | None = None) -> Picture:
    place, surface = pass_at(result, step), result.form.surface
    one, picture = result.passes[place], picture_of(result, 5.6)
    direction = result.direction
    lines = {"Along the wind": "Downwind", "Across the wind": "To the left, looking downwind,"}
    if direction is None:
        lines = {"Along x": "Along x", "Along y": "Along y"}
    shapes = {"reference shape": (surface.points, RIGID)}
    if one.structure:
        shapes[f"Step {2 * place + 2}"] = surface.points + one.structure.displacement, DEFORMED
    loads = {flow_step(0) if one.flow else "given load": (result.rigid, RIGID)}
    if place:
        loads[flow_step(place)] = one, DEFORMED

    grid = picture.subplots(2, 2, sharex="col")
    grid[1, 1].sharey(grid[1, 0])
    for turn, (title, way), (above, below) in zip((0.0, 90.0), lines.items(), grid.T, strict=True):
        section = centre_section(surface, (direction or 0.0) + turn)
        distance = f"{way} from the centroid [m]"
        for name, (points, look) in shapes.items():
            above.plot(*joined(section.trace(points)).T, label=name, **look)
        above.set_title(title, fontsize="medium")
        as_graph(above, "", "Height [m]")
        if turn and "windward" in result.case.get("load", {}):
            below.text(
                0.5, 0.5, "The two halves meet on this line", ha="center", transform=below.transAxes
            )
            as_graph(below, distance, CF_LABEL)
            continue
        for name, (of, look) in loads.items():
            steps = section.trace(surface.points)
            load = of.pressure if direction is None or of.Cf is None else of.Cf
            steps[..., 1] = load[section.faces, None]
            below.plot(*joined(steps).T, label=name, **look)
        label = "Pressure [Pa], downward" if direction is None else CF_LABEL
        as_graph(below, distance, label, zero_line=True)
    for axes in grid[:, 0]:
        axes.legend(fontsize="small")
    return picture
