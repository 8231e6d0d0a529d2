"""The load between taps, against closed forms, and taps that are not the roof's."""

import json

import numpy as np
import pytest

from cases.errors import CaseError
from cases.loads.interpolation import interpolate
from cases.loads.tap_fit import coverage_warnings, face_values
from cases.loads.taps import read_taps
from cases.reading import read_case
from solvers.geometry.surface import Surface
from tests.measured import grid, tap_rows

FLAT = read_case("mono-fixed", {"roof.pitch": 0}).roof.surface()  # 15 m square, 6 m high
X, Y = FLAT.centres[:, :2].T
EDGE_TO_EDGE = grid([-7.5, -3.0, 1.0, 7.5], [-7.5, 2.0, 7.5])


def cells(count):
    """The centres of so many equal parts of the roof's side."""
    return 15.0 * ((np.arange(count) + 0.5) / count - 0.5)


def spread(points, field, surface=FLAT):
    return face_values(read_taps(tap_rows(points, field)), surface)


def plane(x, y):
    return -1.0 + 0.1 * x - 0.05 * y


@pytest.mark.slow
def test_a_linear_field_is_exact_between_the_taps():
    inner = np.random.default_rng(0).uniform(-4.0, 4.0, (15, 2))
    assert spread([*EDGE_TO_EDGE, *inner], plane) == pytest.approx(plane(X, Y))


@pytest.mark.slow
def test_the_force_converges_on_its_integral_at_second_order():
    def dome(x, y):
        return np.cos(np.pi * x / 15.0) * np.cos(np.pi * y / 15.0)

    exact = (2.0 / np.pi) ** 2
    errors = [FLAT.mean(spread(grid(cells(n), cells(n)), dome)) / exact - 1.0 for n in (5, 10)]
    assert abs(errors[1]) < 0.01
    assert errors[0] / errors[1] == pytest.approx(4.0, rel=0.05)


def test_on_a_grid_the_force_is_the_sum_over_tributary_areas():
    xs, ys = [-7.0, -6.0, -3.0, 2.0, 6.0], [-6.5, -1.0, 5.0]
    values = np.random.default_rng(1).uniform(-3.0, 1.0, (5, 3))
    widths = [np.diff([-7.5, *np.convolve(at, [0.5, 0.5], "valid"), 7.5]) for at in (xs, ys)]
    field = spread(grid(xs, ys), lambda x, y: values[xs.index(x), ys.index(y)])
    assert FLAT.areas @ field == pytest.approx(widths[0] @ values @ widths[1], rel=1e-3)
    assert values.min() <= field.min() < field.max() <= values.max()


@pytest.mark.parametrize("turn", [0.0, 45.0, 18.43])
def test_symmetric_readings_give_a_symmetric_field(turn):
    angle = np.radians(turn)
    axes = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    points, places = grid(cells(4), cells(5)), np.random.default_rng(2).uniform(-7, 7, (200, 2))
    values = np.exp(points[:, 0] / 4.0) * points[:, 1] ** 2
    left, right = (interpolate(points @ axes, values, places * [1, s] @ axes) for s in (1, -1))
    assert left == pytest.approx(right)


def test_the_edge_strip_takes_its_own_taps_even_if_their_row_is_not_straight():
    """The corner taps are the outermost, so a plain triangulation gives the strip their value."""
    points = grid(cells(7), cells(7))
    points[1:6, 0] += 0.02
    field = spread(points, lambda x, y: -3.0 if x < -6.0 and abs(y) < 5.0 else -1.0)
    assert field[(X < -6.7) & (np.abs(Y) < 4.0)] == pytest.approx(-3.0)


