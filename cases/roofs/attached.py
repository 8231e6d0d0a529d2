"""A level canopy on the wall of a gabled building. The wall is on x = 0, and faces -x."""

import math
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from cases.meshes.grid import CORNERS, unit_grid
from cases.parsing.quantities import Angle, Length
from cases.parsing.table import KeyProblem, Table
from cases.roofs.roof import Sheet, Size
from solvers.flow.domains.attached.building import Building
from solvers.geometry.arrays import Floats
from solvers.geometry.surface import Surface

_ROUNDING = 1e-9  # of a size: 16 ft is not quite 4.8768 m


class BuildingTable(Table):
    """`length` is that of the canopy's wall, which is under an eave."""

    length: Size
    depth: Size
    eave_height: Size
    roof_pitch: Annotated[Angle, Field(ge=0.0, le=50.0)]

    @property
    def solid(self) -> Building:
        rise = 0.5 * self.depth * math.tan(math.radians(self.roof_pitch))
        return Building(self.length, self.depth, self.eave_height, self.eave_height + rise)


class Attached(Sheet):
    """`width` runs along the wall, and `offset` is towards +y from the wall's middle."""

    shape: Literal["attached"]
    support: Literal["fixed"] = "fixed"
    projection: Size
    width: Size
    height: Size
    offset: Length = 0.0

    @property
    def reference_span(self) -> float:
        return min(self.projection, self.width)

    @property
    def mean_height(self) -> float:
        return self.height

    @property
    def corner_points(self) -> Floats:
        return self._place(*CORNERS)

    def surface(self) -> Surface:
        u, v, triangles = unit_grid(self.projection, self.width, self.mesh_size)
        return Surface(self._place(u, v), triangles)

    def fit(self, building: BuildingTable) -> None:
        """Refuse a canopy that is not wholly on the wall."""
        spare, slack = (building.length - self.width) / 2.0, _ROUNDING * building.length
        if spare < -slack:
            raise KeyProblem(
                "roof.width",
                f"{self.width:g} m is wider than its wall: building.length is "
                f"{building.length:g} m",
            )
        if abs(self.offset) > spare + slack:
            raise KeyProblem(
                "roof.offset",
                f"{self.offset:g} m takes the canopy past the end of its wall. On this wall of "
                f"{building.length:g} m, the limit is {max(spare, 0.0):.6g} m either way",
            )
        if self.height > building.eave_height * (1.0 + _ROUNDING):
            raise KeyProblem(
                "roof.height",
                f"{self.height:g} m is above the eaves: building.eave_height is "
                f"{building.eave_height:g} m",
            )

    def _place(self, u: Floats, v: Floats) -> Floats:
        x, y = self.projection * (u - 0.5), self.offset + self.width * v
        return np.column_stack([x, y, np.full_like(u, self.height)])
