"""The draft of a roof from a file, and how far its reference shape is from the drawing."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from cases.errors import CaseError
from cases.meshes.cloth import Cloth
from cases.meshes.extent import other_axis
from cases.meshes.refinement import corner_angles
from cases.meshes.wording import at
from cases.model.mesh_roof.cables import cable_edges
from cases.model.mesh_roof.file_warnings import file_warnings
from cases.model.mesh_roof.preparation import has_slivers, prepared
from cases.model.reference_shape import Draft, FoundForm, Imported
from cases.roofs.mesh import MeshRoof
from cases.schema import Case
from solvers.geometry.arrays import Floats, length
from solvers.geometry.locating import dropped
from solvers.geometry.surface import Surface
from solvers.structure.analyses.newton import NoEquilibrium
from solvers.structure.parts import Part, sum_forces

_FAR_MOVED = 0.02  # of the span
_FAR_SETTLED = 1.0 / 1000.0
_AREA_ERROR = 0.01
_NEEDLE = np.radians(3.0)


def mesh_draft(case: Case, roof: MeshRoof) -> Draft:
    cloth, is_new = prepared(case, roof)
    imported = Imported(cloth, is_new, list(file_warnings(case, roof)))
    is_given = roof.form == "given"
    targets = [] if is_given and case.fabric is None else cable_edges(case, roof, cloth)
    size = None if roof.remesh is False else roof.mesh_size
    return _MeshDraft(case, cloth, targets, size, is_given, roof=roof, imported=imported)


@dataclass(frozen=True, eq=False, kw_only=True)
class _MeshDraft(Draft):
    roof: MeshRoof
    imported: Imported

    def refusal(
        self, error: NoEquilibrium, change: str = "shallower or its rings wider"
    ) -> CaseError:
        if self.is_given:
            return CaseError(
                f"roof.form: the shape as it is given cannot hold this prestress ({error}). Give "
                'the prestress that it was found with, or set roof.form = "found"'
            )
        cables = "tighten its cables, " * bool(self.cloth.cables)
        mesh = "remove roof.remesh = false, " * (self.roof.remesh is False)
        advice = (
            f"Make the roof {change}, {cables}{mesh}change the ratio of warp to fill prestress, "
            f'or set roof.form = "given". {other_axis(self.roof)}'
        )
        return CaseError(f"roof.form: form-finding found no shape ({error}). {advice.strip(' .')}")

    def reviewed(self, form: FoundForm, cloth: Cloth, motion: Floats) -> FoundForm:
        surface, sheet, imported = form.surface, self.roof.sheet, self.imported
        if (upward := surface.normals[:, 2]).min() <= 0.0:
            raise CaseError(
                f"roof.form: the surface overhangs at {at(surface.centres[upward.argmin()])}, "
                "and must face upward all over. Make the roof shallower or its rings wider"
            )
        if (lowest := surface.points[:, 2].min()) <= 0.0:
            raise CaseError(
                f"roof.form: form-finding takes the roof into the ground, to z = {lowest:.3g} m"
            )
        if not self.is_given:
            places, holder = dropped(cloth.surface.points, sheet)
            across = (places - cloth.surface.points)[:, 2] * sheet.normals[holder, 2]
            is_kept = np.array_equal(cloth.surface.triangles, self.cloth.surface.triangles)
            is_new = imported.is_remeshed or not is_kept
            imported = Imported(cloth, is_new, imported.warnings, float(np.abs(across).max()))
        elif form.membrane and form.rigging:
            bodies: list[Part] = [form.membrane, *form.rigging.cables.values()]
            left = (
                -sum_forces(bodies, np.zeros(motion.size)).reshape(-1, 3) * ~cloth.is_held[:, None]
            )
            imported = replace(
                imported, out_of_balance=left, settlement=float(length(motion).max())
            )
        warnings = [*imported.warnings, *_warnings(self.roof, imported, surface)]
        return replace(form, imported=replace(imported, warnings=warnings))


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
