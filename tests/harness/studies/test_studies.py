"""The paper's sweep, a design and the grid check. `make validate` runs them at their full size."""

import numpy as np
import pytest
from distributed import Client

import harness
from harness import design
from harness.studies.sweeps import paper_sweep
from postprocess.design import paper
from postprocess.validation.grids import grid_estimate
from postprocess.validation.reproduction import Reproduction
from solvers.flow.domains.box import CELLS_ACROSS
from tests.command import canopyfsi
from tests.pages import words_in

pytestmark = pytest.mark.slow


def test_the_reproduction_holds_every_case_of_the_paper(tmp_path):
    done = canopyfsi(
        "reproduce", "--dry-run", "--resolution", "standard", "--out", tmp_path / "out"
    )
    members = [line.split()[1] for line in done.stdout.splitlines() if line.startswith("pending")]
    assert len(members) == 2 * 3 * 2 * (6 + 1) + 2
    assert {"mono-s1-180-apex6", "hypar-f1-90-coupled"} <= set(members)
    done = canopyfsi("reproduce", "--resolution", "coarse", "--out", tmp_path / "out")
    assert (done.returncode, "draft, standard, fine" in done.stderr) == (2, True)
    assert not list(tmp_path.iterdir())


def test_one_structure_of_the_reproduction_stands_beside_the_paper(tmp_path):
    tables, _ = paper_sweep(tmp_path, "draft")
    for variant in tables["variants"]:
        if not variant["name"].startswith("mono-f2-0"):
            variant["wind.speed"] = -1
    with pytest.warns(UserWarning, match="No answer for 78"):
        found = Reproduction.of_sweep(harness.sweep(tables, tmp_path, skip_invalid=True, workers=1))
    (roof,) = found.designs.values()
    assert roof.coupled.case["flow"]["domain"] == "tunnel"
    for force in ("X_kN", "Z_kN"):
        ours, published = (found.reactions[name].tolist() for name in (force, f"{force}_paper"))
        assert ours == pytest.approx(published, abs=1.0)
    assert (found.reactions["MY_kNm"] / found.reactions["MY_kNm_paper"] > 0.0).all()
    assert found.excesses["apex"].tolist() == found.excesses["apex_paper"].tolist() == [3]
    assert found.growth.max(axis=None) == pytest.approx(roof.mu_d)
    assert found.coefficients["CNW*_paper"].tolist() == pytest.approx([-1.5925, -0.3315])

    words = words_in(tmp_path / "report.html")
    assert f"mu_s 1.1, mu_d 1.2 and mu 1.3. We find mu_s {roof.mu_s:.2f}" in words
    assert "11 of the structures have no answer" in words
    assert f"{found.reactions['MY_kNm'].iloc[0]:.0f} -133" in words


def test_a_users_own_roof_is_designed_from_its_own_apexes(tmp_path):
    apexes = 0.5 * design.paper_apexes("hypar", 0)
    keys = {"roof.element_size": 0.6}
    options = {"gamma": 1.1, "overrides": keys, "workers": 1}
    roof = design.analyse("sail", tmp_path, apexes=apexes, **options)
    assert np.array_equal(roof.apexes, apexes)
    assert [run.case["load"]["leeward"] for run in roof.apex_runs] == apexes[:, 1].tolist()
    assert roof.mu == pytest.approx(roof.mu_s * roof.coupled.summary["mu_d"])
    expected = 1.1 * roof.mu * apexes[np.array(roof.pair) - 1] / 2.0
    assert roof.coefficients[["CNW*", "CNL*"]].to_numpy() == pytest.approx(expected)
    assert design.load(tmp_path).coefficients.equals(roof.coefficients)
    assert f"mu is {roof.mu:.2f}" in words_in(tmp_path / "report.html")


@pytest.mark.parametrize(
    ("case", "options", "words"),
    [
        ("sail", {}, "give this roof's own"),
        ("mono-f2", {"overrides": {"roof.pitch": 10}}, "give this roof's own"),
        ("mono-f2", {"overrides": {"wind.turbulence_intensity": 0.3}}, "peaks grow"),
        ("mono-f2", {"overrides": {"fabric": None}}, "rigid roof"),
        ("mono-f2", {"overrides": {"load.pressure": "1 Pa"}}, "load: remove"),
        ("mono-f2", {"apexes": [(1, 2)] * 5}, "six pairs"),
        ("mono-f2", {"apexes": 605 * np.array(paper.APEXES["hypar", 0])}, "not a coefficient"),
        ("mono-f2", {"pair": (1, 7)}, "from 1 to 6"),
        ("mono-f2", {"gamma": -1}, "gamma"),
    ],
)
def test_a_design_that_cannot_be_made_is_refused_before_it_runs(tmp_path, case, options, words):
    with pytest.raises(harness.CaseError, match=words):
        design.analyse(case, tmp_path, **options)
    assert not list(tmp_path.iterdir())


def test_the_grid_check_runs_three_grids(tmp_path, monkeypatch):
    """On grids of a third the size, which a worker in this process sees too."""
    for grid, cells in CELLS_ACROSS.items():
        monkeypatch.setitem(CELLS_ACROSS, grid, cells // 3)
    local = {
        "processes": False,
        "protocol": "tcp",
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with Client(n_workers=1, threads_per_worker=1, **local) as client:
        keys = {"fabric": None}
        table = harness.check_grids(
            "mono-fixed", tmp_path, overrides=keys, client=client, report=False
        )
    runs = [harness.load(tmp_path / f"runs/resolution={grid}").passes[0] for grid in CELLS_ACROSS]
    assert runs[0].flow.cells < runs[1].flow.cells < runs[2].flow.cells
    lifts, row = [one.coefficients["CL"] for one in runs], table.loc["CL_rigid"]
    assert row[list(CELLS_ACROSS)].tolist() == lifts
    assert row["uncertainty"] == grid_estimate(*lifts).uncertainty
    assert row["draft_uncertainty"] > abs(lifts[0] - lifts[2])

    done = canopyfsi("grids", "mono-fixed", "--out", tmp_path, fabric="none")
    assert "3 already converged" in done.stdout
    for shown in (done.stdout, words_in(tmp_path / "report.html")):
        assert f"{row['draft_uncertainty']:.3f}" in shown


@pytest.mark.parametrize("setting", ["load.pressure=1 Pa", "flow.resolution=fine"])
def test_a_grid_check_needs_a_flow_and_all_three_grids(tmp_path, setting):
    done = canopyfsi("grids", "mono-fixed", "--out", tmp_path, "--set", setting)
    assert (done.returncode, setting.split(".")[0] in done.stderr) == (2, True)
