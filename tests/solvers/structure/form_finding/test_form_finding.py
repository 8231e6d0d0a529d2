import numpy as np
import pytest

from cases.model.form_finding import find_form
from cases.reading import read_case
from solvers.geometry.arrays import dot, length, sum_by
from solvers.geometry.surface import Surface
from solvers.structure.analyses.newton import NoEquilibrium
from solvers.structure.elements.membrane import fabric_axes
from solvers.structure.form_finding.shape import find_shape
from tests.shapes import hypar, mono_slope, rim

EVEN = np.array([4e3, 4e3, 0.0])


def found_hypar(elements, prestress, angle):
    """The membrane of the paper's hypar, whose side is 15 m and whose rise is 7.5 m."""
    warp, fill = (f"{stress} N/m" for stress in prestress[:2])
    keys = {"fabric.warp_prestress": warp, "fabric.fill_prestress": fill}
    keys |= {"fabric.warp_angle": angle, "roof.element_size": 15 / elements}
    return find_form(read_case("hypar-fixed", keys)).membrane


def test_hypar_departs_from_the_bilinear_surface_as_in_kratos():
    """Kratos Multiphysics 10.4.4 gives 35.7 mm."""
    x, y, z = found_hypar(60, EVEN, 90.0).surface.points.T
    departure = np.abs(z - 8.0 - 7.5 * (y**2 - x**2) / 15.0**2).max()
    print(f"hypar: {1e3 * departure:.2f} mm")
    assert departure == pytest.approx(0.0357, rel=0.005)


def test_even_prestress_finds_scherks_minimal_surface():
    flat = mono_slope(30, pitch=0)
    x, y, _ = flat.points.T / 7.5
    held = rim(flat)
    guess = Surface(np.column_stack([x, y, held * np.log(np.cos(y) / np.cos(x))]), flat.triangles)
    guess.points[~held, 2] = 0.6 * (x**2 - y**2)[~held]
    x, y, z = find_shape(guess, held, EVEN, 0.0).points.T
    assert np.abs(z - np.log(np.cos(y) / np.cos(x))).max() < 5e-4


def soap_film(gap, around=96, along=24):
    """The radii of the film between two rings of radius 10."""
    ring, level = np.divmod(np.arange(around * (along + 1)), along + 1)
    angles = 2.0 * np.pi * (ring + 0.25) / around
    points = np.column_stack([10.0 * np.cos(angles), 10.0 * np.sin(angles), gap * level / along])
    quads = np.flatnonzero(level < along)[:, None] + np.array([0, along + 1, along + 2, 1])
    tube = Surface(points, quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3) % len(points))
    return np.hypot(*find_shape(tube, rim(tube), EVEN, 0.0).points[:, :2].T)


@pytest.mark.slow
def test_catenoid():
    """c cosh(6 / c) = 10 has c = 7.4507."""
    print(f"catenoid: {soap_film(12.0).min():.4f}")
    assert soap_film(12.0).min() == pytest.approx(7.4507, rel=0.002)


@pytest.mark.slow
def test_there_is_no_catenoid_between_rings_more_than_1_3255_radii_apart():
    assert soap_film(0.99 * 13.255).min() > 5.5  # the last one's neck is 0.552 radii
    with pytest.raises(NoEquilibrium):
        soap_film(1.01 * 13.255)


def test_uneven_prestress_sets_the_ratio_of_the_curvatures():
    """Across the sheet, warp stress x warp curvature + fill stress x fill curvature = 0."""
    guess = hypar(40, rise=1.5)
    x, y, z = find_shape(guess, rim(guess), np.array([6e3, 2e3, 0.0]), 90.0).points.T
    near = np.hypot(x, y) < 1.5
    basis = np.column_stack([np.ones_like(x), x**2, y**2])[near]
    _, along_fill, along_warp = np.linalg.lstsq(basis, z[near])[0]
    assert along_fill / along_warp == pytest.approx(-3.0, rel=0.01)


@pytest.mark.parametrize(("prestress", "angle"), [(EVEN, 90.0), ([6e3, 2e3, 0.0], 30.0)])
def test_reference_shape_is_in_equilibrium(prestress, angle):
    guess = hypar(16)
    membrane = found_hypar(16, prestress, angle)
    forces = membrane.residual(np.zeros(guess.points.size)).reshape(-1, 3)
    unbalanced = sum_by(guess.triangles.ravel(), forces, len(guess.points))[~rim(guess)]
    assert length(unbalanced).max() < 1e-6
    assert membrane.prestress.mean(axis=0) == pytest.approx(prestress, abs=150.0)


def test_warp_angle_is_measured_in_plan():
    surface = hypar(8)
    warp, fill = fabric_axes(surface, 30.0).transpose(2, 0, 1)
    np.testing.assert_allclose(np.degrees(np.arctan2(warp[:, 1], warp[:, 0])), 30.0)
    for first, second in ((warp, fill), (warp, surface.normals), (fill, surface.normals)):
        np.testing.assert_allclose(dot(first, second), 0.0, atol=1e-12)
