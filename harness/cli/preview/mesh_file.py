"""How a roof's mesh file was understood, in words."""

import numpy as np

from cases.meshes.refinement import corner_angles
from cases.meshes.source import UNIT_NAMES
from cases.meshes.wording import at
from cases.model.build import Model
from cases.model.reference_shape import Imported
from cases.roofs.mesh import MeshRoof
from harness.runs.records import empty_result
from postprocess.quantities.summary import out_of_balance


def describe_file(model: Model, roof: MeshRoof, imported: Imported) -> dict[str, str]:
    drawing, cloth = roof.drawing, imported.cloth
    faces = len(drawing.triangles) + len(drawing.quads)
    mesh = f"meshed anew at {roof.mesh_size:.3g} m" if imported.is_remeshed else "kept"
    counts = {
        "fixed edges": sum(run.role == "fixed" for run in cloth.runs),
        "supports": len(cloth.supports),
    }
    return {
        "File": f"{roof.file}, in {UNIT_NAMES[roof.units]} with {roof.up} up, {faces:,} faces, "
        f"from {at(roof.box[0])} to {at(roof.box[1])} m",
        "Mesh": f"{len(roof.sheet.triangles):,} triangles once mended, {mesh}, least angle "
        f"{np.degrees(corner_angles(model.surface).min()):.0f} degrees, "
        + ", ".join(f"{name} {count}" for name, count in counts.items()),
        "Form": _form(model, roof, imported),
    }


def _form(model: Model, roof: MeshRoof, imported: Imported) -> str:
    if roof.form == "found":
        return (
            f"found, up to {imported.moved:.3f} m from the surface in the file, and with "
            f"{model.surface.plan_area / roof.sheet.plan_area:.0%} of its area in plan"
        )
    if (left := out_of_balance(empty_result(model).form)) is None:
        return "as given"
    return (
        f"as given. The prestress is out of balance by {left['force_kN']:.3f} kN in all, or "
        f"{left['pressure_Pa']:.1f} Pa, which moves the fabric by up to "
        f"{left['settlement_m']:.4f} m"
    )
