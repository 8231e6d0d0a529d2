"""An attached canopy's regions, areas and envelope: on fields with known answers, and real ones."""

import shutil
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import harness
from cases.reading import read_case
from postprocess.plots.flow import raster_of
from postprocess.quantities.regions import Patches, area_rows, region_rows, strip_width
from postprocess.report.envelope_exhibit import envelope_exhibit
from postprocess.results.store import write_result
from tests.pages import words_in
from tests.stored import FORMATS, ONE_ROOF, SWEEP

STORED = FORMATS / "attached"
KEYS = {"roof.projection": 3.6, "roof.width": 9, "roof.offset": 2, "roof.element_size": 0.15}
CASE = read_case("attached", KEYS)
SURFACE = CASE.roof.surface()
X, Y, _ = SURFACE.centres.T


def flow_of(upper, lower=0.0):
    return SimpleNamespace(Cp_upper=upper, Cp_lower=lower + 0.0 * upper)


def test_regions_have_their_areas_and_their_own_values():
    in_a_corner = (X < -2.7) & (Y > 5.6)
    rows = region_rows(CASE.wall_canopy, SURFACE, flow_of(np.where(in_a_corner, -2.0, -1.0), 0.5))
    net = {row["region"]: list(row.values())[2:] for row in rows if row["surface"] == "net"}
    assert net["corner"] == pytest.approx([2 * 0.81, -2.0, -2.5, -1.5])
    assert net["edge"] == pytest.approx([0.9 * (7.2 + 2 * 2.7), -1.5, -1.5, -1.5])
    assert net["interior"] == pytest.approx([7.2 * 2.7, -1.5, -1.5, -1.5])
    assert net["whole"] == pytest.approx([32.4, -1.5 - 0.81 / 32.4, -2.5, -1.5])


def test_a_small_canopy_has_no_interior_and_a_large_one_wider_strips():
    small = read_case("attached", {"roof.projection": 0.8, "roof.width": 4})
    surface = small.roof.surface()
    rows = region_rows(small.wall_canopy, surface, flow_of(surface.centres[:, 0]))
    assert {row["region"] for row in rows} == {"corner", "edge", "whole"}
    assert strip_width(read_case("attached", {"roof.projection": 12}).wall_canopy) == pytest.approx(
        1.2
    )


@pytest.mark.parametrize(
    ("area", "deep", "wide"), [(1, 1, 1), (4, 2, 2), (18, 3.6, 5), (32.4, 3.6, 9)]
)
def test_the_worst_patch_of_a_ramp_is_in_its_corner(area, deep, wide):
    expected = (-3.6 + deep / 2) + 2 * (-2.5 + wide / 2), -deep / 2 + 2 * (6.5 - wide / 2)
    assert Patches(SURFACE, X + 2 * Y).extremes(area) == pytest.approx(expected, abs=0.01)


def test_a_spot_away_from_the_edges_is_found_and_spread_over_the_area():
    spot = -1.0 * ((np.abs(X + 1.5) < 0.3) & (np.abs(Y - 3.2) < 0.3))
    rows = [r for r in area_rows(CASE.wall_canopy, SURFACE, flow_of(spot)) if r["surface"] == "net"]
    assert [row["area_m2"] for row in rows] == [0.25, 0.5, 1, 2, 5, 10, 20, 32.4]
    expected = [-min(1.0, 0.36 / row["area_m2"]) for row in rows]
    assert [row["least_mean_Cp"] for row in rows] == pytest.approx(expected)


def test_the_envelope_is_the_worst_member_with_its_direction():
    sweep = harness.load(STORED)
    table, envelope = sweep.table.set_index("wind.direction"), sweep.envelope.loc["the canopy"]
    for surface in ("upper", "lower", "net"):
        row, means = envelope.loc[surface, "whole"], table[f"Cp_{surface}"]
        assert (row.least_mean_Cp, row.greatest_mean_Cp) == pytest.approx(
            (means.min(), means.max())
        )
        assert (row.least_direction, row.greatest_direction) == (means.idxmin(), means.idxmax())
    corners = {
        direction: sweep.member(id).region_table.loc[("upper", "corner"), "least_mean_Cp"]
        for direction, id in table["id"].items()
    }
    row = envelope.loc["upper", "corner"]
    assert (row.least_mean_Cp, row.least_direction) == min((cp, at) for at, cp in corners.items())
    assert (row.directions, row.missing) == (3, 0)


