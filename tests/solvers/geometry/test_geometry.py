import numpy as np
import pytest
from scipy.spatial.distance import cdist

from solvers.geometry.clipping import areas_in_unit_triangle, clip, polygon_areas
from solvers.geometry.projection import project
from solvers.geometry.surface import Surface
from tests.shapes import hypar, mono_slope


def test_mono_slope_measures():
    surface = mono_slope(6, span=10, width=5, pitch=30)
    assert surface.area == pytest.approx(50.0)
    assert surface.plan_area == pytest.approx(50.0 * np.cos(np.radians(30)))
    assert surface.centroid == pytest.approx([0.0, 0.0, 6.0])
    ends = surface.points[surface.rim_edges]
    assert np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).sum() == pytest.approx(30.0)


@pytest.mark.parametrize(
    ("offset", "area"), [(-1, 1), (0.5, 0.875), (1, 0.5), (1.5, 0.125), (3, 0)]
)
def test_clipping_a_square_along_its_diagonal(offset, area):
    square = np.array([[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]])
    assert polygon_areas(clip(square, np.ones(2), offset)) == pytest.approx([area])


@pytest.mark.parametrize("grain", [1e-9, 0.5], ids=["anywhere", "on the sides and corners"])
def test_the_area_in_the_unit_triangle_is_that_left_by_clipping(grain):
    triangles = grain * np.round(np.random.default_rng(0).uniform(-1, 2, (2000, 3, 2)) / grain)
    clipped = clip(clip(triangles, np.array([1.0, 0.0])), np.array([0.0, 1.0]))
    expected = np.abs(polygon_areas(clip(clipped, -np.ones(2), -1.0)))
    assert expected.max() == pytest.approx(0.5)
    np.testing.assert_allclose(areas_in_unit_triangle(*triangles.T), expected, atol=1e-12)


def test_no_spot_of_a_skewed_triangle_is_nearer_than_the_projection():
    rng = np.random.default_rng(1)
    corners = np.array([[0.0, 0.0, 0.0], [3.0, 0.5, 1.0], [4.0, 1.5, 0.5]])
    points = rng.uniform(-2.0, 6.0, (300, 3))
    found = project(points, Surface(corners, np.array([[0, 1, 2]])))
    spots = rng.dirichlet([0.2, 0.2, 0.2], 5000) @ corners
    assert found.weights.min() > -1e-12
    assert found.distances == pytest.approx(
        np.linalg.norm(found.weights @ corners - points, axis=1)
    )
    assert np.all(found.distances <= cdist(points, spots).min(axis=1) + 1e-12)


def test_projection_onto_a_rectangle_clamps_to_its_edges():
    surface = mono_slope(10, pitch=0)
    points = np.random.default_rng(0).uniform(-12.0, 12.0, (500, 3))
    found = project(points, surface)
    feet = np.einsum("nc,ncx->nx", found.weights, surface.corners[found.triangles])
    expected = np.clip(points, [-7.5, -7.5, 6.0], [7.5, 7.5, 6.0])
    np.testing.assert_allclose(feet, expected, atol=1e-12)
    np.testing.assert_allclose(found.distances, np.linalg.norm(points - expected, axis=1))


def test_points_of_a_curved_surface_project_onto_themselves():
    surface = hypar(10)
    found = project(surface.centres, surface)
    np.testing.assert_array_equal(found.triangles, np.arange(len(surface.triangles)))
    np.testing.assert_allclose(found.weights, 1.0 / 3.0)
