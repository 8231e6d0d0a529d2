"""When a report is written, what it is written over, and what it says of each kind of result."""

import re
import shutil
from dataclasses import replace

import pytest

import harness
from postprocess.report.run_page import run_card
from postprocess.report.sweep_answer import digest
from postprocess.report.sweep_page import sweep_context
from postprocess.results.store import write_result
from tests.command import canopyfsi
from tests.pages import words_in
from tests.stored import DESIGN, FORMATS, ONE_ROOF, SWEEP
from tests.sweeps import loads

pytestmark = pytest.mark.slow

SMALL = {"load.pressure": "-500 Pa", "roof.element_size": 1.5}


def test_a_run_ends_with_a_report_that_is_never_stale(tmp_path):
    settings = {key.replace(".", "__"): value for key, value in SMALL.items()}
    done = canopyfsi("run", "sail", "--out", tmp_path, "--report", **settings)
    page = tmp_path / "report.html"
    assert done.stdout.endswith(f"Report: {page}\n")
    assert "No flow was solved" in words_in(page)
    assert "RANS" not in words_in(page)
    harness.run("sail", tmp_path, overrides=SMALL, report=False)
    assert page.exists()
    harness.run("sail", tmp_path, overrides=SMALL | {"allowable.warp": "1 kN/m"}, report=False)
    assert not page.exists()


def test_a_users_own_file_is_never_replaced(tmp_path):
    (mine := tmp_path / "report.html").write_text("mine")
    with pytest.warns(UserWarning, match="is not a canopyfsi report"):
        harness.run("mono-fixed", tmp_path, overrides=SMALL, overwrite=True)
    stored = (tmp_path / "result.h5").read_bytes()
    for out in ([], ["--out", tmp_path / "result.h5"]):
        done = canopyfsi("report", tmp_path, *out)
        assert (done.returncode, "is not a canopyfsi report" in done.stderr) == (2, True)
    assert (mine.read_text(), (tmp_path / "result.h5").read_bytes()) == ("mine", stored)


def test_what_cannot_be_reported_is_named(tmp_path):
    with pytest.raises(harness.ResultError, match="no result"):
        harness.report(tmp_path)
    with pytest.raises(harness.ResultError, match="Only a sweep"):
        harness.report(ONE_ROOF, tmp_path, members=True)
    with pytest.raises(harness.FolderError, match="cannot be written"):
        harness.report(ONE_ROOF, tmp_path / "no/such/folder.html")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["format-1", "sweep-format-1"])
def test_results_of_earlier_releases_have_a_report(tmp_path, monkeypatch, name):
    monkeypatch.setenv("PATH", "")
    words = words_in(harness.report(FORMATS / name, tmp_path))
    assert "Inputs and versions" in words
    assert name.startswith("sweep") or "An earlier release made this result" in words
    assert not re.search(r"\b(nan|None)\b", words)


@pytest.mark.parametrize("passes", [0, 1])
def test_a_run_with_no_answer_gives_none(tmp_path, passes):
    result = harness.load(ONE_ROOF)
    result = replace(result, passes=result.passes[:passes], status="failed", reason="It broke.")
    write_result(result, tmp_path / "result.h5")
    words = words_in(harness.report(tmp_path))
    assert "No answer: this run failed. It broke." in words
    assert ("Do not design with them" in words) == bool(passes)


@pytest.mark.parametrize(
    ("rigid", "deformed", "headline"),
    [
        (-1.0, -1.2, "raises the downward load by 20.0%"),
        (0.5, 0.4, "lowers the uplift by 20.0%"),
        (0.5, 0.502, "by less than 1%"),
        (0.005, 0.05, "from 0.005 to 0.050"),
        (0.1, -0.3, "from 0.100 to -0.300"),
    ],
)
def test_the_headline_has_the_right_sense(rigid, deformed, headline):
    result = harness.load(ONE_ROOF)
    for one, lift in zip(result.passes, (rigid, deformed), strict=True):
        one.coefficients["CL"] = lift
    assert headline in run_card(result)