@pytest.mark.parametrize(
    ("points", "expected", "words"),
    [
        ([[3.0, 1.0]], plane(3.0, 1.0), "one tap"),
        (grid([-6, 6], [0]), plane(np.clip(X, -6, 6), 0.0), "one line"),
        (grid([2], [-7.5, 1, 0, 7.5]), plane(2.0, Y), "one line"),
        (grid([-4, 4], [-4, 4]), plane(np.clip(X, -4, 4), np.clip(Y, -4, 4)), "poorly"),
    ],
)
def test_few_taps_are_held_to_the_edges_with_a_warning(points, expected, words):
    assert spread(points, plane) == pytest.approx(expected, abs=1e-3)
    (warning,) = coverage_warnings(read_taps(tap_rows(points, plane)), FLAT)
    assert words in warning


def test_a_far_site_with_a_hole():
    ring = Surface(FLAT.points, FLAT.triangles[np.hypot(X, Y) > 2.5])
    site, points = np.array([512345.0, 5432109.0, 0.0]), grid(cells(4), cells(4))
    far = Surface(ring.points + site, ring.triangles)
    near = spread(points, lambda x, y: np.sin(x) * y, ring)
    there = spread(points + site[:2], lambda x, y: np.sin(x - site[0]) * (y - site[1]), far)
    assert there == pytest.approx(near, abs=1e-6)
    assert not list(coverage_warnings(read_taps(tap_rows(points + site[:2], lambda x, y: 1)), far))
    with pytest.raises(CaseError, match=r"row 17: this tap is 2\.\d+ m off the roof"):
        spread([*points, (0.0, 0.0)], plane, ring)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda at: at * 1000.0, "off the roof in plan"),
        (lambda at: at + 7.5, "x = 1.5 to 13.5 .* and the roof x = -7.5 to 7.5"),
        (lambda at: at / 100.0, "covers too little"),
        (lambda at: at / 2.0 + 3.75, "covers too little"),
        (lambda at: at[at[:, 1] >= 0.0], "add the mirrored rows"),
    ],
    ids=["mm", "from a corner", "model scale", "a quarter", "a half"],
)
def test_taps_in_other_units_or_axes_are_refused(change, words):
    with pytest.raises(CaseError, match=words):
        spread(change(grid(cells(5), cells(5))), lambda x, y: -1.0)


def test_heights_show_a_reversed_axis():
    slope = read_case("mono-fixed").roof.surface()
    rows = tap_rows(grid([-6, 6], [-6, 6]), plane)
    face_values(read_taps([row | {"z": 6.0 - 0.364 * row["x"]} for row in rows]), slope)
    with pytest.raises(CaseError, match="may be reversed"):
        face_values(read_taps([row | {"z": 6.0 + 0.364 * row["x"]} for row in rows]), slope)


def test_an_upright_sheet_has_no_plan_to_put_taps_on():
    with pytest.raises(CaseError, match="upright"):
        spread([[0.0, 6.0]], plane, Surface(FLAT.points[:, [0, 2, 1]], FLAT.triangles))


@pytest.mark.parametrize("unit", [None, "psf"])
def test_a_stored_case_reads_back_as_itself(unit):
    keys = {"load.taps": tap_rows(EDGE_TO_EDGE / 3.0, plane, unit), "roof.element_size": 1}
    case = read_case("mono-fixed", keys)
    assert read_case(json.loads(json.dumps(case.resolved()))) == case


@pytest.mark.parametrize(
    ("unit", "keys", "words"),
    [
        (None, {"wind": None}, "wind.speed: is missing"),
        (
            None,
            {"wind": {"code": "japan", "basic_speed": 30, "terrain": "III"}},
            "load.on: is miss",
        ),
        ("Pa", {"load.on": "mean"}, "applied as it is"),
        ("Pa", {"load.pressure": "1 Pa"}, "give only one of"),
    ],
)
def test_taps_with_the_wrong_keys(unit, keys, words):
    with pytest.raises(CaseError, match=words):
        read_case("mono-fixed", {"load.taps": tap_rows(EDGE_TO_EDGE, plane, unit)} | keys)
