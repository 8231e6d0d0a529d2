from dataclasses import replace

import numpy as np
import pytest

import harness
from tests.stored import FORMATS, ONE_ROOF, SWEEP


@pytest.mark.parametrize("folder", [ONE_ROOF, FORMATS / "format-1", FORMATS / "format-2"])
def test_the_tables_hold_the_summarys_figures(folder, monkeypatch):
    monkeypatch.setenv("PATH", "")
    result = harness.load(folder)
    summary, final = result.summary, result.summary["final"]
    assert result.pass_table["CL"].tolist() == [one["CL"] for one in summary["passes"]]
    assert result.pass_table.index[:2].tolist() == ["1-2", "3-4"]
    assert set(result.pass_table.select_dtypes(exclude="number")) <= {"flow_algorithm"}
    ratios = {member["name"]: member["stress_ratio"] for member in final["members"]}
    assert result.member_table["stress_ratio"].to_dict() == ratios
    reactions = result.support_table.filter(like="reaction_").to_numpy()
    assert reactions.tolist() == [support["reaction_kN"] for support in final["supports"]]


def test_the_faces_add_up_to_the_lift():
    result = harness.load(ONE_ROOF)
    faces = result.face_table(step=1)
    lift = -np.average(faces["Cp_upper"] - faces["Cp_lower"], weights=faces["area_m2"])
    assert lift == pytest.approx(result.pass_table["CL"].iloc[0])
    assert not faces["delta_Cf"].any()
    assert (result.fields(step=4)["delta_Cf"] == result.delta_Cf).all()


def test_changing_a_field_leaves_the_result_alone():
    result = harness.load(ONE_ROOF)
    result.fields()["Cf"][:] = 0.0
    assert result.passes[-1].Cf.all()


@pytest.mark.parametrize("step", [0, 5, -1, 1.5, "1"])
def test_a_step_that_was_not_made_is_refused(step):
    with pytest.raises(harness.ResultError, match="Steps 1 to 4"):
        harness.load(ONE_ROOF).fields(step)


def test_a_run_with_no_pass_has_empty_tables():
    result = replace(harness.load(ONE_ROOF), passes=[], status="failed", reason="No <b>solver</b>")
    assert result.pass_table.empty
    assert result.member_table["stress_ratio"].empty
    assert result.support_table.empty
    assert "No &lt;b&gt;solver" in result._repr_html_()


def test_jupyter_is_shown_the_answer():
    result, sweep = harness.load(ONE_ROOF), harness.load(SWEEP)
    rigid, deformed = result.pass_table["CL"]
    assert f"raises the uplift by {deformed / rigid - 1:.1%}" in result._repr_html_()
    rises = sweep.table["CL"] / sweep.table["CL_rigid"] - 1.0
    assert f"by {rises.min():+.1%} to {rises.max():+.1%}" in sweep._repr_html_()
