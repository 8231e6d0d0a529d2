"""The coupling loop and the real membrane against linear sail theory.

A two-dimensional sail of chord 1 and tension T stands at a small angle, with C_T = T / (q c).
The table is that theory's, extrapolated from lumped vortices. It has no stable shape below 1.727.
"""

from types import SimpleNamespace

import numpy as np
import pytest

from harness.coupling.convergence import Criterion, diagnose
from harness.coupling.loop import iterate
from solvers.geometry.surface import Surface
from solvers.structure.analyses import newton
from solvers.structure.elements.membrane import Membrane, fabric_axes
from solvers.structure.loads import FollowerPressure
from tests.shapes import isotropic

ANGLE = 1e-5  # so small that the tension stays as it is
TENSION = 1e3
PANELS = 100
TIGHT = Criterion(span=1.0, tolerance=1e-5 * ANGLE, measure="any-node")


class Sail:
    """A strip of membrane, and a vortex at the quarter point of each panel."""

    def __init__(self, tension_coefficient):
        self.head = TENSION / tension_coefficient
        self.x = x = 0.5 - 0.5 * np.cos(np.linspace(0.0, np.pi, PANELS + 1))
        points = np.column_stack(
            [np.repeat(x, 2), np.tile([0.0, 0.01], len(x)), np.zeros(2 * len(x))]
        )
        quads = 2 * np.arange(PANELS)[:, None] + np.array([0, 2, 3, 0, 3, 1])
        self.strip = Surface(points, quads.reshape(-1, 3))
        axes, stress = fabric_axes(self.strip, 0.0), np.array([TENSION, TENSION, 0.0])
        self.membrane = Membrane(self.strip, isotropic(1e4, 0.0), axes, stress)
        self.held = (np.isin(points[:, :1], [0.0, 1.0]) | [False, True, False]).ravel()
        vortices, checks = (x[:-1] + share * np.diff(x) for share in (0.25, 0.75))
        self.downwash = 1.0 / (2.0 * np.pi * (checks[:, None] - vortices))

    def loads(self, shape):
        slopes = np.diff(shape[:, 2].reshape(-1, 2).mean(axis=1)) / np.diff(self.x)
        lift = 2.0 * np.linalg.solve(self.downwash, ANGLE - slopes)
        pressure = -self.head * lift / np.diff(self.x)
        return SimpleNamespace(pressure=np.repeat(pressure, 2), CL=lift.sum())

    def deform(self, pressure):
        load = FollowerPressure(self.strip, pressure)
        motion = newton.solve([self.membrane], [load], self.held).motion
        return SimpleNamespace(displacement=motion.reshape(-1, 3))

    def run(self, passes=60):
        steps = list(iterate(self, self, len(self.strip.points), TIGHT, passes))
        return [trial for trial, _, _ in steps], steps[-1][1].CL


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tension_coefficient", "lift", "camber"),
    [
        (2.0, 28.26, 1.938),
        (2.5, 14.07, 0.7025),
        (3.0, 11.03, 0.4338),
        (4.0, 8.95, 0.2477),
        (6.0, 7.71, 0.1341),
        (10.0, 7.02, 0.0702),
    ],
)
def test_lift_and_camber(tension_coefficient, lift, camber):
    trials, found = Sail(tension_coefficient).run()
    figures = found / ANGLE, trials[-1].displacement[:, 2].max() / ANGLE
    print(f"C_T {tension_coefficient}: {figures[0]:.2f}, {figures[1]:.4f}, {len(trials)} passes")
    assert TIGHT.is_met(trials)
    assert figures == pytest.approx((lift, camber), rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("tension_coefficient", [1.735, 1.8])
def test_just_above_the_critical_tension_it_is_slow_but_not_divergent(tension_coefficient):
    trials, _ = Sail(tension_coefficient).run(passes=20)
    assert all("shrinking" in diagnose(trials[:count]) for count in range(2, 21))


@pytest.mark.slow
@pytest.mark.parametrize("tension_coefficient", [1.72, 1.6, 1.2])
def test_below_the_critical_tension_it_reports_divergence(tension_coefficient):
    trials, lift = Sail(tension_coefficient).run(passes=20)
    assert not TIGHT.is_met(trials)
    assert all("static divergence" in diagnose(trials[:count]) for count in range(5, 21))
    assert lift > 0.0  # and has not settled on the unstable shape of reversed camber
