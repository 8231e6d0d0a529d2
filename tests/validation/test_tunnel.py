"""The wind tunnel's four rigid roofs: on three grids, and with one factor changed at a time."""

import pytest

import harness
from cases.model.build import build_model
from cases.reading import read_case
from postprocess.design.paper import APEXES, tunnel_means
from postprocess.validation import accuracy
from postprocess.validation.grids import RESOLUTIONS
from solvers.flow.domains import box as domain
from solvers.flow.openfoam.installation import find_programs
from solvers.flow.simulation import Simulation
from solvers.flow.turbulence import MODELS
from solvers.geometry.arrays import heading
from solvers.geometry.surface import resultant
from tests.tunnel import assert_within_the_stated_error, in_tunnel
from tests.validation import factors
from tests.validation.misses import expect_a_miss
from tests.validation.recording import record

pytestmark = pytest.mark.validation

FACTORS = {
    "intensity-0.15": factors.keys(wind__turbulence_intensity=0.15),
    "intensity-0.10": factors.keys(wind__turbulence_intensity=0.1),
    "second-order": factors.second_order_turbulence,
    "spalding": factors.spalding,
    "edge": factors.refined(edge=2),
    "thickness": factors.thickness(0.002),
}


def errors(row, lift, moment):
    rows = zip(("CL", "CM"), (lift, moment), tunnel_means(*row), strict=True)
    return ", ".join(f"{name} {ours:.4f} {ours / theirs - 1:+.1%}" for name, ours, theirs in rows)


@pytest.mark.parametrize("row", APEXES, ids=str)
def test_three_grids_and_three_models(tmp_path, row):
    """Writes the figures that the reports quote."""
    name, keys = in_tunnel(*row)
    table = harness.check_grids(name, tmp_path / "grids", overrides=keys, workers=1)
    print(table.round(4).to_string())
    sweep = harness.load(tmp_path / "grids")
    runs = [sweep.member(f"resolution={grid}") for grid in RESOLUTIONS]
    for model in sorted(MODELS.keys() - {accuracy.DEFAULT_MODEL}):
        overrides = keys | {"flow.turbulence": model}
        runs.append(harness.run(name, tmp_path / model, overrides=overrides, report=False))
    rows = []
    for run in runs:
        setup = {key: run.case["flow"][key] for key in ("turbulence", "resolution")}
        found = {key: run.passes[0].coefficients[key] for key in ("CL", "CM")}
        rows.append(setup | found | {"OpenFOAM": run.versions["OpenFOAM"]})
        print(setup, run.passes[0].flow.cells, errors(row, *found.values()), *run.warnings)
    record("tunnel", "{} {}".format(*row), rows)
    for found in rows:
        assert_within_the_stated_error(row, found["CL"], found["CM"])


@pytest.mark.parametrize("factor", FACTORS)
@pytest.mark.parametrize("row", APEXES, ids=str)
def test_one_factor(tmp_path, monkeypatch, request, row, factor):
    """The loads are summed on the flow's own faces, since a solid model has edges."""
    name, keys = in_tunnel(*row)
    model = build_model(read_case(name, keys | (FACTORS[factor](monkeypatch) or {})))
    roof, case = model.surface, tmp_path / "case"
    flow = Simulation(find_programs(), case, model.meshed, model.flow).solve(0.0 * roof.points)
    force, moment = resultant(
        flow.faces.centres, flow.cp[:, None] * flow.faces.area_vectors, roof.centroid
    )
    lift = force[2] / roof.plan_area
    pitching = moment @ heading(row[1] + 90) / model.case.roof.references.moment_y
    print(f"{flow.cells} cells: {errors(row, lift, pitching)}")
    usual, _ = accuracy.MEASURED[accuracy.DEFAULT_MODEL, "draft"][list(APEXES).index(row)]
    assert flow.settled
    if (row, factor) == (("hypar", 90), "spalding"):
        expect_a_miss(request, "it moves the lift by 2.02%")
    assert lift == pytest.approx(
        usual, rel=0.02 if factor in ("second-order", "spalding") else 0.15
    )


@pytest.mark.parametrize("name", ["mono-fixed", "hypar-fixed"])
def test_an_outlet_twice_as_far_away_changes_nothing(tmp_path, monkeypatch, name):
    def coefficients(folder):
        run = harness.run(name, tmp_path / folder, overrides={"fabric": None}, report=False)
        return [run.passes[0].coefficients[key] for key in ("CL", "CD", "CM")]

    def longer(roof):
        low, high = box(roof)
        return low, high * [2.0, 1.0, 1.0]

    usual, box = coefficients("usual"), domain._open_box
    monkeypatch.setattr(domain, "_open_box", longer)
    far = coefficients("far")
    print(usual, far)
    assert far == pytest.approx(usual, rel=0.01)
