"""Expected values are from Takeda, Yoshino and Uematsu (2015), or from statics."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import harness
from cases.model.build import build_model
from cases.reading import read_case
from harness import design
from postprocess.design import paper
from postprocess.design.hexagon import column_forces, design_pair
from tests.stored import DESIGN, ONE_ROOF, SWEEP

MONO = {"span": 15.0, "width": 15.0, "pitch": 20.0}


def test_the_papers_velocity_pressure():
    assert design.velocity_pressure(31.5) == pytest.approx(605.0, abs=0.5)


def test_table_8s_forces_on_f1_give_apex_1s_lift():
    drag, lift, _, _ = design.mono_slope_coefficients(61e3, 169e3, 0.0, 0.0, q=605.0, **MONO)
    assert (drag, lift) == pytest.approx((1.32, 1.32), abs=0.012)
    assert design.lift_and_moment(-2.45, -0.19, "mono-slope")[0] == pytest.approx(1.32)


@pytest.mark.parametrize(
    ("name", "shape", "sizes"),
    [
        ("mono-fixed", "mono-slope", {"span": 12.0, "width": 18.0, "pitch": 25.0}),
        ("hypar-fixed", "hypar", {"side": 15.0, "rise": 1e-3}),
    ],
)
def test_the_equations_recover_a_load_from_its_force_and_moment(name, shape, sizes):
    """On a plane, since Eqs 15-16 leave out the moment of a hypar's drag."""
    keys = {f"roof.{key}": size for key, size in sizes.items()}
    model = build_model(read_case(name, keys | {"load": {"windward": -1.7, "leeward": 0.4}}))
    roof, q = model.surface, model.case.wind.velocity_pressure
    force, moment = roof.resultant(model.given_pressure(), roof.centroid)
    equations = design.hypar_coefficients if shape == "hypar" else design.mono_slope_coefficients
    _, lift, rolling, pitching = equations(force[0], force[2], *moment[:2], q=q, **sizes)
    assert design.halves(lift, pitching, shape) == pytest.approx((-1.7, 0.4), abs=2e-3)
    assert rolling == pytest.approx(0.0, abs=1e-3)


def test_each_moment_and_half_has_its_own_divisor():
    assert design.mono_slope_coefficients(
        1.0, 1.0, 1.0, 1.0, q=1.0, span=2.0, width=3.0, pitch=60.0
    ) == pytest.approx((1 / (3 * math.sqrt(3)), 1 / 3, 1 / 9, 1 / 12))
    assert design.hypar_coefficients(
        1.0, 1.0, 1.0, 2.0, q=1.0, side=2.0, rise=1.0, plan_area=3.0
    ) == pytest.approx((1 / 2, 1 / 3, 1 / 6, 1 / 3))
    assert design.half_coefficients(-300.0, 50.0, q=10.0, area=20.0) == (-3.0, 0.5)
    assert math.isnan(design.hypar_coefficients(1.0, 1.0, 1.0, 1.0, q=1.0, side=2.0, rise=0.0)[0])


@given(st.floats(-3, 3), st.floats(-1, 1), st.sampled_from(["mono-slope", "hypar"]))
def test_halves_can_be_undone(lift, moment, shape):
    found = design.lift_and_moment(*design.halves(lift, moment, shape), shape)
    assert found == pytest.approx((lift, moment), abs=1e-12)


def test_eqs_17_to_22():
    assert design.design_coefficient(-2.45) == pytest.approx(-1.225)
    mu = design.membrane_factor(1.1, 1.2)
    assert design.design_coefficient(-2.45, gamma=1.1, mu=mu, gust_factor=2.2) == pytest.approx(
        -1.617
    )
    assert design.has_converged(0.612, 0.652, span=15.0)
    assert not design.has_converged(0.552, 0.612, span=15.0)


@pytest.mark.parametrize(("shape", "direction"), paper.APEXES)
def test_a_record_with_the_tunnels_extremes_gives_tables_1_and_2(shape, direction):
    """The hypar at 90 degrees is the one whose moment falls as its lift rises."""
    table = design.paper_apexes(shape, direction)
    peaks = np.array(design.lift_and_moment(*table[[0, 3]].T, shape))
    record = []
    for ends, mean in zip(peaks, design.tunnel_means(shape, direction), strict=True):
        record.append([*ends, *[mean + (2 * mean - ends.sum()) / 998] * 998])
    assert design.apexes_from_history(*record, shape) == pytest.approx(table, abs=0.015)


