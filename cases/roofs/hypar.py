"""A saddle on a square plan: low corners on the x axis, high corners on the y axis."""

import math
from dataclasses import replace
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from cases.meshes.grid import CORNERS, unit_grid
from cases.parsing.quantities import Length
from cases.roofs.roof import References, Roof, Size
from solvers.geometry.arrays import Floats
from solvers.geometry.surface import Surface


class Hypar(Roof):
    """A saddle (hyperbolic paraboloid) on a square plan, centred above the origin.

    The low corners are above the x axis, and the high corners are above the y axis. The span a is
    `side`. Corner 1 is at -y, and the numbers run anticlockwise in plan.
    """

    shape: Literal["hypar"]
    """The kind of roof."""
    side: Size
    """The length of one side of the square, measured in plan."""
    rise: Annotated[Length, Field(ge=0.0)]
    """The difference in height between a high corner and a low corner."""

    default_sag: ClassVar[float] = 0.06  # leaves the paper's 82% of the area

    @property
    def reference_span(self) -> float:
        return self.side

    @property
    def drop(self) -> float:
        return 0.5 * self.rise

    @property
    def references(self) -> References:
        return References(
            drag_area=self.rise * self.side,
            moment_x=self.side**3,
            moment_y=self.side**3,
            halves_factor=3.0 * math.sqrt(2.0),
            paper_directions=(0.0, 90.0, 180.0, 270.0),
        )

    @property
    def tunnel_height(self) -> float:
        return 1.4

    @property
    def corner_points(self) -> Floats:
        return self._place(*CORNERS)

    def references_of(self, surface: Surface) -> References:
        # Eqs 7-8 are on the projected area, which edge cables reduce.
        moment = surface.plan_area * self.side
        return replace(self.references, moment_x=moment, moment_y=moment)

    def surface(self) -> Surface:
        crossed = self.support == "F1"  # its binding beams lie on the diagonals
        u, v, triangles = unit_grid(self.side, self.side, self.mesh_size, crossed)
        return Surface(self._place(u, v), triangles)

    def _place(self, u: Floats, v: Floats) -> Floats:
        reach = self.side / math.sqrt(2.0)
        z = self.height + 2.0 * self.rise * u * v
        return np.column_stack([reach * (u - v), reach * (u + v), z])
