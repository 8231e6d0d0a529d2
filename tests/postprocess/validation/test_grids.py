import math

import pytest

from postprocess.validation.grids import grid_estimate


def on_three_grids(order, exact=1.5, error=0.08):
    return [exact + error * size**order for size in (1.0, 0.5, 0.25)]


@pytest.mark.parametrize("error", [0.08, -0.08])
@pytest.mark.parametrize("order", [0.7, 1.0, 2.0])
def test_a_known_order_is_found_and_its_limit_too(order, error):
    values = on_three_grids(order, error=error)
    found = grid_estimate(*values)
    assert (found.trend, found.order) == ("converging", pytest.approx(order))
    assert found.extrapolated == pytest.approx(1.5)
    assert found.uncertainty == pytest.approx(1.25 * abs(values[2] - 1.5))


@pytest.mark.parametrize("fine", [1.060001, 1.06, 1.059999])
def test_a_lucky_last_step_earns_no_narrower_band(fine):
    assert grid_estimate(1.0, 1.06, fine).uncertainty == pytest.approx(0.06 / 2, rel=1e-3)


@pytest.mark.parametrize(
    ("values", "trend"),
    [
        ((1.0, 1.04, 1.01), "oscillating"),
        ((1.0, 1.01, 1.03), "drifting"),
        ((1.0, 1.016, 1.03), "drifting"),
        ((1.0, 1.0, 1.03), "drifting"),
    ],
)
def test_values_that_do_not_converge_are_not_extrapolated(values, trend):
    found = grid_estimate(*values)
    assert (found.trend, found.uncertainty) == (trend, pytest.approx(0.09))
    assert math.isnan(found.extrapolated)