def with_a_second_canopy(tmp_path, **columns):
    """The stored sweep, as if its last member had been in a faster wind."""
    folder = shutil.copytree(STORED, tmp_path / "out")
    last = harness.load(folder / "runs/direction=135")
    case = read_case(last.case, {"wind.speed": 30}).resolved()
    write_result(replace(last, case=case), folder / "runs/direction=135/result.h5")
    sweep = harness.load(folder)
    columns = sweep.columns | columns | {"wind.speed": np.array([20.0, 20.0, 30.0])}
    return replace(sweep, keys=[*sweep.keys, "wind.speed"], columns=columns)


def test_members_that_differ_in_more_than_direction_are_other_canopies(tmp_path):
    sweep = with_a_second_canopy(tmp_path)
    whole = sweep.envelope.xs(("net", "whole"), level=["surface", "over"])
    assert whole["directions"].to_dict() == {"speed=20": 2, "speed=30": 1}
    rows = envelope_exhibit(sweep).grid.rows
    assert [(row[0], row[-1]) for row in rows] == [(name, "-1.59/+0.28") for name in whole.index]


def test_directions_that_come_in_whole_tables_are_still_one_canopy():
    sweep = harness.load(STORED)
    tables = replace(sweep, keys=["wind"], columns=sweep.columns | {"wind": sweep.columns["id"]})
    assert tables.envelope.equals(sweep.envelope)


def test_a_canopy_with_no_answer_at_all_leaves_the_envelope_incomplete(tmp_path):
    status = np.array(["converged", "converged", "failed"], dtype=object)
    exhibit = envelope_exhibit(with_a_second_canopy(tmp_path, status=status))
    assert exhibit.heading.endswith("speed=20")
    assert "INCOMPLETE" in " ".join(exhibit.notes)


def test_an_envelope_with_a_member_missing_says_so(tmp_path):
    folder = shutil.copytree(STORED, tmp_path / "out")
    assert "INCOMPLETE" not in " ".join(envelope_exhibit(harness.load(folder)).notes)
    shutil.rmtree(folder / "runs/direction=0")
    sweep = harness.load(folder)
    assert (sweep.envelope["missing"] == 1).all()
    assert "INCOMPLETE" in " ".join(envelope_exhibit(sweep).notes)
    assert "no answer: 1" in sweep.plot.directions().get_suptitle()


@pytest.mark.slow
def test_other_roofs_have_none_of_this():
    assert envelope_exhibit(harness.load(SWEEP)) is None
    for ask in (lambda: harness.load(SWEEP).envelope, harness.load(ONE_ROOF).plot.areas):
        with pytest.raises(harness.ResultError, match="attached canopy"):
            ask()


def test_the_flows_picture_is_empty_inside_the_building_and_nowhere_else():
    raster = raster_of(harness.load(STORED / "runs/direction=0"), 0)
    x, z = np.meshgrid(raster.x - 3.65 / 2, raster.z)
    inside = (x >= 0) & (x <= 10) & (z < 10.3 + (5 - np.abs(x - 5)) / 3)
    assert np.mean(np.isnan(raster.Cp) == inside) > 0.999
    assert raster.x[-1] > 12


def test_the_plot_against_area_converts_the_codes_to_the_mean_pressure():
    result = harness.load(STORED / "runs/direction=0")
    ours, _, thesis, _, asce, *_ = result.plot.areas().axes[2].lines
    assert ours.get_ydata()[-1] == pytest.approx(result.summary["final"]["Cp_net"])
    assert thesis.get_ydata()[0] == pytest.approx(0.8 * -3.90)
    assert asce.get_ydata()[0] == pytest.approx(-1.40 * 1.52**2)


@pytest.mark.slow
def test_reports_tell_our_means_from_the_peaks(tmp_path):
    run = words_in(harness.report(STORED / "runs/direction=0", tmp_path / "run.html"))
    for words in (
        "time averages, not peaks",
        "tested canopy I-10",
        "net -1.59/+0.28",
        "AS/NZS 1170.2",
    ):
        assert words in run
    sweep = words_in(harness.report(STORED, tmp_path / "sweep.html"))
    assert "Envelope of the mean Cp" in sweep
    for page in (run, sweep):
        assert "only with measured peaks, not with measured means" in page
