"""The wind tunnel's four rigid roofs: on three grids, and with one factor changed at a time."""

import numpy as np
import pytest

import harness
from cases.model import build_model
from cases.reading import read_case
from postprocess import accuracy
from postprocess.design.paper import APEXES, tunnel_means
from postprocess.grids import RESOLUTIONS
from solvers.arrays import heading
from solvers.flow.installation import find_programs
from solvers.flow.polymesh import PolyMesh
from solvers.flow.simulation import Simulation
from solvers.flow.times import Times
from solvers.surface import resultant
from tests.validation import factors

pytestmark = pytest.mark.validation

FACTORS = {
    "none": factors.keys(),
    "intensity-0.15": factors.keys(wind__turbulence_intensity=0.15),
    "intensity-0.10": factors.keys(wind__turbulence_intensity=0.1),
    "intensity-0.02": factors.keys(wind__turbulence_intensity=0.02),
    "length-x2": factors.length_scale(2.0),
    "length-x0.5": factors.length_scale(0.5),
    "length-x0.25": factors.length_scale(0.25),
    "shear-only": factors.shear_only,
    "rough-ground": factors.rough_ground,
    "realizable-k-epsilon": factors.keys(flow__turbulence="realizable-k-epsilon"),
    "k-omega-sst": factors.keys(flow__turbulence="k-omega-sst"),
    "second-order": factors.second_order_turbulence,
    "spalding": factors.spalding,
    "edge": factors.refined(edge=2),
    "wall": factors.refined(wall=2),
    "thickness": factors.thickness(0.002),
    "together": factors.together,
}
HEIGHTS = np.array([0.5, 1.0, 1.5])  # of the roof's, which span both roofs


def in_tunnel(shape, direction):
    keys = {"fabric": None, "flow.domain": "tunnel", "wind.direction": direction}
    return f"{shape.removesuffix('-slope')}-fixed", keys


def errors(row, lift, moment):
    measured = tunnel_means(*row)
    assert lift / measured[0] > 0.0
    assert moment / measured[1] > 0.0
    rows = zip(("CL", "CM"), (lift, moment), measured, strict=True)
    return ", ".join(f"{name} {ours:.4f} {ours / theirs - 1:+.1%}" for name, ours, theirs in rows)


def assert_reports_quote(setup, row, lift, moment):
    """Another machine's mesher may move the third digit."""
    quoted = accuracy.MEASURED[setup][list(APEXES).index(row)]
    assert (lift, moment) == pytest.approx(quoted, rel=0.02)


@pytest.mark.parametrize("row", APEXES, ids=str)
def test_three_grids(tmp_path, row):
    name, keys = in_tunnel(*row)
    table = harness.check_grids(name, tmp_path, overrides=keys, workers=1)
    print(table.round(4).to_string())
    sweep = harness.load(tmp_path)
    values = {grid: table.loc[["CL_rigid", "CM_rigid"], grid].tolist() for grid in RESOLUTIONS}
    for grid, (lift, moment) in values.items():
        run = sweep.member(f"resolution={grid}")
        print(grid, run.passes[0].flow.cells, "cells:", errors(row, lift, moment), *run.warnings)
    for grid, (lift, moment) in values.items():
        assert_reports_quote((accuracy.DEFAULT_MODEL, grid), row, lift, moment)


@pytest.mark.parametrize("factor", FACTORS)
@pytest.mark.parametrize("row", APEXES, ids=str)
def test_one_factor(tmp_path, monkeypatch, row, factor):
    """The loads are summed on the flow's own faces, since a solid model has edges."""
    name, keys = in_tunnel(*row)
    model = build_model(read_case(name, keys | (FACTORS[factor](monkeypatch) or {})))
    roof, case = model.surface, tmp_path / "case"
    flow = Simulation(find_programs(), case, model.meshed, model.flow).solve(0.0 * roof.points)
    force, moment = resultant(
        flow.faces.centres, flow.cp[:, None] * flow.faces.area_vectors, roof.centroid
    )
    lift, drag = force[2] / roof.plan_area, force @ heading(row[1]) / roof.plan_area
    pitching = moment @ heading(row[1] + 90) / model.case.roof.references.moment_y
    speed, intensity = wind_abreast(case, flow.time, model.flow.solved_inflow)
    local = speed[1] ** 2
    print(
        f"{flow.cells} cells: {errors(row, lift, pitching)}, drag on the plan {drag:.3f}\n"
        f"abreast: U over the inlet's {speed.round(3)}, Iu {intensity:.3f}; "
        f"on that q, {errors(row, lift / local, pitching / local)}"
    )
    assert flow.settled
    if (
        setup := (accuracy.DEFAULT_MODEL if factor == "none" else factor, "draft")
    ) in accuracy.MEASURED:
        assert_reports_quote(setup, row, lift, pitching)
    if factor == "none":
        assert speed == pytest.approx(1.0, abs=0.035)


@pytest.mark.parametrize("domain", ["tunnel", "open"])
@pytest.mark.parametrize("shape", ["mono-slope", "hypar"])
def test_the_wind_that_arrives_with_no_roof_in_its_way(tmp_path, shape, domain):
    """A level sheet at the roof's height hides nothing from it."""
    name, keys = in_tunnel(shape, 0)
    level = {"roof.pitch" if shape == "mono-slope" else "roof.rise": 0, "flow.domain": domain}
    model = build_model(read_case(name, keys | level))
    simulation = Simulation(find_programs(), tmp_path / "case", model.meshed, model.flow)
    flow = simulation.solve(0.0 * model.surface.points)
    speed, intensity = wind_abreast(tmp_path / "case", flow.time, model.flow.solved_inflow)
    print(f"U over the inlet's {speed.round(4)}, Iu {intensity:.3f}")
    assert speed == pytest.approx(1.0, abs=0.03)


def wind_abreast(case, time, inflow):
    """By the tunnel's sides: the speed over the inlet's at `HEIGHTS`, and Iu at the roof's."""
    mesh = PolyMesh.read(case / "constant/polyMesh")
    cells = mesh.owner[mesh.patches["sides"]]
    x = np.abs(mesh.cell_middles[cells, 0])
    cells = cells[x < 1.01 * x.min()]
    cells = cells[np.argsort(mesh.cell_middles[cells, 2])]
    z, times = mesh.cell_middles[cells, 2], Times(case, mesh.cells)
    u, k = times.read(time, "U", 3)[cells, 0], times.read(time, "k")[cells, 0]
    speed = np.interp(HEIGHTS * inflow.height, z, u / inflow.velocity(z))
    return speed, np.interp(inflow.height, z, np.sqrt(k) / u)
