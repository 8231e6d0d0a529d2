"""The longer studies. Each prints the figures that docs/validation.md quotes."""

from itertools import product

import pytest

import harness
from postprocess.grids import RESOLUTIONS
from solvers.flow import settling, simulation
from tests.command import assert_checks_in_range
from tests.forces import openfoam_forces
from tests.keys import dotted

pytestmark = pytest.mark.validation


def run(name, folder, **keys):
    overrides = dotted(keys)
    result = harness.run(name, folder, overrides=overrides, report=False)
    summary = result.summary
    first, last = summary["passes"][0], summary["final"]
    print(
        f"{name} {overrides}: {result.passes[0].flow.cells} cells, Step {2 * len(result.passes)},",
        *(f"{key} {first[key]:.4f} to {last[key]:.4f}," for key in ("CL", "CM")),
        f"{last['max_displacement_m']:.3f} m, warp {last['max_warp_kN_m'] or 0:.1f} kN/m,",
        f"mu_d {summary['mu_d'] or 0:.3f}\n",
        *(f"{key} {value:.5g}" for key, value in summary["checks"].items() if value is not None),
    )
    assert_checks_in_range(summary)
    return summary


def test_the_rise_in_lift_holds_at_every_resolution(tmp_path):
    table = harness.check_grids("mono-fixed", tmp_path, workers=1)
    print(table.round(4).to_string())
    for grid in RESOLUTIONS:
        result = harness.load(tmp_path / f"runs/resolution={grid}")
        print(grid, result.passes[0].flow.cells, "cells")
        assert_checks_in_range(result.summary)
        assert 1.08 < table.loc["CL", grid] / table.loc["CL_rigid", grid] < 1.18


@pytest.mark.parametrize("direction", [0, 37, 90, 135, 180, 250])
@pytest.mark.parametrize("name", ["mono-fixed", "hypar-fixed"])
def test_every_direction_converges(tmp_path, name, direction):
    assert run(name, tmp_path, wind__direction=direction)["status"] == "converged"


@pytest.mark.parametrize(
    ("name", "direction"),
    [
        *product(["mono-f1", "mono-f2", "mono-s1"], [0, 45, 180]),
        *product(["hypar-f1", "hypar-f2", "hypar-s1"], [0, 45, 90]),
        *product(["sail"], [0, 45, 90, 180]),
    ],
)
def test_every_support_converges(tmp_path, name, direction):
    assert run(name, tmp_path, wind__direction=direction)["status"] == "converged"


@pytest.mark.parametrize("name", ["mono-s1", "sail"])
def test_the_change_in_lift_with_edge_cables_holds_on_a_finer_grid(tmp_path, name):
    rises = []
    for grid in ("draft", "standard"):
        keys = {"flow__resolution": grid, "wind__direction": 45 * (name == "sail")}
        first, *_, last = run(name, tmp_path / grid, **keys)["passes"]
        rises.append(last["CL"] / first["CL"])
    assert rises[0] == pytest.approx(rises[1], rel=0.05)


@pytest.mark.parametrize(
    "change",
    [
        {"wind__turbulence_intensity": 0.1},
        {"flow__turbulence": "realizable-k-epsilon"},
        {"flow__turbulence": "k-omega-sst"},
    ],
)
@pytest.mark.parametrize("name", ["mono-fixed", "hypar-fixed"])
def test_lift_rises_whatever_the_turbulence(tmp_path, name, change):
    first, *_, last = run(name, tmp_path, **change)["passes"]
    print(f"rise {last['CL'] / first['CL'] - 1:.1%}")
    assert last["CL"] > first["CL"]


@pytest.mark.parametrize("name", ["mono-fixed", "hypar-fixed"])
def test_stopping_the_flow_on_its_loads_costs_no_accuracy(tmp_path, monkeypatch, name):
    # Named, or the tight run would outlast its patience and change the algorithm too.
    usual = run(name, tmp_path / "usual", flow__algorithm="simplec")["final"]
    monkeypatch.setattr(settling, "_STEADY", 1e-5)
    monkeypatch.setattr(settling, "_STATIONARY", 1e-5)
    tight = run(name, tmp_path / "tight", flow__algorithm="simplec")["final"]
    assert tight["flow_iterations"] > usual["flow_iterations"]
    assert usual["CL"] == pytest.approx(tight["CL"], rel=0.005)


@pytest.mark.parametrize("name", ["mono-fixed", "hypar-fixed", "mono-s1"])
def test_the_papers_criterion_is_near_a_tight_one(tmp_path, name):
    usual = run(name, tmp_path / "usual")["final"]
    tight = run(name, tmp_path / "tight", coupling__criterion="any-node", coupling__tolerance=2e-5)
    assert usual["CL"] == pytest.approx(tight["final"]["CL"], rel=0.02)


def test_edge_on_the_run_goes_on_to_the_tight_answer(tmp_path):
    usual = run("mono-fixed", tmp_path / "usual", wind__direction=90)
    keys = {"wind__direction": 90, "coupling__criterion": "any-node", "coupling__tolerance": 5e-5}
    tight = run("mono-fixed", tmp_path / "tight", coupling__max_passes=20, **keys)
    step_4 = usual["passes"][1]
    print(f"Step 4: {step_4['max_displacement_m']:.3f} m, {step_4['displacement_change']:.4f}")
    assert usual["final"]["max_displacement_m"] == pytest.approx(
        tight["final"]["max_displacement_m"], abs=15.0 / 300
    )


@pytest.mark.parametrize("name", ["mono-fixed", "hypar-fixed", "mono-s1"])
def test_a_morphed_mesh_agrees_with_a_new_one(tmp_path, monkeypatch, name):
    morphed = run(name, tmp_path / "morphed")["passes"][1]
    verdicts, judge = iter(["spoilt"]), simulation.mesh_fault
    monkeypatch.setattr(simulation, "mesh_fault", lambda runner: next(verdicts, judge(runner)))
    remeshed = run(name, tmp_path / "remeshed")
    assert "made a new one" in " ".join(remeshed["warnings"])
    assert morphed["CL"] == pytest.approx(remeshed["passes"][1]["CL"], rel=0.03)


@pytest.mark.parametrize("name", ["mono-fixed", "hypar-fixed"])
def test_the_friction_left_out_is_small_beside_the_pressure(tmp_path, name):
    run(name, tmp_path / "out")
    pressure, _, friction = openfoam_forces(tmp_path / "out", tmp_path, (0, 0, 0))
    print(f"pressure {pressure.round()} N, friction {friction.round()} N")
    assert abs(friction).max() < 0.02 * abs(pressure).max()
