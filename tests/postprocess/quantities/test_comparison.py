"""No percentage, and no ratio, is given of a value near zero."""

from dataclasses import replace

import numpy as np
import pytest

import harness
from harness.cli.tables.run import show_result
from postprocess.design.factors import _excess
from postprocess.quantities.comparison import change_text, left_out_of_mu_d
from postprocess.report.run_page import run_card
from postprocess.report.sweep_answer import sweep_card
from tests.stored import ONE_ROOF, SWEEP


@pytest.mark.parametrize(
    ("key", "rigid", "deformed", "mean_cf", "text"),
    [
        ("CNW", 0.021, -0.4145, 0.3, "-0.435"),  # -2073.8%
        ("CNW", 0.088, 0.102, 0.7, "+0.014"),
        ("CNW", 0.088, 0.102, 0.1, "+15.9%"),  # the same figures, on a lightly loaded roof
        ("CL", 0.22, -0.16, 0.3, "-0.380"),
        ("CL", 0.002, 0.003, 0.002, "+0.001"),
        ("CM", 0.158, 0.174, 1.0, "+10.1%"),
        ("CM", 0.03, 0.06, 1.0, "+0.030"),
        ("max_displacement_m", 0.001, 0.002, 1.0, "+0.001"),
        ("max_displacement_m", 0.010, 0.011, 1.0, "+10.0%"),
        ("max_displacement_m", 0.01, 0.2, 1.0, "+0.190"),
        ("max_fill_kN_m", 0.1, 0.3, 1.0, "+0.2"),
        ("max_fill_kN_m", 4.0, 5.0, 1.0, "+25.0%"),
    ],
)
def test_near_zero_is_judged_against_the_figures_scale(key, rigid, deformed, mean_cf, text):
    others = {"mean_abs_Cf": mean_cf, "max_warp_kN_m": 10.0}
    passes = [others | {key: value} for value in (rigid, deformed)]
    assert change_text({"passes": passes, "form": {"span_m": 5.0}}, key) == text


def test_the_terminal_and_the_report_give_the_plain_difference(tmp_path, capsys):
    result = harness.load(ONE_ROOF)
    assert "no % is a difference" not in run_card(result)
    for one, value in zip(result.passes, (0.1, 0.4), strict=True):
        one.coefficients.update(CNW=value, CL=value)
    show_result(result, tmp_path)
    for shown in (capsys.readouterr().out, run_card(result)):
        assert (shown.count("+0.300"), "300.0%" in shown) == (2, False)
        assert "no % is a difference" in shown


@pytest.mark.parametrize("load", [{"CNW_rigid": 1.0}, {"mean_abs_Cf": 0.6}, {}])
def test_a_sweeps_headline_judges_the_lift_against_the_whole_load(load):
    sweep = harness.load(SWEEP)
    values = {"CL_rigid": 0.03, "CL": 0.09, "CL_change": 0.06, "CNW_rigid": 0, "CNL_rigid": 0}
    values["mean_abs_Cf"] = np.nan  # as in a table from before format 6
    columns = {k: np.full(len(sweep.table), v) for k, v in (values | load).items()}
    card = sweep_card(replace(sweep, columns=sweep.columns | columns))
    assert ("changes CL by 0.060." if load else "vertical load by +200.0%.") in card


def test_mu_d_names_a_group_that_is_too_idle_for_a_ratio():
    result = harness.load(ONE_ROOF)
    growth = result.summary["mu_d_by_group"]
    assert not list(left_out_of_mu_d(result))
    skeleton, first = result.form.skeleton, result.passes[0].structure
    group = skeleton.members[-1]["group"]
    own = [n for n, member in enumerate(skeleton.members) if member["group"] == group]
    first.members.stress[np.isin(skeleton.member, own)] = 1e4
    first.stress[:, 1] = 10.0
    kept = {name: ratio for name, ratio in growth.items() if name not in (group, "fill")}
    assert result.summary["mu_d_by_group"] == kept
    assert result.summary["mu_d"] == max(kept.values())
    for name in (group, "fill"):
        assert f"mu_d leaves out the {name}," in run_card(result)
    assert run_card(result).count("It goes from 0.01 to") == 2


def test_mu_s_takes_a_nearly_slack_member_as_slack():
    stresses = np.array([[0.1, 0.1, 0.1, 50.0, 0.0, 0.0], [25.0, 0.1, 0.1, 50.0, 0.0, 0.0]])
    assert _excess(stresses, (1, 3)).tolist() == [np.inf, 2.0]
