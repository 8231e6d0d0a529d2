"""A case's mesh file as a cloth that is ready for form-finding, with what the user should know."""

import math
from collections.abc import Iterator

import numpy as np

from cases.errors import CaseError
from cases.members.inner import INNER_CABLES
from cases.meshes.cloth import Cloth, Role
from cases.meshes.edges import among, feet
from cases.meshes.evening import corner_angles
from cases.meshes.extent import doubts
from cases.meshes.holding import hold
from cases.meshes.locating import dropped
from cases.meshes.mending import missing_faces, parts_of, widest_crack
from cases.meshes.remeshing import remeshed
from cases.meshes.wording import at, flaw
from cases.roofs.grid import MAX_TRIANGLES
from cases.roofs.mesh import MeshRoof
from cases.schema import Case
from solvers.arrays import Floats, Ints, length
from solvers.surface import Surface

_SLIVER = 10.0  # degrees
_COARSEST, _LONGEST = 1.55, 4.0  # the mean and the largest element, in default element sizes
_AS_ASKED = 0.1  # how far from an `element_size` a mesh may be, and still be kept
_MAX_SEGMENTS = 20_000


def prepared(case: Case, roof: MeshRoof) -> tuple[Cloth, bool]:
    """The cloth, and whether it has been meshed anew."""
    sheet = roof.sheet
    if roof.weld is None and (crack := _crack(sheet)):
        raise flaw(f"{crack}, or to 0 if they are apart")
    fixed = None if roof.support == "fixed" else np.reshape(roof.fixed_edges or [], (-1, 3))
    cloth = hold(sheet, roof.corner_points, fixed, _cable_lines(case, roof))
    if roof.remesh or (roof.remesh is None and not _will_do(cloth, roof)):
        return remeshed(cloth, roof.mesh_size), True
    if len(cloth.surface.triangles) > MAX_TRIANGLES:
        raise CaseError(
            f"roof.remesh: {roof.name} has {len(cloth.surface.triangles):,} triangles, and the "
            f"limit is {MAX_TRIANGLES:,}. Remove this key"
        )
    return cloth, False


def has_slivers(surface: Surface) -> bool:
    return bool(corner_angles(surface).min() < math.radians(_SLIVER))


def element_size(surface: Surface) -> float:
    """The side of the squares that would give as many triangles."""
    return math.sqrt(2.0 * surface.areas.mean())


def file_warnings(case: Case, roof: MeshRoof) -> Iterator[str]:
    sheet = roof.sheet
    yield from doubts(roof, roof.box)
    yield from (f"In {roof.name}: {note}" for note in roof.drawing.notes)
    if roof.weld and (crack := _crack(sheet)):
        yield f"In {roof.name}, {crack}."
    if holes := missing_faces(sheet):
        others = f" and {len(holes) - 1:,} more" * (len(holes) > 1)
        yield (
            f"{roof.name} has a hole at {at(holes[0])}{others}, whose edge is held like any other. "
            "Is a face missing?"
        )
    if parts := int(parts_of(sheet).max()):
        yield f"{roof.name} holds {parts + 1} separate parts. Each is held on its own."
    drawn = roof.drawing.lines  # in which one segment may have several names
    taken = [drawn[name] for names in _line_names(case, roof).values() for name in names]
    cables = np.vstack([np.empty((0, 2), np.int64), *taken])
    if idle := [name for name, own in drawn.items() if _inner(roof, own[~among(own, cables)])]:
        yield (
            f"The lines {_listed(idle)} of {roof.name} lie on the fabric, but are no cables. To "
            "make them so, add [ridges] or [valleys]."
        )


def _will_do(cloth: Cloth, roof: MeshRoof) -> bool:
    surface = cloth.surface
    ratio = element_size(surface) / roof.mesh_size
    fits = abs(ratio - 1.0) <= _AS_ASKED if roof.element_size else ratio <= _COARSEST
    longest = length(surface.corners - np.roll(surface.corners, 1, axis=1)).max()
    is_small = longest <= _LONGEST * roof.mesh_size and len(surface.triangles) <= MAX_TRIANGLES
    can_bend = all(len(run.nodes) > 2 for run in cloth.cables)
    return bool(fits and is_small and can_bend and not has_slivers(surface))


def _crack(sheet: Surface) -> str | None:
    if (crack := widest_crack(sheet)) is None:
        return None
    return (
        f"two edges face each other {1e3 * crack[1]:.2g} mm apart at {at(crack[0])}, and each "
        f"would be held. Set roof.weld to {max(2.0 * crack[1], 1e-3):.2g} if they are one seam"
    )


def _line_names(case: Case, roof: MeshRoof) -> dict[Role, list[str]]:
    """The names in the file that each table of inner cables takes."""
    drawn, taken = list(roof.drawing.lines), dict[Role, list[str]]()
    for role in INNER_CABLES:
        if (table := getattr(case, role)) is None:
            continue
        if not drawn:
            raise CaseError(f"{role}: {roof.name} holds no lines. Export them with the surface")
        wanted = {name.casefold(): name for name in table.lines or drawn}
        if lost := wanted.keys() - {name.casefold() for name in drawn}:
            raise CaseError(
                f"{role}.lines: {roof.name} has no lines called {wanted[min(lost)]!r}. "
                f"It has {_listed(drawn)}"
            )
        taken[role] = [name for name in drawn if name.casefold() in wanted]
    return taken


def _cable_lines(case: Case, roof: MeshRoof) -> dict[Role, Floats]:
    lines = {}
    for role, names in _line_names(case, roof).items():
        pairs = np.vstack([roof.drawing.lines[name] for name in names])
        if len(pairs) > _MAX_SEGMENTS:
            raise CaseError(
                f"{role}.lines: these have {len(pairs):,} segments, and the limit is "
                f"{_MAX_SEGMENTS:,}. Are they the edges of the mesh? Name only the cables"
            )
        lines[role] = roof.drawing.points[pairs]
    return lines


def _inner(roof: MeshRoof, pairs: Ints) -> bool:
    """Whether some of a sample of the drawing's segments lie over the sheet, clear of its rim."""
    sheet = roof.sheet
    middles = roof.drawing.points[pairs[:: 1 + len(pairs) // 50]].mean(axis=1)
    places, holder = dropped(middles, sheet)
    over = places[(holder >= 0) & (length(places - middles) < 0.1 * roof.reference_span)]
    gaps = length(feet(over[:, None], sheet.points[sheet.rim_edges])[0] - over[:, None])
    return bool((gaps.min(axis=1) > 0.01 * roof.reference_span).any())


def _listed(names: list[str]) -> str:
    return ", ".join(repr(name[:40]) for name in names[:12]) + ", ..." * (len(names) > 12)
