"""The reference shape of a roof from a file: form-found, or taken as it is given."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cases.errors import CaseError
from cases.meshes.cloth import Cloth
from cases.meshes.extent import other_axis
from cases.meshes.refinement import corner_angles
from cases.meshes.remeshing import remeshed
from cases.meshes.wording import at
from cases.model.mesh_roof.cable_targets import cable_edges
from cases.model.mesh_roof.file_warnings import file_warnings
from cases.model.mesh_roof.preparation import has_slivers, prepared
from cases.model.reference_shape import FoundForm, Imported, MeshRigging
from cases.roofs.mesh import MeshRoof
from cases.schema import Case
from cases.steelwork.ropes import refuse_overload
from solvers.geometry.arrays import Bools, Floats, length
from solvers.geometry.edges import segments
from solvers.geometry.locating import dropped
from solvers.geometry.surface import Surface
from solvers.structure.analyses import newton
from solvers.structure.elements.bar import Bars
from solvers.structure.elements.membrane import Membrane, fabric_axes
from solvers.structure.form_finding.cables import Edge, find_cabled_shape, forces_as_drawn
from solvers.structure.form_finding.shape import find_shape, smoothed
from solvers.structure.parts import sum_forces

_FAR_MOVED = 0.02  # of the span
_FAR_SETTLED = 1.0 / 1000.0
_AREA_ERROR = 0.01
_NEEDLE = np.radians(3.0)
_STAGES = (0.3, 0.6, 0.8, 1.0)  # shares of the cables' sags


def find_mesh_form(case: Case, roof: MeshRoof) -> FoundForm:
    cloth, is_new = prepared(case, roof)
    imported = Imported(cloth, is_new, list(file_warnings(case, roof)))
    try:
        form = (_found if roof.form == "found" else _given)(case, roof, imported)
    except newton.NoEquilibrium as error:
        raise CaseError(f"roof.form: {_refusal(case, roof, cloth, error)}") from None
    if (upward := form.surface.normals[:, 2]).min() <= 0.0:
        raise CaseError(
            f"roof.form: the surface overhangs at {at(form.surface.centres[upward.argmin()])}, "
            "and must face upward all over. Make the roof shallower or its rings wider"
        )
    if (lowest := form.surface.points[:, 2].min()) <= 0.0:
        raise CaseError(
            f"roof.form: form-finding takes the roof into the ground, to z = {lowest:.3g} m"
        )
    return form


def _found(case: Case, roof: MeshRoof, imported: Imported) -> FoundForm:
    targets = cable_edges(case, roof, imported.cloth)
    try:
        cloth, forces = _shaped(case, imported.cloth, targets)
        stages = [1.0] if roof.remesh is not False and has_slivers(cloth.surface) else []
    except newton.NoEquilibrium:
        if roof.remesh is False:
            raise
        # A long way from the drawing to the form crushes elements, so it is gone in stages.
        cloth, stages = _smoothed(imported.cloth), list(_STAGES) if targets else [1.0]
    for share in stages:
        cloth, forces = _shaped(case, remeshed(cloth, roof.mesh_size), targets, share)
    places, holder = dropped(cloth.surface.points, roof.sheet)
    across = (places - cloth.surface.points)[:, 2] * roof.sheet.normals[holder, 2]
    imported = replace(
        imported,
        cloth=cloth,
        is_remeshed=imported.is_remeshed or bool(stages),
        moved=float(np.abs(across).max()),
    )
    if case.fabric is None:
        return _finished(roof, imported)
    membrane, cables, motion = _released(case, cloth, forces)
    rebased = {table: bars.rebased(motion) for table, bars in cables.items()}
    return _finished(roof, imported, membrane.rebased(motion), rebased)


def _given(case: Case, roof: MeshRoof, imported: Imported) -> FoundForm:
    if case.fabric is None:
        return _finished(roof, imported)
    cloth, forces = imported.cloth, np.empty(0)
    if edges := cable_edges(case, roof, cloth):
        forces = forces_as_drawn(cloth.surface, edges, *case.prestress)
    membrane, cables, motion = _released(case, cloth, forces)
    left = -sum_forces([membrane, *cables.values()], np.zeros_like(motion)).reshape(-1, 3)
    imported = replace(
        imported,
        out_of_balance=left * ~_held(cloth)[:, None],
        settlement=float(length(motion.reshape(-1, 3)).max()),
    )
    return _finished(roof, imported, membrane, cables)


def _smoothed(cloth: Cloth) -> Cloth:
    is_edge = np.isin(np.arange(len(cloth.surface.points)), cloth.surface.rim_nodes)
    return replace(cloth, surface=smoothed(cloth.surface, _held(cloth) | is_edge))


def _shaped(
    case: Case, cloth: Cloth, targets: list[Edge], share: float = 1.0
) -> tuple[Cloth, Floats]:
    """The cloth in balance, and its cables' forces, with this `share` of the edge cables' sags."""
    if not targets:
        shape, forces = find_shape(cloth.surface, _held(cloth), *case.prestress), np.empty(0)
        return replace(cloth, surface=shape), forces
    edges = []
    for run, target in zip(cloth.cables, targets, strict=True):
        part = share if run.is_edge else 1.0
        edges.append(
            Edge(run.nodes, target.force and target.force / part, target.sag and target.sag * part)
        )
    shape, forces = find_cabled_shape(cloth.surface, edges, *case.prestress, _held(cloth))
    return replace(cloth, surface=shape), forces


def _released(case: Case, cloth: Cloth, forces: Floats) -> tuple[Membrane, dict[str, Bars], Floats]:
    """The fabric and the cables at their prestress, and the motion that puts them in balance."""
    assert case.fabric
    surface, (prestress, warp) = cloth.surface, case.prestress
    membrane = Membrane(surface, case.fabric.material(), fabric_axes(surface, warp), prestress)
    lines = np.vstack([np.empty((0, 2), np.int64), *(segments(run.nodes) for run in cloth.cables)])
    tables = np.array([run.role for run in cloth.cables for _ in run.nodes[1:]])
    cables = {}
    for table in dict.fromkeys(tables.tolist()):
        own, stiffness = tables == table, getattr(case, table).stiffness
        refuse_overload(table, forces[own], stiffness)
        cables[table] = Bars(surface.points, lines[own], stiffness, forces[own], tension_only=True)
    found = newton.solve([membrane, *cables.values()], [], np.repeat(_held(cloth), 3))
    return membrane, cables, found.motion


def _held(cloth: Cloth) -> Bools:
    return np.isin(np.arange(len(cloth.surface.points)), list(cloth.held))


def _finished(
    roof: MeshRoof,
    imported: Imported,
    membrane: Membrane | None = None,
    cables: dict[str, Bars] | None = None,
) -> FoundForm:
    cloth = imported.cloth
    surface = membrane.surface if membrane else cloth.surface
    imported = replace(imported, warnings=[*imported.warnings, *_warnings(roof, imported, surface)])
    rigging = MeshRigging(cloth, cables or {})
    return FoundForm(
        surface, np.array(list(cloth.held)), membrane, rigging, cloth.surface, imported
    )


def _warnings(roof: MeshRoof, imported: Imported, surface: Surface) -> Iterator[str]:
    span = roof.span_of(surface)
    if imported.moved > _FAR_MOVED * span:
        yield (
            f"Form-finding moved the surface by up to {imported.moved:.2g} m from where "
            f'{roof.name} has it. To keep the shape as it is drawn, set roof.form = "given".'
        )
    if (imported.settlement or 0.0) > _FAR_SETTLED * span:
        yield (
            f"The prestress is out of balance on this shape, and alone moves it by up to "
            f"{imported.settlement:.2g} m. The displacements include that, and the fabric does not "
            "keep the prestress asked for. Give the prestress that it was found with, or set "
            'roof.form = "found".'
        )
    if roof.form == "given" and abs(change := surface.area / roof.sheet.area - 1.0) > _AREA_ERROR:
        yield (
            f"The new mesh changes the area of {roof.name} by {change:+.1%}: lower "
            "roof.element_size."
        )
    if roof.remesh is False and has_slivers(surface):
        yield "The mesh has slivers, whose stresses are unreliable: remove roof.remesh = false."
    elif (angles := corner_angles(surface).min(axis=1)).min() < _NEEDLE:
        yield (
            f"The roof is pinched at {at(surface.centres[angles.argmin()])}, and the stresses in "
            "the slivers there are unreliable."
        )


def _refusal(case: Case, roof: MeshRoof, cloth: Cloth, error: newton.NoEquilibrium) -> str:
    if roof.form == "given":
        return (
            f"the shape as it is given cannot hold this prestress ({error}). Give the prestress "
            'that it was found with, or set roof.form = "found"'
        )
    cables = "tighten its cables, " * bool(cloth.cables)
    mesh = "remove roof.remesh = false, " * (roof.remesh is False)
    return (
        f"form-finding found no shape ({error}). Make the roof shallower or its rings wider, "
        f'{cables}{mesh}change the ratio of warp to fill prestress, or set roof.form = "given". '
        + other_axis(roof)
    ).strip(" .")
