"""`roof.vtu`: the last pass on the reference shape, for ParaView."""

from pathlib import Path

import meshio
import numpy as np

from postprocess.atomic import replacing
from postprocess.quantities.members import allowable_stress, allowables
from postprocess.quantities.tables import face_fields
from postprocess.records.run import MemberRecord, Skeleton
from postprocess.results.result import Result
from solvers.geometry.arrays import Floats, Ints


def write_vtu(result: Result, path: Path) -> None:
    form, structure = result.form, result.final.structure
    displacement = structure.displacement if structure else np.zeros_like(form.points)
    cells, fields = [("triangle", form.triangles)], [face_fields(result)]
    if form.skeleton and structure and structure.members:
        displacement = np.vstack([displacement, structure.members.displacement])
        cells.append(("line", form.skeleton.lines))
        fields.append(_on_lines(result, form.skeleton, structure.members))
    # Every cell must have every field.
    cell_data = {
        name: [
            own.get(name, _blank(like, len(block)))
            for own, (_, block) in zip(fields, cells, strict=True)
        ]
        for one in fields
        for name, like in one.items()
    }
    mesh = meshio.Mesh(form.nodes, cells, {"displacement": displacement}, cell_data)
    with replacing(path) as draft:
        meshio.write(draft, mesh, file_format="vtu")


def _on_lines(
    result: Result, skeleton: Skeleton, carried: MemberRecord
) -> dict[str, Floats | Ints]:
    """Each element's worse end."""
    allowable = allowables(result)
    limits = np.array([allowable_stress(member, allowable) for member in skeleton.members])
    forces, stress = carried.forces / 1e3, carried.stress.max(axis=1)
    return {
        "member": skeleton.member,
        "axial_kN": forces[:, 0, 0],
        "torsion_kNm": forces[:, 0, 1],
        "moment_kNm": np.hypot(forces[..., 2], forces[..., 3]).max(axis=1),
        "stress_MPa": stress / 1e6,
        "stress_ratio": stress / limits[skeleton.member],
    }


def _blank(like: Floats | Ints, count: int) -> Floats | Ints:
    """NaN, which ParaView leaves out of a colour range, or -1 for whole numbers."""
    return np.full((count, *like.shape[1:]), -1 if like.dtype.kind == "i" else np.nan)
