"""The other turbulence models, with the real OpenFOAM."""

import numpy as np
import pytest

import harness
from cases.model.build import build_model
from cases.reading import read_case
from solvers.flow import simulation
from solvers.flow.openfoam.files import read_field
from solvers.flow.openfoam.polymesh import PolyMesh
from solvers.flow.schemes.reuse import copy_solution
from solvers.flow.turbulence import MODELS
from tests.command import assert_checks_in_range

pytestmark = pytest.mark.slow


def test_every_model_can_be_named_in_a_case():
    for key, model in MODELS.items():
        assert (
            build_model(read_case("mono-fixed", {"flow.turbulence": key})).flow.turbulence == model
        )
    with pytest.raises(harness.CaseError, match="'k-omega-sst', not 'les'"):
        read_case("mono-fixed", {"flow.turbulence": "les"})


def solver_logs(folder):
    return [log.read_text() for log in (folder / "openfoam").glob("*-from-*") if log.is_file()]


def test_realizable_k_epsilon_is_the_model_that_runs(tmp_path):
    keys = {"flow.turbulence": "realizable-k-epsilon", "fabric": None}
    assert_checks_in_range(
        harness.run("mono-fixed", tmp_path, overrides=keys, report=False).summary
    )
    assert any("turbulence model realizableKE" in log for log in solver_logs(tmp_path))
    with pytest.raises(harness.FolderError, match=r"flow\.turbulence was realizable"):
        harness.run("mono-fixed", tmp_path, overrides={"fabric": None})


def test_sst_is_kept_through_a_new_mesh_and_a_change_of_speed(tmp_path, monkeypatch):
    verdicts, judge = iter(["spoilt"]), simulation.mesh_fault
    monkeypatch.setattr(simulation, "mesh_fault", lambda runner: next(verdicts, judge(runner)))
    keys, out = {"flow.turbulence": "k-omega-sst"}, tmp_path / "out"
    result = harness.run("mono-fixed", out, overrides=keys, report=False)
    assert_checks_in_range(result.summary)
    assert result.passes[1].flow.remeshed
    logs = [log for log in solver_logs(out) if "turbulence model" in log]
    assert sum("turbulence model kOmegaSST" in log for log in logs) == len(logs) >= 2

    # Aloft and upwind, the eddy viscosity is still the inlet's: sqrt(Cmu) k / (dU/dz).
    case, time = out / "openfoam", result.passes[0].flow.time
    middles = PolyMesh.read(case / "constant/polyMesh").cell_middles
    cell = np.hypot(middles[:, 0] - middles[:, 0].min(), middles[:, 2] - 20.0).argmin()
    inflow, z = build_model(read_case("mono-fixed")).flow.inflow, middles[cell, 2]
    at_inlet = 0.3 * inflow.kinetic_energy(z) * z / (0.18 * inflow.velocity(z))
    assert read_field(case / f"{time}/nut", 1)[cell, 0] == pytest.approx(at_inlet, rel=0.1)

    copy_solution(case, time, tmp_path / "faster", 2.0, MODELS["k-omega-sst"])
    omega = read_field(case / f"{time}/omega", 1)
    assert read_field(tmp_path / "faster/0/omega", 1) == pytest.approx(2.0 * omega)