def test_a_fixed_edge_is_given_its_load_per_metre(solve, tmp_path):
    """With no load, it is the prestress."""
    solve("mono-fixed", load__pressure="0 Pa", roof__element_size=1.5)
    assert "carries up to 4.0 kN/m" in words_in(harness.report(tmp_path / "out"))


@pytest.mark.parametrize("flag", ["--runs", "--members"])
def test_a_sweep_has_one_report_and_its_runs_on_demand(tmp_path, flag):
    tables = loads(-300, -600)
    tables["vary"]["load.pressure"].append("<b>1</b> kg")
    with pytest.warns(UserWarning, match="No answer for 1 run"):
        harness.sweep(tables, tmp_path, skip_invalid=True, workers=1)
    assert list(tmp_path.rglob("*.html")) == [tmp_path / "report.html"]
    words = words_in(tmp_path / "report.html")
    assert "2 converged, 1 failed" in words
    assert "'<b>1</b> kg' is not a force per area" in words
    assert canopyfsi("report", tmp_path, flag).returncode == 0
    assert len(list(tmp_path.glob("runs/*/report.html"))) == 2

    tables["vary"]["load.pressure"].pop()
    harness.sweep(tables, tmp_path, report=False)
    assert not (tmp_path / "report.html").exists()
    page = harness.report(tmp_path)
    harness.sweep(tables, tmp_path, report=False)
    assert page.exists()


def test_merged_warnings_keep_their_worst_figures():
    over = "The stress of column 2 is {} of its limit. It moved by 1/{} and {}%."
    notes = [
        over.format(*row) for row in (("1.16", 90, 4.9), ("13.05", 250, 14.4), ("1.77", 100, 5.0))
    ]
    assert digest(zip("abcd", [*notes, ""], strict=True)) == [
        "a and 2 more: " + over.format("1.16 to 13.05", "250 to 1/90", "4.9% to 14.4")
    ]


def test_a_long_sweep_shows_its_most_stressed_member():
    sweep = harness.load(SWEEP)
    columns = {name: values.repeat(50) for name, values in sweep.columns.items()}
    columns["fill_ratio"][-1] = 3.01
    context = sweep_context(replace(sweep, columns=columns), links=False)
    assert context["stressed"] == columns["id"][-1]
    for rows in (context["members"].rows, context["extremes"].rows):
        flagged = [cell.text for row in rows for cell in row if getattr(cell, "flagged", False)]
        assert [float(text) for text in flagged] == [3.01]


def test_a_sweep_quotes_the_error_of_the_model_that_it_ran(tmp_path):
    sweep = replace(harness.load(SWEEP), folder=tmp_path)
    assert [tunnel.is_guess for tunnel in sweep_context(sweep, links=False)["tunnels"]] == [True]
    shutil.copytree(FORMATS / "format-3", tmp_path / "runs" / sweep.table["id"][0])
    (tunnel,) = sweep_context(sweep, links=False)["tunnels"]
    assert (tunnel.model, tunnel.is_guess) == ("realizable k-epsilon", False)


def test_a_designs_report_has_its_factors_and_the_choices_that_were_stored(tmp_path):
    folder = shutil.copytree(DESIGN, tmp_path / "design")
    shutil.copy(FORMATS / "design-format-1/design.json", folder)
    roof, words = harness.design.load(folder), words_in(harness.report(folder))
    assert (roof.pair, roof.gamma, roof.gust_factor) == ((1, 5), 1.15, 2.5)
    assert f"mu is {roof.mu:.2f}" in words
    assert f" {roof.coefficients['CNW*'][1]:.2f} " in words
    assert "The other runs carry given loads" in words
    assert "most stressed run, apex1" in words
    (folder / "design.json").write_text('{"mine": 1}')
    with pytest.raises(harness.ResultError, match="not canopyfsi's"):
        harness.design.analyse("mono-f2", folder)
