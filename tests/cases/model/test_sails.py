"""Form-finding with edge cables, against theory and on random sails."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from cases.errors import CaseError
from cases.model.build import build_model
from cases.reading import parse_overrides, read_case
from harness.coupling.structure_records import record_skeleton
from tests.keys import dotted
from tests.sails import crowding, loaded, random_sail

SQUARE = [[0, 0, 3], [8, 0, 3], [8, 8, 3], [0, 8, 3]]
TRIANGLE = [[0, 0, 3], [8, 0, 4], [3, 7, 3]]


def sail(corners=None, **keys):
    overrides = dotted(keys)
    return build_model(
        read_case("sail", overrides | ({"roof.corners": corners} if corners else {}))
    )


def cables(model):
    return record_skeleton(model.structure).members


def test_a_cable_of_given_force_is_an_arc_of_radius_force_over_prestress():
    model = sail(SQUARE, cables__prestress="15 kN")
    line = model.surface.points[model.rigging.edges[0]]
    centre = [4.0, -np.sqrt(10.0**2 - 4.0**2), 3.0]
    assert np.linalg.norm(line - centre, axis=1) == pytest.approx(10.0, rel=2e-5)
    assert model.rigging.cables.prestress == pytest.approx(15e3, rel=1e-4)


def test_under_uneven_prestress_a_cable_is_an_ellipse_whose_force_varies():
    """Its half axes are H / fill along the warp and H / sqrt(warp x fill) across it."""
    uneven = {"fabric__warp_prestress": "4 kN/m", "fabric__fill_prestress": "1 kN/m"}
    model = sail(SQUARE, fabric__warp_angle=0, cables__sag=0.06, **uneven)
    x, y, _ = model.surface.points[model.rigging.edges[0]].T
    radius = (4.0**2 + 0.96**2) / (2.0 * 0.96)  # with y doubled, it is a circle
    assert np.hypot(x - 4.0, 2.0 * y - 0.96 + radius) == pytest.approx(radius, rel=1e-5)
    x, y = 0.5 * (x[1:] + x[:-1]), 0.5 * (y[1:] + y[:-1])
    force = np.hypot(4e3 * (y + (radius - 0.96) / 2.0), 1e3 * (x - 4.0))
    assert model.rigging.cables.prestress[: len(x)] == pytest.approx(force, rel=1e-4)
    assert np.abs(model.membrane.prestress - [4e3, 1e3, 0.0]).max() < 0.1


def test_sag_and_force_are_two_ways_to_the_same_twisted_sail():
    by_sag = sail(cables__sag=[0.05, 0.1, 0.07, 0.12])
    assert [one["sag"] for one in cables(by_sag)] == pytest.approx(
        [0.05, 0.1, 0.07, 0.12], rel=1e-3
    )
    by_force = sail(cables__prestress=[f"{one['prestress']} N" for one in cables(by_sag)])
    assert [one["sag"] for one in cables(by_force)] == pytest.approx(
        [0.05, 0.1, 0.07, 0.12], rel=1e-3
    )
    assert np.abs(by_sag.membrane.prestress - [1500.0, 1500.0, 0.0]).max() < 15.0


def test_corners_may_run_either_way_round():
    forward, backward = sail(TRIANGLE), sail(TRIANGLE[::-1])
    assert backward.surface.plan_area == pytest.approx(forward.surface.plan_area, rel=1e-4)
    assert backward.surface.normals[:, 2].min() > 0.9
    assert backward.surface.points[backward.rigging.edges[0][[0, -1]]].tolist() == TRIANGLE[:0:-1]


@pytest.mark.slow
@pytest.mark.parametrize(
    "corners",
    [
        [[0, 0, 3], [10, 0, 4], [10, 4, 3], [4, 4, 4], [4, 10, 3], [0, 10, 4]],
        [[0, 0, 3], [5, 0, 3], [10, 0, 3], [5, 8, 4]],
        [[0, 0, 3], [10, 0, 3], [10, 10, 3], [9.9, 10.05, 3.1], [0, 10, 3]],
        [[0, 0, 1], [5, 0, 11], [5, 5, 1], [0, 5, 11]],
    ],
    ids=["re-entrant", "in line", "short edge", "steep"],
)
def test_awkward_outlines(corners):
    model, record = loaded("sail", **{"roof.corners": corners, "load.pressure": "-500 Pa"})
    on_cables = np.unique(np.concatenate(model.rigging.edges))
    np.testing.assert_array_equal(on_cables, model.surface.rim_nodes)
    assert record.equilibrium_error < 1e-6


def test_a_rigid_sail_has_the_shape_of_an_evenly_stressed_one():
    np.testing.assert_allclose(sail(fabric=None).surface.points, sail().surface.points, atol=1e-4)


def test_a_sails_span_and_coefficients_are_on_its_own_plan_area(solve):
    summary = solve("sail", load__windward=-1.0, load__leeward=-1.0).summary
    assert summary["form"]["span_m"] ** 2 == pytest.approx(summary["form"]["plan_area_m2"])
    assert [summary["final"][key] for key in ("CL", "CNW", "CNL")] == pytest.approx([1, -1, -1])
    assert [support["name"] for support in summary["final"]["supports"]][-1] == "corner 4"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("key", "slack", "possible"), [("sag", 0.23, 0.19), ("prestress", "8 kN", "9 kN")]
)
def test_cables_that_would_cross_are_refused_with_a_value_that_works(key, slack, possible):
    """On a square they meet at 45 degrees: a sag of 0.207, or n c / sqrt(2) = 8.49 kN."""
    sail(SQUARE, **{f"cables__{key}": possible})
    with pytest.raises(CaseError, match=f"^cables.{key}: no shape exists.*too slack") as refusal:
        sail(SQUARE, **{f"cables__{key}": slack})
    advice = re.search(r": ([^:]*) gives a shape", str(refusal.value))[1]
    sail(SQUARE, **parse_overrides([f"cables.{key}={advice}"]))


@pytest.mark.slow
def test_the_refusal_names_the_cables_that_meet_and_leaves_sound_ones_alone():
    with pytest.raises(CaseError, match="Cables 1-2 and 2-3"):
        sail([[0, 0, 3], [12, 2, 3], [0, 4, 3]])
    with pytest.raises(CaseError, match="Cables 1-2 and 3-4"):
        sail([[0, 0, 3], [30, 0, 3], [30, 4, 3], [0, 4, 3]])
    with pytest.raises(CaseError, match=r'and 4-1 .*\["20 kN", "20 kN", "20 kN", "[\d.]+ kN"\]'):
        sail(SQUARE, cables__prestress=["20 kN", "20 kN", "20 kN", "3 kN"])


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"cables__prestress": "20 N"}, "too slack"),
        ({"cables__prestress": "20 kN", "fabric": None}, "rigid roof.*Give cables.sag"),
        ({"cables": {"axial_stiffness": "10 kN"}}, "no cable with an axial stiffness of 10 kN"),
        ({"roof__element_size": 0.001}, "limit is 500,000"),
    ],
)
def test_impossible_sails(keys, words):
    with pytest.raises(CaseError, match=words):
        sail(**keys)


def coarse(seed):
    tables = random_sail(seed)
    tables["roof"]["element_size"] = read_case(tables).roof.reference_span / 12.0
    return tables


@pytest.mark.slow
@settings(max_examples=40)
@given(st.integers(0, 10**6))
def test_a_random_sail_is_balanced_or_refused_with_the_cause(seed):
    tables = coarse(seed)
    try:
        model, record = loaded(tables)
    except CaseError as refusal:
        cause = str(refusal)
    else:
        deformed = model.surface.moved(record.displacement)
        wind = -model.case.load.pressure * deformed.area_vectors.sum(axis=0)
        rims = np.diff(model.surface.points[model.surface.rim_edges], axis=1)
        weight = 8.0 * model.surface.area
        weight += model.case.cables.line_weight * np.linalg.norm(rims, axis=2).sum()
        left = record.reactions.sum(axis=0) + wind - [0.0, 0.0, weight]
        assert np.linalg.norm(left) < 1e-6 * (np.linalg.norm(wind) + weight)
        assert record.equilibrium_error < 1e-6
        assert record.members.forces.min() >= 0.0
        return
    assert "too slack" in cause
    assert crowding(tables) > 0.9


@pytest.mark.slow
@settings(max_examples=10)
@given(st.integers(0, 10**6), st.floats(0.0, 360.0), st.floats(-1e5, 1e5))
def test_turning_and_shifting_a_sail_changes_nothing_but_its_axes(seed, angle, shift):
    tables = coarse(seed) | {"cables": {"sag": 0.02}}
    turn = Rotation.from_euler("z", angle, degrees=True).as_matrix().T
    offset = np.array([shift, -0.3 * shift, 7.0])
    elsewhere = {
        "roof.corners": np.array(tables["roof"]["corners"]) @ turn + offset,
        "fabric.warp_angle": tables["fabric"]["warp_angle"] + angle,
    }
    (model, record), (moved, again) = loaded(tables), loaded(tables, **elsewhere)
    for found, expected in (
        (moved.surface.points - offset, model.surface.points @ turn),
        (again.displacement, record.displacement @ turn),
        (again.reactions, record.reactions @ turn),
        (again.stress, record.stress),
        (again.members.forces, record.members.forces),
    ):
        np.testing.assert_allclose(found, expected, atol=1e-5 * np.abs(expected).max())


@pytest.mark.slow
def test_a_symmetric_sail_keeps_its_mesh_when_turned():
    turned = np.array(SQUARE) @ Rotation.from_euler("z", 33, degrees=True).as_matrix().T
    other = sail(turned.tolist(), fabric__warp_angle=45 + 33)
    np.testing.assert_array_equal(other.surface.triangles, sail(SQUARE).surface.triangles)
