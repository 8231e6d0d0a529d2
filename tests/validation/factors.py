"""One change each to the flow's set-up. Those that no case key offers are patched in."""

import numpy as np

from solvers.flow import controls, fields, meshing
from solvers.flow.domain import LEVELS
from solvers.flow.files import vector, write_list_file
from solvers.flow.inflow import Inflow
from tests.keys import dotted

KARMAN = 0.41


def keys(**values):
    return lambda patch: dotted(values)


def length_scale(factor):
    """Of the inlet's eddies, k^1.5 / epsilon, at the same k."""

    def apply(patch):
        usual = Inflow.dissipation
        patch.setattr(Inflow, "dissipation", lambda *given: usual(*given) / factor)

    return apply


def shear_only(patch):
    """The k that the ground's shear stress sustains, u*^2 / sqrt(Cmu), with u* = kappa alpha U."""

    def kinetic_energy(inflow, z):
        return np.full_like(z, (KARMAN * inflow.exponent * inflow.speed) ** 2 / 0.0845**0.5)

    patch.setattr(Inflow, "kinetic_energy", kinetic_energy)


def rough_ground(patch):
    """The z0 whose log law has the inlet's shear stress, sqrt(Cmu) k, at the roof's height."""

    def roughness(inflow):
        friction = 0.0845**0.25 * inflow.turbulence_intensity
        return float(inflow.height / np.expm1(KARMAN / friction))

    patch.setattr(Inflow, "roughness", property(roughness))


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


def together(patch):
    """A solid model in the turbulence that the ground sustains."""
    shear_only(patch)
    thickness(0.002)(patch)


def spalding(patch):
    """A wall law on the roof that holds down to the viscous layer."""
    usual = fields._condition

    def condition(kind, *value, **entries):
        return usual(kind.replace("nutkWall", "nutUSpaldingWall"), *value, **entries)

    patch.setattr(fields, "_condition", condition)


def second_order_turbulence(patch):
    for field in ("k", "epsilon"):
        scheme = "bounded Gauss limitedLinear 1"
        patch.setitem(controls._SCHEMES["divSchemes"], f"div(phi,{field})", scheme)
