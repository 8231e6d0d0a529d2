"""The wind that was asked for reaches the roof's place."""

import pytest

import harness
from solvers.flow.domains.inflow.equilibrium import Equilibrium
from tests.empty_domain import WINDS, assert_the_wind_arrives

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("wind", ["terrain IV", "tunnel", "log law over 0.3 m"])
def test_the_wind_arrives(tmp_path, wind):
    assert_the_wind_arrives("mono-fixed", WINDS[wind], tmp_path)


def test_without_its_sources_the_wind_drifts_and_a_run_says_so(tmp_path, monkeypatch):
    usual = Equilibrium.write_sources

    def in_the_columns_alone(held, case, *arguments):
        if case.name == "columns":
            usual(held, case, *arguments)

    monkeypatch.setattr(Equilibrium, "write_sources", in_the_columns_alone)
    with pytest.raises(AssertionError):
        assert_the_wind_arrives("mono-fixed", WINDS["terrain IV"], tmp_path / "empty")
    keys = WINDS["terrain IV"] | {"fabric": None}
    result = harness.run("mono-fixed", tmp_path / "roof", overrides=keys, report=False)
    assert {"inflow_drift", "intensity_drift"} <= set(result.warning_kinds)


def test_a_wall_along_the_wind_feels_the_static_pressure_and_the_eddies(tmp_path):
    """Across a boundary layer p + w'^2 is constant, and w'^2 is 2k/3 in a two-equation model."""
    keys = {"fabric": None, "roof.pitch": 0, "wind.turbulence_intensity": 0.2}
    final = harness.run("mono-fixed", tmp_path, overrides=keys, report=False).summary["final"]
    both_sides = (final["Cp_upper"] + final["Cp_lower"]) / 2.0
    assert both_sides == pytest.approx(4.0 / 3.0 * 0.2**2, rel=0.25)
