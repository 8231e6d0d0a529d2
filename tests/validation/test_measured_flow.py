"""Measured profiles through OpenFOAM. Each test prints the lift that it finds."""

import numpy as np
import pytest

import harness
from tests.command import assert_checks_in_range
from tests.measured import HEIGHTS, log_law, measured, power_law
from tests.validation.misses import expect_a_miss

pytestmark = pytest.mark.validation

WHOLE = log_law(0.05, np.geomspace(0.25, 60.0, 40))


def rigid(folder, keys):
    result = harness.run("mono-fixed", folder, overrides={"fabric": None} | keys, report=False)
    summary = result.summary
    figures = {key: round(summary["final"][key], 4) for key in ("CL", "CM")}
    print(folder.name, figures, f"drift {summary['checks']['inflow_drift']:.4f}", result.warnings)
    assert_checks_in_range(summary)
    return summary["final"]["CL"]


@pytest.mark.parametrize(
    "flow", [{}, {"flow.domain": "tunnel"}, {"flow.turbulence": "k-omega-sst"}], ids=str
)
def test_the_power_law_to_three_figures_gives_the_built_in_lift(tmp_path, flow):
    lines = [",".join(f"{value:.3g}" for value in row) for row in power_law()]
    (tmp_path / "profile.csv").write_text("\n".join(["z,U,Iu", *lines]))
    sampled = rigid(tmp_path / "sampled", measured(tmp_path / "profile.csv") | flow)
    assert sampled == pytest.approx(rigid(tmp_path / "built-in", flow), rel=0.005)


@pytest.mark.parametrize("z0", [0.003, 0.05, 0.3])
def test_a_log_law_reaches_the_roof(tmp_path, z0):
    rigid(tmp_path / f"z0={z0}", measured(log_law(z0, HEIGHTS[1:])))


def test_the_lift_hardly_depends_on_heights_that_raise_no_warning(tmp_path, request):
    whole = rigid(tmp_path / "whole", measured(WHOLE))
    short = rigid(tmp_path / "short", measured(log_law(0.05, (3.0, 4.5, 6.0, 9.0))))
    expect_a_miss(request, "it differs by 1.04%")
    assert short == pytest.approx(whole, rel=0.01)


def test_the_lift_hardly_depends_on_scatter(tmp_path):
    whole, rows = rigid(tmp_path / "whole", measured(WHOLE)), np.array(WHOLE)
    rows[:, 1:] *= 1.0 + 0.01 * np.random.default_rng(0).standard_normal((40, 2))
    scattered = rigid(tmp_path / "scattered", measured(rows))
    assert scattered == pytest.approx(whole, rel=0.03)  # the reference speed has 1% of its own


def test_a_sweep_of_speeds_shares_one_mesh(tmp_path):
    keys = {"fabric": "none", "wind.exponent": "none", "wind.turbulence_intensity": "none"}
    keys["wind.profile"] = log_law(0.05)
    tables = {"case": "mono-fixed", "set": keys, "vary": {"wind.speed": [15, 30]}}
    table = harness.sweep(tables, tmp_path, workers=1, report=False).table
    first, second = tmp_path.glob("runs/*/openfoam/snappyHexMesh.logfile")
    assert first.read_bytes() == second.read_bytes()  # a log holds its time and process
    assert table["CL"][0] == pytest.approx(table["CL"][1], rel=0.01)
