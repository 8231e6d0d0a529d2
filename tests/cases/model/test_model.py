import numpy as np
import pytest

from cases.errors import CaseError
from cases.model.build import build_model
from cases.model.load_case import windward_share
from cases.reading import read_case
from tests.shapes import mono_slope


def model(name, **overrides):
    return build_model(read_case(name, overrides))


def test_mono_slope_has_its_high_edge_at_minus_x():
    points = model("mono-fixed").surface.points
    slope = np.tan(np.radians(20.0))
    np.testing.assert_allclose(points[:, 2], 6.0 - slope * points[:, 0], atol=1e-9)
    assert np.ptp(points, axis=0) == pytest.approx([14.0954, 15.0, 5.1303], abs=1e-4)


def test_hypar_has_its_low_corners_on_the_x_axis():
    surface = model("hypar-fixed").surface
    reach = 15.0 / np.sqrt(2.0)
    assert surface.points[surface.points[:, 0].argmax()] == pytest.approx([reach, 0.0, 4.25])
    assert surface.points[surface.points[:, 1].argmax()] == pytest.approx([0.0, reach, 11.75])
    assert surface.plan_area == pytest.approx(225.0)


def test_a_rigid_roof_has_the_shape_of_an_evenly_stressed_fabric():
    rigid, fabric = model("hypar-fixed", fabric=None), model("hypar-fixed")
    assert rigid.membrane is None
    np.testing.assert_allclose(rigid.surface.points, fabric.surface.points, atol=1e-5)


@pytest.mark.parametrize("direction", [0.0, 37.0, 90.0, 200.0])
def test_the_windward_half_is_half_of_the_roof_and_upwind(direction):
    surface = mono_slope(6)
    weights = windward_share(surface, direction) * surface.areas
    assert weights.sum() == pytest.approx(surface.area / 2.0)
    wind = [np.cos(np.radians(direction)), np.sin(np.radians(direction)), 0.0]
    assert weights @ surface.centres @ wind / weights.sum() < -3.0


def test_the_tunnel_is_the_papers():
    """Section 5.1 and Table 9: 8 m/s at 0.6 m, in 3 x 1 x 1 m (1.4 m high for the hypar)."""
    for name, height in (("mono-fixed", 1.0), ("hypar-fixed", 1.4)):
        built = model(name, **{"flow.domain": "tunnel"})
        domain = built.flow.domain(built.surface)
        assert domain.high - domain.low == pytest.approx([3.0, 1.0, height])
        assert domain.roof.plan_area == pytest.approx(1e-4 * built.surface.plan_area)
        assert built.flow.solved_inflow.velocity(np.array(0.6)) == pytest.approx(8.0)


@pytest.mark.parametrize(
    ("overrides", "start"),
    [
        ({"roof.element_size": 0.001}, "roof.element_size: .* limit is 500,000"),
        ({"flow.domain": "tunnel", "roof.width": 120}, "flow.domain: the roof does not fit"),
        (
            {"roof.height": 900, "roof.span": 1, "roof.width": 1, "flow.resolution": "fine"},
            "flow.r",
        ),
        ({"flow.ranks": 500}, "flow.ranks: .* too few"),
    ],
)
def test_what_cannot_be_meshed_is_refused_beforehand(overrides, start):
    with pytest.raises(CaseError, match=f"^{start}"):
        model("mono-fixed", **overrides)
