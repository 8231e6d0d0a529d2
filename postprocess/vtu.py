"""`roof.vtu`: the last pass on the reference shape, for ParaView."""

from pathlib import Path

import meshio
import numpy as np

from postprocess.atomic import replacing
from postprocess.result import Result


def write_vtu(result: Result, path: Path) -> None:
    form, first, last = result.form, result.passes[0], result.passes[-1]
    faces = {
        "pressure_Pa": last.pressure,
        "Cf": last.Cf,
        "Cf_rigid": first.Cf,
        "delta_Cf": result.delta_Cf,
        "warp_direction": form.warp,
    }
    if last.flow:
        faces |= {"Cp_upper": last.flow.Cp_upper, "Cp_lower": last.flow.Cp_lower}
    cell_data: dict[str, object] = {
        name: [data] for name, data in faces.items() if data is not None
    }
    displacement = np.zeros_like(form.points)
    if last.structure:
        displacement = last.structure.displacement
        cell_data["wrinkling"] = [last.structure.wrinkling]
        for name, stress in zip(("warp", "fill", "shear"), last.structure.stress.T, strict=True):
            cell_data[f"{name}_stress_kN_m"] = [stress / 1e3]
    mesh = meshio.Mesh(
        form.points, [("triangle", form.triangles)], {"displacement": displacement}, cell_data
    )
    with replacing(path) as draft:
        meshio.write(draft, mesh, file_format="vtu")
