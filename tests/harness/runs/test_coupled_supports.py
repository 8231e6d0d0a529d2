"""Roofs whose rims move, with the real OpenFOAM. `make validate` runs every case and direction."""

import numpy as np
import pytest

import harness
from tests.command import assert_checks_in_range
from tests.forces import openfoam_forces

pytestmark = pytest.mark.slow


def test_the_flow_follows_the_rim_of_a_guyed_roof(tmp_path):
    with pytest.raises(harness.NotConverged):
        harness.run("mono-s1", tmp_path / "out", overrides={"coupling.max_passes": 1}, report=False)
    result = harness.run("mono-s1", tmp_path / "out", report=False)  # resumed
    summary, last = result.summary, result.passes[-1]
    assert_checks_in_range(summary)
    assert np.linalg.norm(last.shape[result.form.surface.rim_nodes], axis=1).max() > 0.3

    force, _, _ = openfoam_forces(tmp_path / "out", tmp_path, centre=(0, 0, 6))
    head = 0.5 * 1.22 * 31.5**2
    assert summary["final"]["CL"] * head * summary["form"]["plan_area_m2"] == pytest.approx(
        force[2], rel=0.005
    )
    # The paper finds stresses up to about 1.2 times Step 2's on its flexible supports.
    assert 1.1 < summary["mu_d"] < 1.3
    assert set(summary["mu_d_by_group"]) == {"warp", "fill", "cables", "posts", "guys"}
    guys = [row["group"] == "guys" for row in summary["final"]["members"]]
    first, final = (
        one.structure.members.stress[np.array(guys)[result.form.skeleton.member]].max()
        for one in (result.passes[0], last)
    )
    assert summary["mu_d_by_group"]["guys"] == pytest.approx(final / first)


@pytest.mark.parametrize(("name", "direction"), [("hypar-f1", 90), ("hypar-s1", 45), ("sail", 45)])
def test_a_frame_a_guyed_roof_and_a_sail_converge(tmp_path, name, direction):
    summary = harness.run(
        name, tmp_path, overrides={"wind.direction": direction}, report=False
    ).summary
    assert_checks_in_range(summary)  # which needs the sharp corners in the flow mesh
    assert 0.0 < summary["final"]["max_member_ratio"] < 1.0
