"""One change each to the flow's set-up. Those that no case key offers are patched in."""

import numpy as np

from solvers.flow.domains import meshing
from solvers.flow.domains.box import LEVELS
from solvers.flow.domains.inflow import fields
from solvers.flow.openfoam import controls
from solvers.flow.openfoam.files import vector, write_list_file
from tests.keys import dotted


def keys(**values):
    return lambda patch: dotted(values)


def refined(edge=0, wall=0, solid=False):
    """More halvings of the cells on the rim, and on the whole roof."""

    def apply(patch):
        usual = meshing.snappy

        def snappy(domain):
            entries = usual(domain)
            cutting = entries["castellatedMeshControls"]
            cutting["features"][0]["level"] = LEVELS + max(edge, wall)
            roof = cutting["refinementSurfaces"]["roof"]
            roof["level"] = vector([LEVELS + wall] * 2)
            entries["meshQualityControls"]["minVol"] /= 8 ** max(edge, wall)
            if solid:
                del roof["faceZone"], roof["faceType"]
            return entries

        patch.setattr(meshing, "snappy", snappy)

    return apply


def thickness(metres):
    """A solid model with square edges, on the mesh of `refined(wall=2)`."""

    def write_geometry(folder, roof):
        count, half = len(roof.points), 0.5 * metres * roof.node_normals
        points = np.vstack([roof.points + half, roof.points - half])
        a, b = roof.rim_edges.T
        sides = [np.column_stack(nodes) for nodes in ((b, a, a + count), (b, a + count, b + count))]
        triangles = np.vstack([roof.triangles, roof.triangles[:, ::-1] + count, *sides])
        lines = [f"v {x} {y} {z}\n" for x, y, z in points.tolist()]
        lines += ["g roof\n", *(f"f {i} {j} {k}\n" for i, j, k in triangles + 1)]
        folder.mkdir(parents=True)
        (folder / "roof.obj").write_text("".join(lines))
        rims = np.vstack([roof.rim_edges, roof.rim_edges + count])
        used, edges = np.unique(rims, return_inverse=True)
        write_list_file(folder / "rim.eMesh", "featureEdgeMesh", points[used], edges.reshape(-1, 2))

    def apply(patch):
        refined(wall=2, solid=True)(patch)
        patch.setattr(meshing, "write_geometry", write_geometry)

    return apply


def spalding(patch):
    """A wall law on the roof that holds down to the viscous layer."""
    usual = fields._condition

    def condition(kind, *value, **entries):
        return usual(kind.replace("nutkWall", "nutUSpaldingWall"), *value, **entries)

    patch.setattr(fields, "_condition", condition)


def second_order_turbulence(patch):
    for field in ("k", "epsilon"):
        scheme = "bounded Gauss limitedLinear 1"
        patch.setitem(controls.SCHEMES["divSchemes"], f"div(phi,{field})", scheme)
