import numpy as np
import pytest
from scipy.spatial import Delaunay

from cases.meshes.boundary import hold
from cases.meshes.refinement import corner_angles
from cases.meshes.remeshing import remeshed
from solvers.geometry.edges import among, chains, segments, sides
from solvers.geometry.locating import dropped
from solvers.geometry.surface import Surface
from solvers.geometry.triangles import compacted
from tests.mesh_roofs import frustum, grid, halves, together


def anew(points, triangles, size):
    sheet = Surface(points, triangles)
    return sheet, remeshed(hold(sheet, np.empty((0, 3)), None, {}), size)


def euler(surface):
    return len(surface.points) - (len(surface.triangles) + len(surface.rim_edges)) // 2


@pytest.mark.parametrize("seed", range(5))
def test_points_drop_onto_the_triangle_that_delaunay_finds(seed):
    random = np.random.default_rng(seed)
    points = random.normal(size=(60, 3)) * [1.0, 10.0**-seed, 1.0]
    plan, queries = Delaunay(points[:, :2]), 1.5 * random.choice(points, (300, 2)).mean(axis=1)
    moved, holder = dropped(queries, Surface(points, plan.simplices))
    assert np.array_equal(holder, plan.find_simplex(queries[:, :2]))
    inside = holder >= 0
    normals = Surface(points, plan.simplices).normals[holder[inside]]
    offsets = moved[inside] - points[plan.simplices[holder[inside], 0]]
    assert np.abs((offsets * normals).sum(axis=1)).max() < 1e-8


def test_chains_stop_at_forks_and_breaks_and_close_loops():
    edges = np.array([[0, 1], [1, 2], [2, 3], [2, 4], [4, 5], [7, 8], [9, 7], [8, 9]])
    found = [chain.tolist() for chain in chains(edges, {4})]
    assert found == [[0, 1, 2], [2, 3], [2, 4], [4, 5], [7, 8, 9, 7]]


def perforated():
    points, quads = grid(5, height=lambda x, y: 6.0 + 0.3 * x)
    sheet = compacted(points, halves(np.delete(quads, [6, 8, 17, 20], axis=0)))
    return sheet.points, sheet.triangles


def cut(mesh):
    return mesh[0], halves(mesh[1])


SHEETS = {
    "a steep cone with a small ring": cut(frustum(0.2, 4.0, 12.0)),
    "a vault down to its springing": cut(grid(80, 1, height=lambda x, y: 3 + (57 - x**2) ** 0.5)),
    "holes and a notch": perforated(),
    "two parts, one over the other": cut(together(frustum(2, 5, 1), grid(1))),
    "a long strip": (grid(1)[0] * [4.0, 0.05, 1.0], halves(grid(1)[1])),
}


@pytest.mark.parametrize("name", SHEETS)
def test_the_new_mesh_is_the_same_sheet_in_even_triangles(name):
    size = 0.5
    sheet, cloth = anew(*SHEETS[name], size)
    mesh = cloth.surface
    assert euler(mesh) == euler(sheet)
    assert mesh.area == pytest.approx(sheet.area, rel=0.005)
    assert mesh.normals[:, 2].min() > 0.0
    assert np.degrees(corner_angles(mesh).min()) > 20.0
    edges = mesh.points[sides(mesh.triangles)]
    assert np.linalg.norm(edges[:, 0] - edges[:, 1], axis=1).max() < 1.8 * size
    runs = np.vstack([segments(run.nodes) for run in cloth.runs])
    assert len(runs) == len(mesh.rim_edges)
    assert among(runs, mesh.rim_edges).all()
    inner = np.delete(mesh.points, mesh.rim_nodes, axis=0)
    assert dropped(inner, sheet)[0] == pytest.approx(inner, abs=1e-5)
