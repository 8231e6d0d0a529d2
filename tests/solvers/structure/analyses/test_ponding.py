import numpy as np
import pytest

from solvers.geometry.surface import Surface
from solvers.structure.analyses.ponding import deepest_pond
from tests.shapes import disc, hypar, mono_slope


def shaped(height):
    flat = disc(5.0, 40)
    x, y, _ = flat.points.T
    return Surface(np.column_stack([x, y, height(x, y)]), flat.triangles)


@pytest.mark.parametrize("surface", [mono_slope(8), mono_slope(8, pitch=0), hypar(8)])
def test_a_plane_or_a_saddle_holds_no_water(surface):
    assert deepest_pond(surface).depth == 0.0


def test_a_tilted_bowl_fills_to_the_lowest_point_of_its_rim():
    pond = deepest_pond(shaped(lambda x, y: 0.02 * ((x - 2.0) ** 2 + y**2)))
    assert pond.depth == pytest.approx(0.02 * 3.0**2)
    assert pond.position == pytest.approx([2.0, 0.0, 0.0])


def test_a_hollow_above_the_rim_fills_to_its_own_lip():
    crater = shaped(lambda x, y: -0.1 * (np.hypot(x, y) - 2.0) ** 2)
    assert deepest_pond(crater).depth == pytest.approx(0.4)


def test_a_valley_that_runs_out_drains():
    assert deepest_pond(shaped(lambda x, y: 0.1 * y**2 + 0.01 * x)).depth == 0.0


@pytest.mark.parametrize(
    ("pitch", "pressure", "ponds"),
    [(0, "500 Pa", True), (0, "-500 Pa", False), (20, "500 Pa", False)],
)
def test_a_run_warns_of_a_pond(solve, pitch, pressure, ponds):
    result = solve("mono-fixed", roof__pitch=pitch, load__pressure=pressure)
    final = result.summary["final"]
    assert final["pond_depth_m"] == pytest.approx(ponds * final["max_displacement_m"])
    assert result.warning_kinds == ["ponding"] * ponds
    assert all("x = 0.0 m, y = 0.0 m that cannot drain" in warning for warning in result.warnings)
