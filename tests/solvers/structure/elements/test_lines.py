"""Cables and beams against theory."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

from solvers.structure.analyses import newton
from solvers.structure.analyses.buckling import buckling_ratio
from solvers.structure.elements.bar import Bars
from solvers.structure.elements.beam import Beams, Rigidity
from solvers.structure.form_finding.preload import take_up
from solvers.structure.loads import GRAVITY, DeadLoad, self_weight

UP = np.array([0.0, 0.0, 1.0])
OBLONG = Rigidity(axial=1e9, torsion=4e5, bending_y=3e6, bending_z=1e6)


def chain(count):
    return np.column_stack([np.arange(count), np.arange(1, count + 1)])


def straight(span, count):
    return np.outer(np.linspace(0.0, span, count + 1), [1.0, 0.0, 0.0])


def cantilever(points, rigidity, force=(0, 0, 0), moment=(0, 0, 0), up=UP):
    """Clamped at its first point and loaded at its last."""
    nodes = len(points)
    beams = Beams(points, chain(nodes - 1), rigidity, up)
    held = np.zeros((2, nodes, 3), bool)
    held[:, 0] = True
    tip = np.arange(6 * nodes).reshape(2, nodes, 3)[:, -1]
    load = DeadLoad(tip, np.array([force, moment], float))
    found = newton.solve([beams], [load], held.ravel())
    return beams, held.ravel(), found.motion, found.motion[tip]


def bend(count):
    angles = np.linspace(0.0, np.pi / 4.0, count + 1)
    return 100.0 * np.column_stack([1.0 - np.cos(angles), np.sin(angles), 0.0 * angles])


BEND = Rigidity(1e7, 5e6 / 6.0, 1e7 / 12.0, 1e7 / 12.0)


def test_the_45_degree_bend():
    """Bathe and Bolourchi (1979): under 600 the tip moves by (-13.4, -23.5, 53.4)."""
    tip = cantilever(bend(16), BEND, force=(0, 0, 600))[3][0]
    expected = np.array([-13.4, -23.5, 53.4])
    print("45-degree bend:", tip.round(2))
    assert np.linalg.norm(tip - expected) < 0.01 * np.linalg.norm(expected)


def test_the_bend_converges_at_second_order():
    tips = [cantilever(bend(count), BEND, force=(0, 0, 600))[3][0] for count in (8, 16, 32)]
    changes = np.linalg.norm(np.diff(tips, axis=0), axis=1)
    assert np.log2(changes[0] / changes[1]) == pytest.approx(2.0, abs=0.1)


def test_a_turned_and_shifted_bend_moves_in_the_same_way():
    turn = Rotation.from_rotvec([0.4, -1.1, 2.0]).as_matrix()
    oblong, force = Rigidity(1e7, 5e5, 2e6, 8e5), np.array([50.0, -80.0, 600.0])
    tip = cantilever(bend(8), oblong, force)[3]
    turned = cantilever(bend(8) @ turn.T + 1e3, oblong, turn @ force, up=turn @ UP)[3]
    np.testing.assert_allclose(turned, tip @ turn.T, atol=1e-6)


def test_a_lightly_loaded_cantilever_follows_the_beam_formulae():
    span, (pull, side, lift), torque = 4.0, (0.03, 0.02, 0.01), 0.05
    beams, _, motion, (shift, turn) = cantilever(
        straight(span, 2), OBLONG, (pull, side, lift), (torque, 0, 0)
    )
    expected = [pull * span / 1e9, side * span**3 / 3e6, lift * span**3 / 9e6]
    assert shift == pytest.approx(expected, rel=1e-3)
    assert turn[0] == pytest.approx(torque * span / 4e5, rel=1e-4)
    root = [pull, torque, -lift * span, side * span]
    assert beams.forces(motion)[0, 0] == pytest.approx(root, rel=1e-4)
    assert beams.forces(motion)[0, 1] == pytest.approx(beams.forces(motion)[1, 0], rel=1e-4)


def test_a_tip_load_bends_a_cantilever_into_the_elastica():
    """At P L^2 / EI = 10 the elliptic integrals give 0.55500 L and 0.81061 L."""
    shift = cantilever(straight(10.0, 40), OBLONG, force=(0, 1e5, 0))[3][0]
    assert shift == pytest.approx([-5.5500, 8.1061, 0.0], rel=1e-3, abs=1e-9)


@pytest.mark.parametrize("share", [0.1, 0.995, 1.005, 4.0])
def test_a_column_buckles_at_eulers_load(share):
    euler = np.pi**2 * 1e6 / (2.0 * 6.0) ** 2
    beams, held, motion, _ = cantilever(straight(6.0, 4), OBLONG, force=(-share * euler, 0, 0))
    assert buckling_ratio([beams], held, motion) == pytest.approx(min(share, 1.0), rel=1e-3)


@pytest.mark.parametrize("share", [0.4, 0.99, 1.01])
def test_a_deep_cantilever_twists_sideways_at_prandtls_load(share):
    deep = Rigidity(axial=1e10, torsion=2e4, bending_y=1e8, bending_z=1e4)
    critical = 4.013 * np.sqrt(2e4 * 1e4) / 5.0**2
    beams, held, motion, _ = cantilever(straight(5.0, 24), deep, force=(0, 0, -share * critical))
    assert buckling_ratio([beams], held, motion) == pytest.approx(min(share, 1.0), rel=3e-3)


def test_a_heavy_cable_hangs_as_the_elastic_catenary():
    span, stiffness, prestress, weight, count = 30.0, 2e6, 500.0, 40.0, 60
    points, lines = straight(span, count), chain(count)
    cable = Bars(points, lines, stiffness, prestress, tension_only=True, line_mass=weight / GRAVITY)
    held = np.repeat(np.isin(np.arange(count + 1), [0, count]), 3)
    found = newton.solve([cable], [self_weight(cable, len(points))], held)

    end, unstressed = weight * span / 2.0, 1.0 - prestress / stiffness

    def reach(pull):
        return pull * span / stiffness + unstressed * 2.0 * pull / weight * np.arcsinh(end / pull)

    pull = brentq(lambda pull: reach(pull) - span, 1.0, 1e6)
    sag = end * span / 4.0 / stiffness + unstressed * (np.hypot(pull, end) - pull) / weight
    assert -found.motion.min() == pytest.approx(sag, rel=2e-4)
    assert found.reactions[:3] == pytest.approx([-pull, 0.0, end], rel=2e-4)


@pytest.mark.parametrize(("tension_only", "forces"), [(True, [5e3, 0.0]), (False, [3.5e3, -1.5e3])])
def test_a_cable_goes_slack_where_a_post_would_push(tension_only, forces):
    bars = Bars(straight(2.0, 2), chain(2), 1e6, 1e3, tension_only)
    found = newton.solve([bars], [DeadLoad(np.array([[3]]), 5e3)], np.arange(9) != 3)
    assert bars.forces(found.motion)[:, 0, 0] == pytest.approx(forces)


def test_a_support_takes_up_a_cables_pull_where_it_stands():
    points = np.vstack([straight(4.0, 4), [4.0, 3.0, 0.0]])
    cable = Bars(points, np.array([[4, 5]]), 1e7, 2e3, tension_only=True)
    held = np.zeros((2, 6, 3), bool)
    held[:, [0, 5]] = True
    (beams,), drawn = take_up([Beams(points, chain(4), OBLONG, UP)], [cable], held.ravel())
    assert drawn[3 * 4 + 1] == pytest.approx(2e3 * 4.0**3 / 3e6)
    found = newton.solve([beams, cable], [], held.ravel())
    assert np.abs(found.motion).max() < 1e-12
    assert beams.forces(found.motion)[0, 0] == pytest.approx([0.0, 0.0, 0.0, 8e3], abs=1e-6)
