"""Coefficients of loads whose resultants can be worked out by hand."""

import numpy as np
import pytest

from cases.model.load_case import windward_share
from cases.roofs import Hypar, MonoSlope
from postprocess.quantities.coefficients import coefficients

MONO = MonoSlope(shape="mono-slope", span=12, width=8, pitch=30, height=6, element_size=0.5)


def of_halves(roof, direction, windward=-2.0, leeward=-0.4):
    surface = roof.surface()
    share = windward_share(surface, direction)
    cf = share * windward + (1.0 - share) * leeward
    return coefficients(surface, 0.0 * surface.points, cf, direction, roof.references)


@pytest.mark.parametrize(("direction", "drag"), [(0, 1.2), (180, -1.2), (-180, -1.2), (360, 1.2)])
def test_mono_slope_follows_equations_1_to_4_and_13_to_14(direction, drag):
    expected = {"CL": 1.2, "CD": drag, "CM": 0.2, "CM_roll": 0.0, "CNW": -2.0, "CNL": -0.4}
    assert of_halves(MONO, direction) == pytest.approx(expected)


@pytest.mark.parametrize("direction", [90, 270])
def test_across_the_slope_the_moment_is_equation_3s(direction):
    expected = {"CL": 1.2, "CD": 0.0, "CM": 0.2, "CM_roll": 0.0, "CNW": -2.0, "CNL": -0.4}
    assert of_halves(MONO, direction) == pytest.approx(expected)


def test_roll_is_right_handed_about_the_wind():
    surface = MONO.surface()
    cf = -1.0 * (surface.centres[:, 1] > 0.0)  # the half at +y lifts
    found = coefficients(surface, 0.0 * surface.points, cf, 0.0, MONO.references)
    assert found["CM_roll"] == pytest.approx(1 / 8)


@pytest.mark.parametrize("direction", [0, 90])
def test_level_hypar_follows_equations_15_and_16_and_has_no_drag_area(direction):
    roof = Hypar(shape="hypar", side=15, rise=0, height=8)
    found = of_halves(roof, direction)
    assert (found["CNW"], found["CNL"]) == pytest.approx((-2.0, -0.4), abs=0.03)
    assert found["CM"] == pytest.approx(0.8 / (3.0 * np.sqrt(2.0)), rel=0.005)
    assert found["CD"] is None


def test_at_other_directions_the_halves_are_mean_pressures():
    found = of_halves(MONO, 37.0)
    assert (found["CNW"], found["CNL"]) == pytest.approx((-2.0, -0.4), abs=0.03)


def test_the_pressure_acts_on_the_deformed_roof_and_the_reference_areas_stay():
    """An even suction gives each force as the area that is seen from its direction."""
    surface = MONO.surface()
    shape = (surface.points - surface.centroid) * [-0.1, 0.0, 0.5]
    found = coefficients(surface, shape, -np.ones(len(surface.areas)), 0.0, MONO.references)
    assert (found["CL"], found["CD"]) == pytest.approx((0.9, 1.5))
