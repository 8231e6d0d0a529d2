"""Taps and a profile, from a file to the result."""

import re

import numpy as np
import pytest

import harness
from cases.errors import CaseError
from harness.errors import FolderError
from postprocess.report.exhibits import run_exhibits
from postprocess.report.trust import input_grids
from solvers.flow.openfoam.polymesh import PolyMesh
from tests.command import assert_checks_in_range, canopyfsi
from tests.measured import grid, log_law, measured, tap_rows

pytestmark = pytest.mark.slow

POINTS = grid([-6.0, -2.0, 2.0, 6.0], [-6.0, -2.0, 2.0, 6.0])
COARSE = {"roof__element_size": 1.5}


def moved(result):
    return result.passes[0].structure.displacement


def test_even_taps_are_a_uniform_pressure(solve):
    keys = {"wind": None, **COARSE}
    taps = solve("mono-fixed", load__taps=tap_rows(POINTS, lambda x, y: -0.5, "kPa"), **keys)
    uniform = solve("mono-fixed", load__pressure="-500 Pa", **keys)
    assert moved(taps) == pytest.approx(moved(uniform), abs=1e-9)
    assert taps.warnings == []


def test_taps_on_two_halves_are_the_papers_apex_load(solve):
    """The figures are Kratos's, as in test_given_load.py."""
    points = grid([-7.0, -3.5, -0.01, 0.01, 3.5, 7.0], [-7.0, -2.5, 2.5, 7.0])
    result = solve(
        "mono-fixed", load__taps=tap_rows(points, lambda x, y: -0.19 if x > 0 else -2.45)
    )
    final = result.summary["final"]
    assert final["wind_force_kN"] == pytest.approx([52.45, 0.0, 171.63], rel=0.005, abs=0.01)
    assert final["max_displacement_m"] == pytest.approx(0.7623, rel=0.005)
    assert (final["CNW"], final["CNL"]) == pytest.approx((-2.45, -0.19))


@pytest.mark.parametrize(("on", "pressure"), [("mean", 277.5), ("gust", 694.0)])
def test_coefficients_at_a_site(solve, on, pressure):
    site = {"code": "japan", "basic_speed": 30, "terrain": "III"}
    load = {"taps": tap_rows(POINTS, lambda x, y: -1.0), "on": on}
    result = solve("mono-fixed", wind=site, load=load, fabric=None, **COARSE)
    assert result.passes[0].pressure == pytest.approx(-pressure, rel=1e-3)


def test_a_result_shows_its_taps_and_knows_when_they_change(tmp_path):
    def run(corner):
        lines = [f"{x};{y};{corner if x == y == 6 else -1 + x / 8}" for x, y in POINTS]
        (tmp_path / "taps.csv").write_text("\n".join(["x;y;Cf", *lines]))
        keys = {"load.taps": tmp_path / "taps.csv", "fabric": None}
        return harness.run("mono-fixed", tmp_path / "out", overrides=keys, report=False)

    run(-0.5)
    with pytest.raises(FolderError, match=r"case \(load.taps has other values\)"):
        run(-0.6)
    with pytest.raises(FolderError, match=r"was 16 taps, Cf -1.75 to -0.25, now 16 taps, Cf -3 "):
        run(-3)
    (tmp_path / "taps.csv").unlink()
    result = harness.load(tmp_path / "out")
    assert input_grids(result.case)["load"].rows == [["taps", "16 taps, Cf -1.75 to -0.25"]]
    marks = result.plot.pressure().axes[0].collections[-1]
    assert np.array_equal(marks.get_offsets(), POINTS)


def test_check_finds_the_file_beside_the_case_and_refuses_millimetres(tmp_path):
    (tmp_path / "case.toml").write_text(
        'roof = { shape = "mono-slope", span = 6, width = 4, pitch = 0, height = 3 }\n'
        'load.taps = "taps.csv"\n'
    )
    rows = "-2000,0,-1\n2000,0,-0.5\n"
    (tmp_path / "taps.csv").write_text(f"x [mm],y [mm],p [kPa]\n{rows}")
    said = " ".join(canopyfsi("check", tmp_path / "case.toml").stdout.split())
    assert "2 taps, -1000 to -500 Pa" in said
    assert "in one line" in said
    (tmp_path / "taps.csv").write_text(f"x,y,p [kPa]\n{rows}")
    with pytest.raises(CaseError, match=r"taps\.csv, line 2: this tap is 1997 m off"):
        harness.run(tmp_path / "case.toml", tmp_path / "out")


def test_taps_off_the_roof_stop_a_sweep_before_it_starts(tmp_path):
    taps = [{"x": x, "y": 0, "pressure": "-500 Pa"} for x in (-6, 6)]
    fixed = {"load.taps": taps, "roof.element_size": 1.5}
    sweep = {"case": "mono-fixed", "set": fixed, "vary": {"roof.span": [15, 9]}}
    with pytest.raises(CaseError, match=r"(?s)1 of 2 runs are not valid.*off the roof"):
        harness.sweep(sweep, tmp_path / "out", workers=1)


def test_a_measured_profile_blows_at_the_inlet_and_reaches_the_roof(tmp_path):
    rows = log_law(0.003, np.geomspace(0.2, 60.0, 30))
    keys = measured(rows, fabric=None)
    result = harness.run("mono-fixed", tmp_path, overrides=keys, report=False)
    assert_checks_in_range(result.summary)

    mesh = PolyMesh.read(tmp_path / "openfoam/constant/polyMesh")
    z = mesh.facets(mesh.patches["inlet"]).centres[:, 2]
    _, speeds, intensities = np.array(log_law(0.003, z)).T
    assert inlet_values(tmp_path, "U")[::3] == pytest.approx(speeds, rel=1e-3)
    assert inlet_values(tmp_path, "k") == pytest.approx((speeds * intensities) ** 2, rel=1e-3)
    roughness = re.search(r"z0 uniform (\S+);", (tmp_path / "openfoam/0/nut").read_text())[1]
    assert float(roughness) == pytest.approx(0.003, rel=0.05)

    assert result.summary["wind"]["exponent"] == pytest.approx(1 / np.log(6 / 0.003), rel=0.01)
    assert input_grids(result.case)["wind"].rows[0] == ["profile", "30 heights from 0.2 to 60 m"]
    shown = next(run_exhibits(result, result.summary)).grid.rows
    assert ["3", "28.63", "0.145", "interpolated"] in shown


def inlet_values(folder, field):
    patch = (folder / "openfoam/0" / field).read_text().split("inlet")[1].split("}")[0]
    return np.array(re.sub("[();]", " ", patch[patch.index("(") :]).split(), dtype=float)
