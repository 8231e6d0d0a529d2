"""The `[neighbours]` table: rigid walls and buildings, from a mesh file.

Every face is a smooth wall that no air passes through. So the file may hold closed solids, boxes
with no floor, walls with no thickness, and parts that overlap. What lies below the ground is cut
off. The ground is flat, so low parts and low level faces, such as paving, are left out.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from pydantic import field_validator

from cases.errors import CaseError
from cases.meshes.drawing import Drawing
from cases.meshes.source import METRES, UNIT_NAMES, MeshFile
from cases.meshes.welding import loose_faces, welded
from cases.parsing.quantities import Length
from cases.parsing.table import Table
from solvers.flow.domains.site.neighbours import Neighbours
from solvers.geometry.arrays import Floats
from solvers.geometry.surface import Surface
from solvers.geometry.triangles import compacted, cut, loose

MAX_TRIANGLES = 500_000
WIDEST = 2000.0  # m
_SHARED = ("units", "up", "ground")
_WELD = 1e-3  # m
_LOW = 0.05  # of the roof's height: what is lower is part of the ground
_LEVEL = 0.9  # the upward part of a normal
_LIKELY = (1.0, 150.0)  # m, the height of the tallest neighbour


class NeighboursTable(MeshFile):
    """Rigid walls and buildings from a mesh file, which stand in the wind near the roof.

    They change the flow, but they carry none of the roof's load, and their own loads are not
    reported. Draw plain blocks, and leave out the roof and its posts. The file may have up to
    500,000 triangles and be up to 2 km across. An attached canopy and the tunnel do not take
    neighbours. If the roof also comes from a file, `units`, `up` and `ground` default to the roof's
    values.
    """

    origin: tuple[Length, ...] | None = None
    """The point [x, y] in the file's plan at which the case's x and y are zero. Use it to place a
    site plan round a mono-slope or a hypar. Without this key it is [0, 0], and bare numbers are in
    metres whatever `units` is.
    """

    def beside(self, roof: Table | None) -> "NeighboursTable":
        """With the units, axes and ground of a roof from a file, unless it has its own."""
        if not isinstance(roof, MeshFile):
            return self
        given = self.model_fields_set
        shared = {key: getattr(roof, key) for key in _SHARED if key not in given}
        return self.model_construct(given, **(self.model_dump() | shared))

    def as_stored(self) -> dict[str, Any]:
        with _of_the_file():
            return super().as_stored() | ({"origin": list(self.origin)} if self.origin else {})

    def standing(self, roof_height: float) -> Neighbours:
        """What stands above the ground, in the site's axes. This may raise `CaseError`."""
        with _of_the_file():
            checksum, drawn = self._contents
        if (count := len(drawn.triangles) + 2 * len(drawn.quads)) > MAX_TRIANGLES:
            raise CaseError(
                f"neighbours.file: {self.name} has {count:,} triangles, and the limit is "
                f"{MAX_TRIANGLES:,}. Export plain blocks: the wind does not see finer detail"
            )
        if drawn.units not in (None, self.units) and "units" not in self.model_fields_set:
            raise CaseError(
                f"neighbours.units: {self.name} says that it is drawn in {drawn.units}, and the "
                f"default here is {self.units}. Set this key to the correct unit"
            )
        return _standing(self, checksum, _LOW * roof_height)

    def other_units(self, height: float) -> str:
        """A sentence that offers the units in which this height would be a likely one."""
        for unit in ("m", "mm", "cm"):
            other = height * METRES[unit] / METRES[self.units]
            if _LIKELY[0] <= other <= _LIKELY[1] and not _LIKELY[0] <= height <= _LIKELY[1]:
                return (
                    f'Is it drawn in {UNIT_NAMES[unit]}? neighbours.units = "{unit}" makes it '
                    f"{other:.3g} m high"
                )
        return ""

    @field_validator("origin", mode="before")
    @classmethod
    def _be_in_plan(cls, given: Any) -> Any:
        if given is not None and not (isinstance(given, list | tuple) and len(given) == 2):
            raise ValueError("must be [x, y]. The level of the ground is neighbours.ground")
        return given


@contextmanager
def _of_the_file() -> Iterator[None]:
    try:
        yield
    except CaseError as error:
        raise CaseError(f"neighbours.file: {error}") from None


@lru_cache(maxsize=4)  # every run of a sweep asks for the same
def _standing(table: NeighboursTable, checksum: str, low: float) -> Neighbours:
    drawing = table.drawing
    drawing = replace(drawing, points=drawing.points - [*(table.origin or (0.0, 0.0)), 0.0])
    heights = loose_faces(drawing).corners[..., 2]
    if heights.max() > low:
        whole = welded(drawing, _WELD, np.zeros(3))
        is_ground = (whole.corners[..., 2].max(axis=1) <= low) & (
            np.abs(whole.normals[:, 2]) > _LEVEL
        )
        above = cut(whole.corners[~is_ground], whole.corners[~is_ground, :, 2])[0]
        if surface := _taller(above, low):
            _refuse_sprawl(table, surface)
            return Neighbours(surface)
    raise _nothing_stands(table, float(heights.min()), float(heights.max()), low)


def _taller(corners: Floats, low: float) -> Surface | None:
    """The parts that rise above `low`, welded; None if there are none."""
    if not len(corners):
        return None
    faces = loose(corners)
    drawing = Drawing(faces.points, faces.triangles, np.empty((0, 4), np.int64))
    surface = welded(drawing, _WELD, np.zeros(3))
    if not len(surface.triangles):
        return None
    parts = Neighbours(surface)
    is_tall = parts.boxes(surface.points)[parts.part, 1, 2] > low
    return compacted(surface.points, surface.triangles[is_tall]) if is_tall.any() else None


def _refuse_sprawl(table: NeighboursTable, surface: Surface) -> None:
    sides = np.ptp(surface.points, axis=0)
    if sides.max() > WIDEST:
        mend = table.other_units(float(sides[2])) or (
            "Check neighbours.units, and export only the roof's near surroundings"
        )
        raise CaseError(
            f"neighbours.units: {table.name} is {sides.max() / 1e3:,.1f} km across, and the limit "
            f"is {WIDEST / 1e3:g} km. {mend}"
        )


def _nothing_stands(table: NeighboursTable, bottom: float, top: float, low: float) -> CaseError:
    if top > low:
        return CaseError(
            f"neighbours.file: {table.name} holds no face that has an area above the ground"
        )
    if top <= 0.0 and bottom < -low:
        return CaseError(
            f"neighbours.ground: {table.name} is wholly below the ground, from z = {bottom:.4g} to "
            f"{top:.4g} m. Give the ground's level in the file, as in neighbours.ground = "
            f"{bottom + table.ground:.6g}, and check neighbours.up"
        )
    mend = table.other_units(top - bottom) or "Check neighbours.units, up and ground"
    return CaseError(
        f"neighbours.file: nothing in {table.name} stands more than {low:.2g} m above the ground. "
        f"{mend}"
    )
