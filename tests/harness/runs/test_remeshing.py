"""A bulge too large to morph, with the real OpenFOAM."""

import shutil

import pytest

import harness
from harness.runs.folder import RunFolder
from tests.command import assert_checks_in_range

pytestmark = pytest.mark.slow

SOFT = {
    "fabric.warp_stiffness": "30 kN/m",
    "fabric.fill_stiffness": "30 kN/m",
    "fabric.shear_stiffness": "10 kN/m",
    "fabric.poisson": 0.3,
    "fabric.warp_prestress": "1 kN/m",
    "fabric.fill_prestress": "1 kN/m",
}


def run_out_of_passes(folder, passes, ranks):
    overrides = SOFT | {"coupling.max_passes": passes, "flow.ranks": ranks}
    with pytest.raises(harness.NotConverged, match="shrinking") as stop:
        harness.run("mono-fixed", folder, overrides=overrides, report=False)
    return stop.value.result


def test_a_spoilt_mesh_is_replaced_and_a_resumed_run_morphs_the_new_one(tmp_path):
    assert len(run_out_of_passes(tmp_path, passes=2, ranks=1).passes) == 2
    result = run_out_of_passes(tmp_path, passes=3, ranks=2)
    first, second, third = (one.flow for one in result.passes)
    assert (first.remeshed, second.remeshed, third.remeshed) == (False, True, False)
    assert first.cells != second.cells == third.cells
    assert second.iterations < first.iterations  # the mapped fields
    assert ["so Step 3 made" in one for one in result.warnings if one.kind == "remeshed"] == [True]
    assert_checks_in_range(result.summary)


def test_a_run_whose_flow_files_were_cleared_can_go_on_with_a_new_mesh(tmp_path):
    with pytest.raises(harness.NotConverged, match="One pass"):
        harness.run(
            "mono-fixed", tmp_path, overrides=SOFT | {"coupling.max_passes": 1}, report=False
        )
    shutil.rmtree(RunFolder(tmp_path).flow_case)
    result = run_out_of_passes(tmp_path, passes=2, ranks=1)
    assert result.final.flow.remeshed
    assert result.final.flow.settled
    assert_checks_in_range(result.summary)
