"""Mass matrices, by the natural frequencies that they give. Expected values are closed forms."""

import numpy as np
import pytest
from scipy.linalg import eigh
from scipy.spatial.transform import Rotation

from solvers.geometry.edges import segments
from solvers.structure.algebra.assembly import Pattern
from solvers.structure.elements.bar import Bars
from solvers.structure.elements.beam import Beams, Rigidity
from solvers.structure.elements.membrane import Membrane, fabric_axes
from solvers.structure.loads import GRAVITY, self_weight
from tests.shapes import PAPER_FABRIC, mono_slope, rim

SKEW = Rotation.from_rotvec([0.3, -0.5, 0.8]).as_matrix()
OBLONG = Rigidity(axial=1e10, torsion=4e5, bending_y=3e6, bending_z=1e6)


def frequencies(body, held):
    """In radians per second, from the lowest."""
    pattern, rest = Pattern([body.dofs], ~held), np.zeros(len(held))
    stiffness, mass = (pattern.matrix([m]).toarray() for m in (body.tangent(rest), body.mass()))
    return eigh(mass, stiffness, eigvals_only=True)[::-1] ** -0.5


def line(span, count):
    return np.outer(np.linspace(0.0, span, count + 1), SKEW[0]), segments(np.arange(count + 1))


def cantilever(count, rigidity=OBLONG):
    held = np.zeros((2, count + 1, 3), bool)
    held[:, 0] = True
    return Beams(*line(5.0, count), rigidity, SKEW[2], line_mass=20.0), held.ravel()


def test_a_taut_string():
    cable = Bars(*line(10.0, 40), 1e7, 2e3, line_mass=0.5)
    held = np.repeat(np.isin(np.arange(41), [0, 40]), 3)
    first = np.pi / 10.0 * np.sqrt(2e3 / 0.5)
    for body in (cable, cable.rebased(np.zeros(123))):
        assert frequencies(body, held)[:4] == pytest.approx(
            first * np.array([1, 1, 2, 2]), rel=2e-3
        )


def test_a_square_membrane_converges_at_the_second_order():
    expected, errors = np.pi / 15.0 * np.sqrt((4e3 + 2e3) / 1.2), []
    for count in (6, 12):
        surface = mono_slope(count)
        axes, stress = fabric_axes(surface, 0.0), np.array([4e3, 2e3, 0.0])
        body = Membrane(surface, PAPER_FABRIC, axes, stress, 1.2)
        body = body.rebased(np.zeros(surface.points.size))
        errors.append(frequencies(body, np.repeat(rim(surface), 3))[0] / expected - 1.0)
    assert 0.0 < errors[1] < 0.01
    assert errors[0] / errors[1] == pytest.approx(4.0, rel=0.02)


def test_a_cantilever_bends_about_both_axes():
    beams, held = cantilever(24)
    expected = 1.87510407**2 / 5.0**2 * np.sqrt(np.array([1e6, 3e6]) / 20.0)
    for body in (beams, beams.preloaded(np.zeros(len(held)))):
        assert frequencies(body, held)[:2] == pytest.approx(expected, rel=1e-3)


def test_a_cantilever_twists():
    """Its polar inertia is the mass times the sum of its second moments, over its area."""
    limp = Rigidity(axial=1e10, torsion=1.0, bending_y=3e6, bending_z=1e6)
    expected = np.pi / (2.0 * 5.0) * np.sqrt(1.0 / (20.0 * 4e6 / 1e10))
    assert frequencies(*cantilever(24, limp))[0] == pytest.approx(expected, rel=1e-3)


def test_a_beams_weight_is_its_mass_under_gravity():
    beams, held = cantilever(4)
    weight = self_weight(beams, 5)
    forces = np.bincount(weight.dofs.ravel(), -weight.residual(0.0 * held).ravel(), len(held))
    expected = np.zeros((2, 5, 3))
    expected[0, :, 2] = -GRAVITY * 20.0 * 1.25 * np.array([0.5, 1.0, 1.0, 1.0, 0.5])
    np.testing.assert_allclose(forces, expected.ravel())
