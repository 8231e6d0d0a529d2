"""Taylor tests: with a consistent tangent, the first-order remainder falls as the step squared."""

import numpy as np
import pytest

from solvers.structure.algebra.assembly import Pattern
from solvers.structure.elements.bar import Bars
from solvers.structure.elements.beam import Beams, Rigidity
from solvers.structure.elements.fabric import State
from solvers.structure.elements.membrane import Membrane, fabric_axes
from solvers.structure.loads import FollowerPressure, factored, self_weight
from tests.shapes import PAPER_FABRIC, hypar

STEPS = np.array([1.0, 0.5, 0.25, 0.125])
SURFACE = hypar(elements=6)


def remainders(part, motion, size, tangent=None):
    direction = size * np.random.default_rng(1).normal(size=len(motion))
    tangent = part.tangent(motion) if tangent is None else tangent
    slope = np.einsum("mij,mj->mi", tangent, direction[part.dofs])
    base = part.residual(motion)
    return np.array(
        [np.linalg.norm(part.residual(motion + h * direction) - base - h * slope) for h in STEPS]
    )


def orders(errors):
    return np.log2(errors[:-1] / errors[1:])


def jostled(size):
    return size * np.random.default_rng(0).normal(size=SURFACE.points.size)


def membrane():
    return Membrane(SURFACE, PAPER_FABRIC, fabric_axes(SURFACE, 25.0), np.array([4e3, 3e3, 200.0]))


def test_taut_membrane():
    motion = 0.02 * SURFACE.points.ravel() + jostled(0.01)
    assert (membrane().response(motion).state == State.TAUT).all()
    assert orders(remainders(membrane(), motion, 1e-4)) == pytest.approx(2.0, abs=0.02)


def test_membrane_with_wrinkled_and_slack_triangles():
    motion = jostled(0.1)
    assert set(membrane().response(motion).state) == set(State)
    assert orders(remainders(membrane(), motion, 1e-5)) == pytest.approx(2.0, abs=0.02)


def test_follower_pressure():
    pressure = FollowerPressure(SURFACE, np.linspace(-900.0, 400.0, len(SURFACE.triangles)))
    assert orders(remainders(pressure, jostled(0.3), 1e-2)) == pytest.approx(2.0, abs=0.02)


def test_cables_taut_and_slack():
    cables = Bars(SURFACE.points, SURFACE.rim_edges, 5e7, 2e4, tension_only=True)
    motion = jostled(0.1)
    assert 0 < np.count_nonzero(cables.forces(motion)[:, 0, 0]) < len(SURFACE.rim_edges)
    assert orders(remainders(cables, motion, 1e-4)) == pytest.approx(2.0, abs=0.02)


def test_beams_far_from_rest():
    rigidity, up = Rigidity(1e7, 2e6, 3e6, 5e6), np.array([0.2, 0.1, 1.0])
    beams = Beams(SURFACE.points, SURFACE.rim_edges, rigidity, up, np.arange(1.0, 7.0) * 1e5)
    motion = np.concatenate([jostled(0.3), 1.0 + jostled(0.3)[::-1]])
    assert orders(remainders(beams, motion, 1e-4)) == pytest.approx(2.0, abs=0.02)
    # Only forces that derive from an energy have a symmetric derivative.
    tangent = beams.tangent(motion)
    np.testing.assert_allclose(tangent, tangent.transpose(0, 2, 1), atol=1e-6)


def test_weight_is_constant():
    cables = Bars(SURFACE.points, SURFACE.rim_edges, 1e6, line_mass=2.0)
    weight = self_weight(cables, len(SURFACE.points))
    assert weight.residual(jostled(0.3)).all()
    assert not remainders(weight, jostled(0.3), 1.0).any()


def test_a_factored_load():
    load = factored(FollowerPressure(SURFACE, np.full(len(SURFACE.triangles), 500.0)), 1.5)
    assert orders(remainders(load, jostled(0.3), 1e-2)) == pytest.approx(2.0, abs=0.02)


def test_the_taylor_test_catches_a_tangent_that_is_one_percent_off():
    motion = jostled(0.1)
    wrong = 1.01 * membrane().tangent(motion)
    assert orders(remainders(membrane(), motion, 1e-5, wrong)) == pytest.approx(1.0, abs=0.1)


def test_assembly_matches_a_dense_sum():
    parts = membrane(), FollowerPressure(SURFACE, np.full(len(SURFACE.triangles), 500.0))
    motion = jostled(0.1)
    free = np.random.default_rng(2).random(len(motion)) < 0.7
    dense = np.zeros((len(motion), len(motion)))
    for part in parts:
        np.add.at(dense, (part.dofs[:, :, None], part.dofs[:, None, :]), part.tangent(motion))
    matrix = Pattern([part.dofs for part in parts], free).matrix(p.tangent(motion) for p in parts)
    np.testing.assert_allclose(matrix.toarray(), dense[np.ix_(free, free)], atol=1e-6)
