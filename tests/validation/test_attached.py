"""Our means on Candelario's canopies, against his peaks. He published no table of means."""

import pytest
from scipy.stats import spearmanr

import harness
from cases.codes.measured import measurements
from cases.parsing.bundled import bundled
from cases.parsing.text import read_toml
from tests.validation.recording import record

pytestmark = pytest.mark.validation


def test_case_i_at_three_directions(tmp_path):
    tables = read_toml(bundled("sweep")["candelario"])
    tables["variants"] = [one for one in tables["variants"] if one["name"].startswith("I-")]
    tables["vary"] = {"wind.direction": [0, 45, 90]}
    sweep = harness.sweep(tables, tmp_path, workers=2, report=False)
    table = sweep.table
    assert sweep.counts == {"converged": 63}
    assert (table["roof_area_ratio"] - 1.0).abs().max() < 0.02

    peaks = {one.name: one.whole for one in measurements()}
    inside = {}
    for surface in ("upper", "lower", "net"):
        least, most = (
            table["variant"].map({k: p[surface][n] for k, p in peaks.items()}) for n in (0, 1)
        )
        inside[surface] = table[f"Cp_{surface}"].between(least, most)
        print(f"{surface}: {inside[surface].sum()} of {len(table)} means lie between the peaks")
        print(table[~inside[surface]][["id", f"Cp_{surface}"]].round(3).to_string())
    means = table.pivot(index="variant", columns="wind.direction", values="Cp_net")
    measured = [peaks[name]["net"] for name in means.index]
    uplift = spearmanr(means.min(axis=1), [least for least, _ in measured]).statistic
    downward = spearmanr(means.max(axis=1), [most for _, most in measured]).statistic
    print(means.round(2).assign(measured_peaks=measured).to_string())
    print(f"Rank correlation: worst uplift {uplift:.3f}, worst downward {downward:.3f}")
    print(table[["flow_iterations", "seconds", "load_spread", "inflow_drift"]].describe())
    print(*table["warnings"].unique(), sep="\n")

    between = int(inside["net"].sum())
    figures = {"runs": len(table), "between_peaks": between, "correlation": uplift}
    record("attached", "Case I", figures)
    assert between >= 0.9 * len(table)
    assert uplift > 0.9


@pytest.mark.parametrize("direction", [0, 45, 90])
def test_the_bundled_canopy_on_a_finer_grid(tmp_path, direction):
    tables = {"case": "attached", "set": {"wind.direction": direction}}
    tables["vary"] = {"flow.resolution": ["draft", "standard"]}
    sweep = harness.sweep(tables, tmp_path, workers=1, report=False)
    assert sweep.counts == {"converged": 2}
    for id in sweep.table["id"]:
        result = sweep.member(id)
        print(id, result.passes[0].flow.cells, "cells", result.seconds, *result.warnings)
        print(result.region_table.round(2).to_string())
        assert -1.59 < result.summary["final"]["Cp_net"] < 0.28
