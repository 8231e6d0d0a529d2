"""A plane rectangle with its high edge at -x."""

import math
from dataclasses import replace
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from cases.meshes.grid import CORNERS, unit_grid
from cases.parsing.quantities import Angle
from cases.roofs.roof import References, Roof, Size
from solvers.geometry.arrays import Floats
from solvers.geometry.surface import Surface


class MonoSlope(Roof):
    """A flat, sloping rectangle, centred above the origin, with its high edge at -x.

    The span a is the shorter of `span` and `width`. Corner 1 is at (-x, -y), and the numbers run
    anticlockwise in plan.
    """

    shape: Literal["mono-slope"]
    """The kind of roof."""
    span: Size
    """The length from the high edge to the low edge, measured along the slope."""
    width: Size
    """The length along y."""
    pitch: Annotated[Angle, Field(ge=0.0, le=80.0)]
    """The angle between the roof and the horizontal."""

    default_sag: ClassVar[float] = 0.0675  # leaves the paper's 82% of the area

    @property
    def reference_span(self) -> float:
        return min(self.span, self.width)

    @property
    def drop(self) -> float:
        return 0.5 * self.span * math.sin(math.radians(self.pitch))

    @property
    def references(self) -> References:
        return References(
            drag_area=2.0 * self.drop * self.width,
            moment_x=self._plan_span * self.width**2,
            moment_y=self.span**2 * self.width,
            halves_factor=4.0,
            paper_directions=(0.0, 180.0),
        )

    @property
    def corner_points(self) -> Floats:
        return self._place(*CORNERS)

    def references_of(self, surface: Surface) -> References:
        # Eqs 13-14 add CM to CL, so both must be on the area that edge cables leave.
        whole, share = self.references, surface.plan_area / (self._plan_span * self.width)
        return replace(whole, moment_x=share * whole.moment_x, moment_y=share * whole.moment_y)

    def surface(self) -> Surface:
        u, v, triangles = unit_grid(self.span, self.width, self.mesh_size)
        return Surface(self._place(u, v), triangles)

    def _place(self, u: Floats, v: Floats) -> Floats:
        z = self.height - 2.0 * self.drop * u
        return np.column_stack([self._plan_span * u, self.width * v, z])

    @property
    def _plan_span(self) -> float:
        return self.span * math.cos(math.radians(self.pitch))