def test_a_record_that_leaves_its_hexagon_is_pointed_out():
    turn = np.linspace(0.0, 2.0 * np.pi, 1000)
    with pytest.warns(UserWarning, match="outside the hexagon, by up to 41%"):
        design.apexes_from_history(np.sin(turn), 0.1 * np.cos(turn), "hypar")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: design.apexes_from_history([1, 2, 3], [1, 2, 3, 4], "hypar"), "3 samples"),
        (lambda: design.apexes_from_history([1, np.nan, 3], [1, 2, 3], "hypar"), r"CL\[1\] is nan"),
        (lambda: design.apexes_from_history([1, 2, 3], [1, 2, 900], "hypar"), "not a coefficient"),
        (lambda: design.apexes_from_history([], [], "hypar"), "three samples"),
        (lambda: design.apexes_from_history(["a", 2, 3], [1, 2, 3], "hypar"), "only numbers"),
        (lambda: design.halves(1.0, 0.1, "sail"), "not 'sail'"),
        (lambda: design.paper_apexes("mono-slope", 90), "not for 'mono-slope' at 90"),
        (lambda: design.design_coefficient(1.0, gust_factor=0.0), "gust_factor"),
        (lambda: design.load(DESIGN, pair=(1, 1)), "two different"),
        (lambda: design.load(DESIGN, pair=(0, 4)), "from 1 to 6"),
        (lambda: design.load(SWEEP), "0 runs of the variant apex1"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def forces_in_columns(name, shape, direction):
    model = build_model(read_case(name))
    apexes, corners = design.paper_apexes(shape, direction), model.case.roof.corner_points
    return column_forces(apexes, model.surface, corners, direction), model


def test_a_halfs_load_goes_three_quarters_to_its_own_columns():
    forces, model = forces_in_columns("mono-fixed", "mono-slope", 0)
    is_windward = model.case.roof.corner_points[:, 0] < 0.0
    shares = np.where(is_windward, 0.75 * 2.45 + 0.25 * 0.19, 0.25 * 2.45 + 0.75 * 0.19)
    assert forces[0] == pytest.approx(shares * model.surface.plan_area / 4.0)


def test_the_columns_pick_the_hypars_pair_of_table_7():
    assert design_pair(forces_in_columns("hypar-fixed", "hypar", 0)[0]) == (3, 4)


@pytest.mark.parametrize(
    ("name", "keys", "row"),
    [
        ("mono-s1", {"wind.direction": -180}, ("mono-slope", 180)),
        ("hypar-f1", {"wind.direction": 270}, ("hypar", 90)),
        ("mono-f2", {"roof.span": 10, "roof.width": 10, "roof.height": 4}, ("mono-slope", 0)),
        ("mono-f2", {"roof.pitch": 15}, None),
        ("mono-f2", {"roof.width": 30}, None),
        ("mono-f2", {"wind.direction": 45}, None),
        ("hypar-f2", {"roof.height": 12}, None),
        ("sail", {}, None),
    ],
)
def test_the_papers_apexes_serve_only_its_proportions(name, keys, row):
    assert paper.tested_as(read_case(name, keys)) == row


def test_f2_is_governed_as_in_table_6():
    roof = design.load(DESIGN)
    worst = roof.stresses["mu_s"].idxmax()
    assert (roof.pair, worst.split()[0], roof.stresses["governing"][worst]) == ((1, 4), "column", 3)
    ratios = [run.member_table["stress_ratio"][worst] for run in roof.apex_runs]
    assert roof.mu_s == pytest.approx(max(ratios) / max(ratios[0], ratios[3]))
    assert roof.mu_s == design.mu_s(roof.apex_runs, (4, 1)) > roof.mu_s_by_group.max() > 1.0
    assert design.load(DESIGN, pair=(1, 3)).mu_s == 1.0


def test_the_coefficients_carry_every_factor():
    roof = design.load(DESIGN, gamma=1.15, gust_factor=2.5)
    mu = roof.mu_s * roof.coupled.summary["mu_d"]
    assert roof.coefficients.loc[4].tolist() == pytest.approx(
        np.outer([1.0, 0.46, 0.46 * mu], [-0.51, -0.20]).ravel()
    )


def test_a_member_that_the_pair_leaves_slack_has_no_factor():
    roof = design.load(DESIGN)
    for number in roof.pair:
        roof.apex_runs[number - 1].passes[0].structure.members.stress[-8:] = 0.0
    assert roof.mu_s == math.inf
    with pytest.raises(harness.ResultError, match="leave column 4 slack"):
        _ = roof.coefficients


def test_factors_are_taken_only_from_answers_for_one_structure():
    runs = design.load(DESIGN).apex_runs
    with pytest.raises(harness.ResultError, match=r"apex6 is of another .* roof\.element_size"):
        design.mu_s([*runs[:5], harness.load(ONE_ROOF)], (1, 4))
    with pytest.raises(harness.ResultError, match="apex1 has no answer"):
        design.mu_s([replace(runs[0], status="not-converged"), *runs[1:]], (1, 4))
    with pytest.raises(harness.ResultError, match="needs a coupled run"):
        design.mu_d(runs[0])
