"""Sweeps of given loads, which need no OpenFOAM, on a real Dask cluster of the user's."""

import errno
import json
import shutil
import socket
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import dask
import h5py
import pandas as pd
import pytest
from distributed import Client, LocalCluster

import harness
from cases.sweeps.reading import read_sweep
from harness.runs.folder import RunFolder
from harness.sweeps import coordinator, tasks
from harness.sweeps.attempt import Attempt, Superseded
from harness.sweeps.folder import SweepFolder
from harness.sweeps.tasks import Ticket, run_member
from postprocess.results.sweep_table import FIGURES
from tests.command import canopyfsi, summary_in
from tests.sweeps import attempts_in, loads, loads_file, rows_in, write

pytestmark = pytest.mark.slow

STORED = Path(__file__).parents[2] / "data/sweep-format-1"


@pytest.fixture(scope="module")
def client():
    """With threads, as a user's may have."""
    quiet = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp://"}
    with (
        LocalCluster(n_workers=1, threads_per_worker=3, processes=False, **quiet) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture
def sweep(client, tmp_path):
    return lambda tables, **options: harness.sweep(
        tables, tmp_path, client=client, **options, report=False
    )


def starts(folder):
    return {run.name: len(attempts_in(run)) for run in (folder / "runs").iterdir()}


def test_each_row_is_its_members_own_run(sweep, tmp_path, monkeypatch):
    monkeypatch.setattr(coordinator, "_AHEAD", 1)  # so that most wait outside the graph
    pascals = range(-700, 700, 50)
    result = sweep(loads(*pascals, variants=[{"roof.support": "F2"}]))
    table = result.table
    assert table["load.pressure_SI"].tolist() == list(pascals)
    # Statics: a uniform pressure on a plane rim gives its own force, whatever the bulge.
    # The frame gives way a little, and takes the rim with it.
    plan_area = result.member(table["id"][0]).summary["form"]["plan_area_m2"]
    lifts = [-p * plan_area / 1e3 for p in pascals]
    assert table["wind_force_z_kN"].tolist() == pytest.approx(lifts, rel=0.005, abs=1e-9)
    overrides = {"roof.element_size": 1.5, "roof.support": "F2", "load.pressure": "-700 Pa"}
    final = harness.run("mono-fixed", tmp_path / "own", overrides=overrides, report=False).summary[
        "final"
    ]
    scalars = {name: value for name, value in final.items() if isinstance(value, int | float)}
    assert table.iloc[0][list(scalars)].to_dict() == pytest.approx(scalars)
    assert table["wind_force_z_kN"][0] == pytest.approx(final["wind_force_kN"][2])
    stored = result.member(table["id"][0]).summary["final"]
    assert stored["max_warp_kN_m"] == table["max_warp_kN_m"][0]


def test_the_two_tables_agree(sweep, tmp_path):
    result = sweep(loads(100, 200))
    text = pd.read_csv(tmp_path / "sweep.csv")
    assert list(text) == ["id", "load.pressure", "load.pressure_SI", "status", "reason", *FIGURES]
    pd.testing.assert_frame_equal(text.dropna(axis=1), result.table[list(text.dropna(axis=1))])
    assert harness.load(tmp_path / "sweep.h5").table.equals(result.table)


def test_only_new_members_are_run(sweep, tmp_path):
    sweep(loads(100, 300))
    assert sweep(loads(100, 200, 300)).counts == {"converged": 3}
    assert set(starts(tmp_path).values()) == {1}

    # Another spelling, and a new key at the value that it had.
    varied = {"load.pressure": ["0.1 kPa", "200 Pa"], "roof.pitch": [20, 10]}
    for _ in range(2):
        with pytest.warns(UserWarning, match="leaves out 1 of the folders.*pressure=300Pa"):
            table = sweep(loads(vary=varied)).table
        assert table["id"].tolist() == [
            *("pressure=100Pa", "pitch=10_pressure=0.1kPa"),
            *("pressure=200Pa", "pitch=10_pressure=200Pa"),
        ]
        assert list(starts(tmp_path).values()) == [1] * 5


def test_a_changed_case_is_refused_until_asked(sweep, tmp_path):
    variants = [{"name": "a", "roof.pitch": 10}, {"name": "b", "roof.pitch": 15}]
    sweep(loads(100, variants=variants))
    before = (tmp_path / "sweep.csv").read_bytes()
    variants[1]["roof.pitch"] = 25
    with pytest.raises(harness.FolderError, match=r"1 of the.*pitch was 15\.0, now 25\.0.*--overw"):
        sweep(loads(100, variants=variants))
    assert (tmp_path / "sweep.csv").read_bytes() == before
    result = sweep(loads(100, variants=variants), overwrite=True)
    assert result.member("b_pressure=100Pa").case["roof"]["pitch"] == 25.0
    assert starts(tmp_path) == {"a_pressure=100Pa": 1, "b_pressure=100Pa": 2}


def test_a_new_allowable_changes_the_ratios(sweep):
    old, new = (sweep(loads(100), overrides={"allowable.warp": f"{n} kN/m"}) for n in (20, 40))
    assert new.table["warp_ratio"][0] == pytest.approx(old.table["warp_ratio"][0] / 2.0)


def test_a_new_allowable_cut_short_leaves_no_old_ratio(sweep, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    old = sweep(loads(100), overrides={"allowable.warp": "60 kN/m"})
    with monkeypatch.context() as patch:
        patch.setattr("harness.runs.folder.write_vtu", full)
        with pytest.raises(harness.SweepError, match="is full"):
            sweep(loads(100), overrides={"allowable.warp": "10 kN/m"})
    new = sweep(loads(100), overrides={"allowable.warp": "10 kN/m"})
    assert new.table["warp_ratio"][0] == pytest.approx(6.0 * old.table["warp_ratio"][0])


@pytest.mark.filterwarnings("ignore:The table leaves out")
def test_no_member_takes_an_id_or_a_result_that_belies_its_values(sweep):
    def ids(varied, **fixed):
        tables = loads(vary=varied)
        return sweep(tables, overrides={"load.pressure": "1 Pa"} | fixed).table["id"].tolist()

    assert ids({"allowable.cable": [0.3]}) == ["allowable.cable=0.3"]
    assert ids({"allowable.cable": [0.4]}) == ["allowable.cable=0.4"]
    assert ids({}) == ["base"]
    assert ids({"coupling.max_passes": [1, 40]}) == ["coupling.max_passes=1", "base"]


def test_a_row_shows_the_base_cases_value_unless_its_member_has_none(sweep):
    variants = [{"fabric.weight": "5 Pa"}, {"roof.pitch": 10}, {"fabric": None}]
    table = sweep(loads(1, variants=variants)).table
    assert table["fabric.weight"].tolist() == ["5 Pa", "12 N/m^2", ""]
    assert table["roof.pitch"].tolist() == [20.0, 10.0, 20.0]


def test_a_member_stopped_before_any_pass_does_not_hold_its_case(sweep, tmp_path):
    begun = replace(sweep(loads(1)).member("pressure=1Pa"), passes=[], status="running")
    RunFolder(tmp_path / "runs/pressure=1Pa").save(begun)
    assert sweep(loads(1), overrides={"roof.pitch": 10}).counts == {"converged": 1}


def test_what_is_deleted_or_damaged_is_made_again_or_named(sweep, tmp_path):
    expected = sweep(loads(1, 2, 3)).table["wind_force_z_kN"]
    shutil.rmtree(tmp_path / "runs/pressure=1Pa")
    (tmp_path / "runs/pressure=2Pa/summary.json").unlink()
    (tmp_path / "runs/pressure=3Pa/result.h5").write_text("spoilt")
    (tmp_path / "sweep.h5").unlink()
    with pytest.warns(UserWarning, match="No answer for 1 run"):
        result = sweep(loads(1, 2, 3))
    assert "damaged" in result.failures["pressure=3Pa"]
    assert sweep(loads(1, 2, 3), overwrite=True).table["wind_force_z_kN"].equals(expected)


@pytest.mark.parametrize(
    ("case", "key", "values", "words"),
    [
        ("mono-fixed", "roof.height", [6, 1], "touches the ground"),
        ("sail", "cables.sag", [0.05, 0.3], "cables.sag: "),  # only form-finding shows this
    ],
)
def test_one_invalid_member_stops_all_unless_it_is_skipped(
    sweep, tmp_path, case, key, values, words
):
    tables = {"case": case, "set": {"load.pressure": "-10 Pa"}, "vary": {key: values}}
    with pytest.raises(harness.CaseError, match=f"(?s)1 of 2 runs.*={values[1]}: .*{words}"):
        sweep(tables)
    assert not list(tmp_path.iterdir())
    with pytest.warns(UserWarning, match="No answer"):
        table = sweep(tables, skip_invalid=True).table
    assert table["status"].tolist() == ["converged", "failed"]
    assert words in table["reason"][1]


def test_a_flow_that_cannot_be_meshed_is_blamed_on_its_own_member(sweep):
    with pytest.raises(harness.CaseError, match=r"1 of 2 runs.*\n  ranks=900: flow\.ranks"):
        sweep({"case": "mono-fixed", "vary": {"flow.ranks": [900, 1]}})


def test_users_text_stays_text(sweep, tmp_path):
    titles = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", 'a;=1;"=2', "../../$(touch made)\0\n'"]
    result = sweep(loads(-1, variants=[{"name": title, "title": title} for title in titles]))
    shown = [row["title"] for row in rows_in(tmp_path).values()]
    assert shown[:6] == ["'=1+1", "'+1", "'-1", "'@SUM(A1)", "' =1", "a;'=1;'\"=2"]
    for row, title in zip(rows_in(tmp_path).values(), titles, strict=True):
        assert (row["variant"], row["load.pressure"]) == (row["title"], "'-1 Pa")
        assert float(row["load.pressure_SI"]) == -1.0  # a number needs no guard
        assert summary_in(tmp_path / "runs" / row["id"])["title"] == title
    assert result.table["title"][0] == "=1+1"


def test_a_bug_in_one_member_spares_the_rest(sweep, tmp_path, monkeypatch):
    def build(case, real=tasks.build_model):
        return real(case) if case.load.pressure > 1.0 else 1 / 0

    monkeypatch.setattr(tasks, "build_model", build)
    with pytest.warns(UserWarning, match="No answer"):
        result = sweep(loads(1, 2))
    error, log = result.failures["pressure=1Pa"].split(". See ")
    assert error.startswith("ZeroDivisionError")
    assert "in build" in (tmp_path / log).read_text()
    assert result.counts == {"failed": 1, "converged": 1}


@pytest.mark.parametrize("name", ["result.h5", "sweep.csv", "sweep.h5", "progress.json"])
def test_files_that_are_not_the_sweeps_are_left_alone(sweep, tmp_path, name):
    write(tmp_path / name, "mine")
    with pytest.raises(harness.FolderError):
        sweep(loads(1), overwrite=True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_worker_without_the_folder_stops_the_sweep(tmp_path):
    (member,) = read_sweep(loads(1)).members
    outcome = run_member(Ticket(tmp_path / "elsewhere", "token"), member, None)
    assert (outcome.status, "that every worker has" in outcome.reason) == ("halt", True)
    assert not list(tmp_path.iterdir())


def test_an_attempt_gives_way_to_a_later_one_and_to_a_new_coordinator(tmp_path):
    folder, run = SweepFolder(tmp_path), tmp_path / "runs/a"
    with folder.coordinated() as token:
        first, second = Attempt(folder, token, run), Attempt(folder, token, run)
        second.look()
        with pytest.raises(Superseded):
            first.look()
    with folder.coordinated() as token:
        with pytest.raises(Superseded):
            second.look()
        assert (second.losses, Attempt(folder, token, run).losses) == (1, 0)


def test_status_trusts_a_fresh_heartbeat_from_another_machine(sweep, tmp_path):
    sweep(loads(1))
    progress = json.loads((tmp_path / "progress.json").read_text())
    for age, words in ((0, "Running for"), (3600, "Finished: 1 of 1 done")):
        news = {"state": "running", "host": "login2", "updated": time.time() - age}
        write(tmp_path / "progress.json", json.dumps(progress | news))
        assert words in canopyfsi("status", tmp_path).stdout


def test_bad_arguments(tmp_path):
    file = loads_file(tmp_path, 1)
    for arguments, words in [
        (("sweep", file, "--workers", 0), "workers: must be"),
        (("sweep", file, "--workers", 2, "--scheduler", "127.0.0.1:1"), "leave out"),
        (("sweep", file, "--scheduler", "127.0.0.1"), "is not an address"),
        (("sweep", tmp_path / "absent.toml"), "cannot be read"),
        (("status", tmp_path), "holds no run or sweep"),
    ]:
        done = canopyfsi(*arguments)
        assert (done.returncode, words in done.stderr) == (2, True)


def test_a_scheduler_that_does_not_answer(tmp_path):
    with socket.socket() as closed, dask.config.set({"distributed.comm.timeouts.connect": "0.3s"}):
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(harness.SweepError, match="no Dask scheduler answers"):
            harness.sweep(
                loads(1), tmp_path, client=f"127.0.0.1:{closed.getsockname()[1]}", report=False
            )


def test_a_plain_script_needs_no_main_guard_and_is_left_as_it_was(tmp_path):
    script = f"""
import os, signal, harness
before = dict(os.environ), signal.getsignal(signal.SIGINT), __spec__
print(harness.sweep({loads(1, 2)!r}))
assert before == (dict(os.environ), signal.getsignal(signal.SIGINT), __spec__)
"""
    command = [sys.executable, write(tmp_path / "study.py", script)]
    done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
    assert (done.stdout, done.stderr) == ("<SweepResult: 2 converged>\n", "")
    assert (tmp_path / "results/sweep/sweep.csv").is_file()


def test_a_stored_sweep_of_format_1_opens_and_is_not_run_again(tmp_path, monkeypatch):
    out = shutil.copytree(STORED, tmp_path / "out")
    monkeypatch.setenv("PATH", str(tmp_path))
    stored = harness.load(out)
    assert stored.keys == ["wind.speed"]
    assert stored.table["id"].tolist() == ["speed=25", "speed=70mph"]
    assert stored.table["CL"].tolist() == [float(row["CL"]) for row in rows_in(out).values()]
    assert stored.member("speed=25").summary["final"]["CL"] == stored.table["CL"][0]
    assert (stored.table["CL"] - stored.table["CL_rigid"]).equals(stored.table["CL_change"])
    again = harness.sweep(out / "sweep.toml", out, report=False).table
    pd.testing.assert_frame_equal(again[list(stored.table)], stored.table)

    with h5py.File(out / "sweep.h5", "r+") as root:
        root.attrs["format_version"] = 99
    with pytest.raises(harness.ResultError, match="upgrade"):
        harness.load(out)
