from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import harness
from cases.model import build_model
from cases.reading import read_case
from postprocess.checks import early_stop_warnings, model_warnings, pass_warnings

RESULT = harness.load(Path(__file__).parents[1] / "data/format-1")
MODEL = build_model(read_case(RESULT.case))
FIRST, LAST = RESULT.passes


def test_a_sound_run_has_no_warnings():
    assert not [*model_warnings(MODEL), *pass_warnings(MODEL, RESULT.passes)]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("roof_area_ratio", 0.985),
        ("roof_area_ratio", 1.015),
        ("force_transfer_error", 0.006),
        ("inflow_drift", 0.031),
        ("blockage", 0.031),
        ("load_spread", 0.02),
    ],
)
def test_a_check_out_of_range_in_any_pass_is_named(name, value):
    spoilt = replace(FIRST, flow=replace(FIRST.flow, **{name: value}))
    (warning,) = pass_warnings(MODEL, [spoilt, LAST])
    assert name in warning


def test_slack_fabric_and_lost_balance_are_named():
    slack = np.full_like(LAST.structure.wrinkling, 2)
    fabric = replace(LAST.structure, wrinkling=slack, equilibrium_error=1e-3)
    balance, slackness = pass_warnings(MODEL, [replace(LAST, structure=fabric)])
    assert "equilibrium_error" in balance
    assert slackness.startswith("100% of the fabric is slack")


@pytest.mark.parametrize(
    ("load", "node", "words"),
    [
        (0.12, 0.001, "loads were still moving"),
        (0.01, 0.01, "far from their final values"),
        (0.01, 0.0034, "shape was still"),
        (0.01, 0.001, ""),
    ],
)
def test_a_criterion_met_early_is_flagged(load, node, words):
    last = replace(LAST, load_change=load, node_change=node)
    said = " ".join(early_stop_warnings(last, span=15.0, tolerance=1 / 300))
    assert words in said
    assert bool(said) == bool(words)


@pytest.mark.parametrize(
    ("name", "overrides", "words"),
    [
        ("mono-fixed", {"roof.height": 2.9}, "gap under the roof"),
        ("mono-fixed", {"fabric.weight": "12 kN/m^2"}, "right unit"),
        ("mono-fixed", {"fabric.warp_prestress": "4 N/m"}, "meant as kN/m"),
        (
            "hypar-fixed",
            {"roof.rise": 14, "roof.height": 12, "fabric.fill_prestress": "1 kN/m"},
            "evenly",
        ),
    ],
)
def test_warnings_before_any_load(name, overrides, words):
    (warning,) = model_warnings(build_model(read_case(name, overrides)))
    assert words in warning
