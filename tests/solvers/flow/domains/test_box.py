import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers.flow.domains.box import plan_domain
from solvers.flow.domains.inflow.profiles import C_MU, Inflow
from tests.shapes import mono_slope


@pytest.mark.parametrize(("resolution", "cells"), [("draft", 24), ("standard", 48), ("fine", 96)])
def test_cells_across_the_roof(resolution, cells):
    assert 15.0 / plan_domain(mono_slope(), 0.0, resolution).cell == pytest.approx(cells, rel=0.01)


def test_blockage_is_the_frontal_area_over_the_cross_section():
    domain = plan_domain(mono_slope(), 0.0, "draft")
    _, width, height = domain.high - domain.low
    assert domain.blockage * width * height == pytest.approx(225.0 * np.sin(np.radians(20.0)))
    assert plan_domain(mono_slope(), 90.0, "draft").blockage == pytest.approx(0.0, abs=1e-12)


def test_the_flow_frame_points_downwind():
    frame = plan_domain(mono_slope(), 90.0, "draft").frame
    assert frame.to_flow(np.array([0.0, 5.0, 1.0])) == pytest.approx([5.0, 0.0, 1.0])
    assert frame.to_site(np.array([0.0, 5.0, 1.0])) == pytest.approx([-5.0, 0.0, 1.0])


@settings(max_examples=40)
@given(
    span=st.floats(2.0, 60.0),
    width=st.floats(2.0, 60.0),
    pitch=st.floats(0.0, 80.0),
    gap=st.floats(0.2, 30.0),
    direction=st.floats(-360.0, 360.0),
)
def test_any_roof_gets_an_open_domain_with_little_blockage(span, width, pitch, gap, direction):
    height = gap + 0.5 * span * np.sin(np.radians(pitch))
    roof = mono_slope(4, span=span, width=width, pitch=pitch, height=height)
    domain = plan_domain(roof, direction, "draft")
    assert domain.blockage < 0.03
    assert domain.room(domain.roof.points).min() > 0.0
    lengths = [sum(stretch.length for stretch in axis) for axis in domain.grid]
    assert lengths == pytest.approx(domain.high - domain.low)


def test_inflow_has_the_stated_values_at_roof_height_and_is_in_local_equilibrium():
    inflow, z = Inflow(31.5, 6.0, 0.18, 0.2), np.linspace(3.0, 9.0, 601)
    assert inflow.velocity(z)[300] == pytest.approx(31.5)
    assert inflow.velocity(z)[0] == pytest.approx(31.5 * 0.5**0.18)
    assert inflow.kinetic_energy(z)[300] == pytest.approx(6.3**2)
    viscosity = C_MU * inflow.kinetic_energy(z) ** 2 / inflow.dissipation(z)
    production = viscosity * np.gradient(inflow.velocity(z), z, edge_order=2) ** 2
    np.testing.assert_allclose(production, inflow.dissipation(z), rtol=1e-4)
