"""Warnings of what a roof's file may hold by mistake."""

from collections.abc import Iterator

import numpy as np

from cases.meshes.extent import doubts
from cases.meshes.mending import open_seam, parts_of
from cases.meshes.wording import at
from cases.model.mesh_roof.cables import line_warnings
from cases.roofs.mesh import MeshRoof
from cases.schema import Case
from solvers.geometry.arrays import Floats, cross, dot, length
from solvers.geometry.edges import chains, turns
from solvers.geometry.polygon import area_vector
from solvers.geometry.surface import Surface

_SMALL_HOLE = 0.02  # of the roof's area
_ANGULAR = np.radians(50.0)
_TWIST = 5e-3  # of the span


def file_warnings(case: Case, roof: MeshRoof) -> Iterator[str]:
    sheet = roof.sheet
    yield from doubts(roof, roof.box)
    yield from (f"In {roof.name}: {note}" for note in roof.drawing.notes)
    if roof.weld and (seam := open_seam(sheet)):
        yield f"In {roof.name}, {seam}."
    if holes := _missing_faces(sheet):
        others = f" and {len(holes) - 1:,} more" * (len(holes) > 1)
        yield (
            f"{roof.name} has a hole at {at(holes[0])}{others}, whose edge is held like any other. "
            "Is a face missing?"
        )
    if parts := int(parts_of(sheet).max()):
        yield f"{roof.name} holds {parts + 1} separate parts. Each is held on its own."
    if roof.form == "given" and (fold := _fold(roof)) > _TWIST * roof.reference_span:
        yield (
            f"{roof.name} has twisted quads, and each is folded into two flat triangles, which may "
            f"be {fold:.2g} m off the surface that is meant. Export a finer mesh, or set "
            'roof.form = "found".'
        )
    yield from line_warnings(case, roof)


def _missing_faces(sheet: Surface) -> list[Floats]:
    """The middles of the holes that have no more sides than a face, or are small and angular."""
    middles = []
    for loop in chains(sheet.rim_edges):
        line = sheet.points[np.r_[loop[-2], loop]]
        area = -area_vector(line[2:])[2]  # a hole's edge runs clockwise
        is_ragged = area < _SMALL_HOLE * sheet.plan_area and turns(line).max() > _ANGULAR
        if area > 0.0 and (len(loop) <= 5 or is_ragged):
            middles.append(line[2:].mean(axis=0))
    return middles


def _fold(roof: MeshRoof) -> float:
    """Half the greatest distance between a quad's two diagonals."""
    a, b, c, d = roof.drawing.points[roof.drawing.quads].transpose(1, 0, 2)
    normals = cross(c - a, d - b)
    has_area = length(normals) > 0.0
    gaps = np.abs(dot(b - a, normals))[has_area] / length(normals)[has_area]
    return 0.5 * float(gaps.max(initial=0.0))
