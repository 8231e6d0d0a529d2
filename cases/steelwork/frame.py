"""F2: girders round the edge, on corner columns with fixed bases. F1 adds binding beams."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from cases.roofs.roof import Roof
from cases.steelwork.layout import Layout
from solvers.geometry.arrays import Floats, Ints
from solvers.geometry.polygon import side_names

if TYPE_CHECKING:
    from cases.schema import Case

_COLUMN_ELEMENTS = 8
_ON_THE_LINE = 1e-9  # of its length


def add_frame(layout: Layout, case: Case, rim: Ints) -> None:
    corners = case.roof.corner_points
    ends = zip(corners, np.roll(corners, -1, axis=0), strict=True)
    sides = [_nodes_between(layout.points, start, end) for start, end in ends]
    names = [f"girder {side}" for side in side_names(len(corners))]
    layout.add_group("girders", "beam", case.girders, dict(zip(names, sides, strict=True)))

    columns = {}
    for number, (top, side) in enumerate(zip(corners, sides, strict=True), start=1):
        base = top * [1.0, 1.0, 0.0]
        nodes = layout.add_points(np.linspace(base, top, _COLUMN_ELEMENTS, endpoint=False))
        columns[f"column {number}"] = np.append(nodes, side[0])
        layout.supports[int(nodes[0])] = f"base of column {number}"
    layout.add_group("columns", "column", case.columns, columns)


def add_frame_with_cross(layout: Layout, case: Case, rim: Ints) -> None:
    """The binding beams lie over the x and y axes, and follow the fabric's form."""
    add_frame(layout, case, rim)
    if not isinstance(case.roof, Roof):
        raise TypeError("binding beams need a roof that is centred over the origin")
    # Form-finding may slide the nodes a little, so they are picked from the mesh before it.
    points = case.roof.surface().points
    reach = np.abs(points).max() * np.eye(3)
    beams = {
        f"binding beam {name}": _nodes_between(points, -axis, axis)
        for name, axis in zip("xy", reach[:2], strict=True)
    }
    layout.add_group("binding_beams", "beam", case.binding_beams, beams)


def _nodes_between(points: Floats, start: Floats, end: Floats) -> Ints:
    """The nodes that lie in plan on the line through two points, in order from the first."""
    plan = (points - start)[:, :2] @ np.array([1.0, 1.0j]) / complex(*(end - start)[:2])
    nodes = np.flatnonzero(np.abs(plan.imag) < _ON_THE_LINE)
    return nodes[np.argsort(plan.real[nodes])]
