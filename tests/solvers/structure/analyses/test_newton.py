"""The membrane solver against theory."""

import numpy as np
import pytest
from scipy.integrate import solve_bvp

from solvers.geometry.surface import Surface
from solvers.structure.analyses import newton
from solvers.structure.elements.membrane import Membrane, fabric_axes
from solvers.structure.loads import GRAVITY, FollowerPressure, self_weight
from tests.shapes import PAPER_FABRIC, disc, inflate, isotropic, mono_slope


def centre_values(surface, membrane, found):
    stress = membrane.response(found.motion).stress[(surface.triangles == 0).any(axis=1)]
    return found.motion[2], stress[:, :2].mean()


def axisymmetric_circle(radius, stiffness, poisson, prestress, pressure):
    """Centre rise and stress from the large-strain equations of a membrane of revolution."""
    modulus = stiffness / (1.0 - poisson**2)

    def stresses(meridian, hoop):
        strains = (meridian**2 - 1.0) / 2.0, (hoop**2 - 1.0) / 2.0
        return [
            prestress + modulus * (one + poisson * other) for one, other in (strains, strains[::-1])
        ]

    def slopes(start, state):
        """By the undeformed radius: radius, height, and the radial force per radian."""
        r, _, radial = state
        vertical, hoop, meridian = -pressure * r**2 / 2.0, r / start, np.full_like(r, 1.1)
        pull = np.hypot(radial, vertical)
        for _ in range(30):
            along = stresses(meridian, hoop)[0]
            meridian -= (meridian * along - pull / start) / (along + modulus * meridian**2)
        dr, dz = meridian * radial / pull, meridian * vertical / pull
        return np.array([dr, dz, hoop * stresses(meridian, hoop)[1] + pressure * r * dz])

    def ends(inner, outer):
        stretch = inner[0] / start[0]
        even = start[0] * stretch * stresses(stretch, stretch)[0]
        return np.array([(inner[2] - even) / start[0] / 1e4, outer[0] - radius, outer[1]])

    start = np.geomspace(1e-3, radius, 200)
    guess = np.array([start * (1.01 - 0.01 * (start / radius) ** 2), 0.0 * start, 1e4 * start])
    found = solve_bvp(slopes, ends, start, guess, tol=1e-5, max_nodes=20_000)
    assert found.success
    stretch = found.y[0, 0] / start[0]
    return found.y[1, 0], stresses(stretch, stretch)[0]


def test_prestressed_circle():
    expected = axisymmetric_circle(5.0, 600e3, 0.3, 1e3, 800.0)
    assert expected == pytest.approx((0.5931, 9547.0), rel=2e-4)
    surface = disc(5.0, 24)
    found = centre_values(surface, *inflate(surface, isotropic(600e3, 0.3), 1e3, -800.0))
    print(f"circle: {found[0]:.4f} m, {found[1] / 1e3:.3f} kN/m")
    assert found == pytest.approx(expected, rel=0.005)


def test_henckys_circle_starts_with_no_stiffness_at_all():
    """Hencky (1915), nu = 0.3: w/a = 0.6534 Q^(1/3) and N/Et = 0.4311 Q^(2/3), Q = pa/Et."""
    surface, load = disc(1.0, 24), 1e-5
    found = centre_values(surface, *inflate(surface, isotropic(1.0, 0.3), 0.0, -load))
    print(f"Hencky: {found[0] / load ** (1 / 3):.4f}, {found[1] / load ** (2 / 3):.4f}")
    assert found == pytest.approx((0.6534 * load ** (1 / 3), 0.4311 * load ** (2 / 3)), rel=0.005)


def test_lightly_loaded_square_converges_to_the_series_at_second_order():
    """Poisson's equation on a square has w = 0.073671 p a^2 / n at the centre."""
    exact = 0.073671 * 0.01 * 15.0**2 / 4e3
    errors = np.array(
        [
            inflate(mono_slope(count, pitch=0), PAPER_FABRIC, 4e3, -0.01)[1].motion.max() / exact
            - 1
            for count in (8, 16, 32)
        ]
    )
    assert abs(errors[-1]) < 1e-3
    assert np.log2(errors[:-1] / errors[1:]) == pytest.approx(2.0, abs=0.05)


def test_square_airbag_wrinkles_as_it_inflates():
    """Jarasjarungkiat's: 1.2 m diagonal, 0.6 mm thick, 5 kPa. The centre has 0.2167 m, 3.8 MPa."""
    half, thickness = 1.2 / np.sqrt(8.0), 0.6e-3
    square = mono_slope(16, pitch=0)
    quarter = Surface((square.points - square.points.min(axis=0)) * half / 15.0, square.triangles)
    x, y, _ = quarter.points.T
    held = np.column_stack([x == 0.0, y == 0.0, np.isclose(np.maximum(x, y), half)]).ravel()
    fabric = isotropic(588e6 * thickness, 0.4)
    membrane = Membrane(quarter, fabric, fabric_axes(quarter, 0.0), np.zeros(3))
    found = newton.solve([membrane], [FollowerPressure(quarter, np.full(512, -5e3))], held)
    rise, stress = centre_values(quarter, membrane, found)
    print(f"airbag: {rise:.4f} m, {stress / thickness / 1e6:.3f} MPa", found.iterations)
    assert (rise, stress / thickness) == pytest.approx((0.2167, 3.8e6), rel=0.02)
    assert membrane.response(found.motion).state.any()


def test_reactions_balance_pressure_and_weight():
    surface = mono_slope(10)
    axes, prestress = fabric_axes(surface, 0.0), np.array([4e3, 4e3, 0.0])
    membrane = Membrane(surface, PAPER_FABRIC, axes, prestress, 12.0 / GRAVITY)
    held = np.repeat(np.isin(np.arange(len(surface.points)), surface.rim_nodes), 3)
    found = newton.solve([membrane], [self_weight(membrane, len(surface.points))], held)
    assert found.reactions.reshape(-1, 3).sum(axis=0) == pytest.approx([0, 0, 2700.0], abs=1e-4)
    assert not found.reactions[~held].any()

    # A uniform pressure's resultant depends on the rim alone, however the fabric bulges.
    _, found = inflate(surface, PAPER_FABRIC, 4e3, 1500.0)
    expected = 1500.0 * surface.area_vectors.sum(axis=0)
    assert found.reactions.reshape(-1, 3).sum(axis=0) == pytest.approx(expected, abs=1e-2)


def test_load_is_stepped_when_it_cannot_be_taken_whole():
    problem = mono_slope(10), isotropic(20e3, 0.3), 1e3, -2500.0
    _, whole = inflate(*problem)
    _, stepped = inflate(*problem, max_iterations=whole.iterations - 1)
    assert whole.load_steps == 1 < stepped.load_steps
    np.testing.assert_allclose(stepped.motion, whole.motion, atol=1e-6)


def test_a_start_near_the_answer_saves_iterations():
    surface = mono_slope(10)
    _, before = inflate(surface, PAPER_FABRIC, 4e3, -600.0)
    _, cold = inflate(surface, PAPER_FABRIC, 4e3, -610.0)
    _, warm = inflate(surface, PAPER_FABRIC, 4e3, -610.0, start=before.motion)
    assert warm.iterations <= 3 < cold.iterations
    np.testing.assert_allclose(warm.motion, cold.motion, atol=1e-8)


def test_failure_says_how_much_of_the_load_was_reached():
    with pytest.raises(newton.NoEquilibrium, match="beyond 0% of the load"):
        inflate(mono_slope(6), PAPER_FABRIC, 4e3, -600.0, max_iterations=1)
