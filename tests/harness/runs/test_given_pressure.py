"""A given pressure is not shown as wind, even if the case has a `[wind]` table."""

import json
import re

import pytest
from matplotlib.text import Text

import harness
from postprocess.plots.view import view_spec
from postprocess.quantities.coefficients import NAMES
from postprocess.report.run_page import run_card
from tests.command import canopyfsi, summary_in
from tests.measured import grid, tap_rows

pytestmark = pytest.mark.slow

OF_WIND = re.compile(r"\b(wind|downwind|CL|CD|CM|CNW|CNL|Cf)\b", re.IGNORECASE)
TAPS = tap_rows(grid([-6.0, 0.0, 6.0], [-6.0, 0.0, 6.0]), lambda x, y: -0.5, "kPa")


@pytest.mark.parametrize(
    ("load", "is_wind"),
    [
        ({"pressure": "-500 Pa"}, False),
        ({"taps": TAPS}, False),
        ({"windward": -1, "leeward": 0}, True),
    ],
)
def test_the_answer_the_plots_and_the_tables(solve, load, is_wind):
    result = solve("mono-fixed", roof__element_size=1.5, load=load)
    shown = [run_card(result), str(view_spec(result))]
    for plot in (result.plot.pressure, result.plot.sections, result.plot.shape):
        shown.append(" ".join(text.get_text() for text in plot().findobj(Text)))
    assert [bool(OF_WIND.search(words)) for words in shown] == [is_wind] * 5
    assert result.pass_table["CL"].notna().all() == result.summary["is_wind_load"] == is_wind


def test_the_terminal_and_the_summary(tmp_path):
    keys = {"load__pressure": "-500 Pa", "roof__element_size": 1.5}
    said = canopyfsi("run", "mono-f2", "--out", tmp_path, **keys).stdout
    assert "Force of the given pressure, kN: X " in said
    assert not OF_WIND.search(said + canopyfsi("status", tmp_path).stdout)
    assert re.search("Wind +not applied", canopyfsi("check", "mono-f2", **keys).stdout)
    final = summary_in(tmp_path)["final"]
    assert [final[name] for name in NAMES] == [None] * 6
    assert final["wind_force_kN"][2] == pytest.approx(0.5 * 225.0 * 0.9397, rel=0.01)


def test_a_sweep(tmp_path):
    (tmp_path / "s.toml").write_text(
        'case = "mono-fixed"\n[set]\n"roof.element_size" = 1.5\n'
        '[vary]\n"load.pressure" = ["-300 Pa", "-500 Pa"]\n'
    )
    done = canopyfsi("sweep", tmp_path / "s.toml", "--out", tmp_path / "out", "--workers", 1)
    assert "2 of 2 converged" in done.stdout
    assert not OF_WIND.search(done.stdout)
    table = harness.load(tmp_path / "out").table
    assert table[["CL", "CL_rigid", "CNW_change", "mean_abs_Cf"]].isna().all(axis=None)
    assert (table["wind_force_z_kN"] > 60.0).all()

    # An earlier format's summary held a CL, which a resumed sweep must not take up.
    stored = tmp_path / "out/runs" / table["id"][0] / "summary.json"
    summary = summary_in(stored.parent) | {"format_version": 5}
    summary["final"]["CL"] = -3.35
    stored.write_text(json.dumps(summary))
    assert harness.sweep(tmp_path / "s.toml", tmp_path / "out").table["CL"].isna().all()
