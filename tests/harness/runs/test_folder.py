"""Whose folder it is, and what may be overwritten."""

import errno
import os
from dataclasses import replace
from pathlib import Path

import pytest

import harness
from harness.runs.folder import RunFolder

QUICK = {"load.pressure": "-500 Pa", "roof.element_size": 1.5}


def run(out, overwrite=False, **changes):
    return harness.run(
        "mono-fixed", out, overrides=QUICK | changes, overwrite=overwrite, report=False
    )


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_the_same_case_is_not_run_again_however_it_is_spelt(tmp_path):
    run(tmp_path)
    before = contents(tmp_path)
    (tmp_path / "roof.vtu").unlink()
    run(tmp_path, **{"load.pressure": "-0.5 kPa", "roof.span": "15 m", "flow.ranks": 2})
    assert contents(tmp_path) == before


def test_a_different_case_is_refused_until_asked(tmp_path):
    run(tmp_path)
    (tmp_path / "notes.txt").write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(harness.FolderError, match=r"roof\.pitch was 20\.0, now 10\.0.*--overwrite"):
        run(tmp_path, **{"roof.pitch": 10})
    assert contents(tmp_path) == before
    run(tmp_path, overwrite=True, **{"roof.pitch": 10})
    assert harness.load(tmp_path).case["roof"]["pitch"] == 10.0
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_overwriting_waits_until_the_new_run_can_start(tmp_path, monkeypatch):
    run(tmp_path)
    before = contents(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(harness.FlowError):
        harness.run("mono-fixed", tmp_path, overwrite=True, report=False)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("name", ["summary.json", "result.h5", "openfoam"])
def test_files_that_are_not_ours_are_left_alone(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(harness.FolderError, match=name):
        run(tmp_path)
    assert (tmp_path / name).read_text() == "mine"


def test_not_even_overwrite_removes_the_users_own_openfoam_folder(tmp_path):
    (tmp_path / "openfoam/mine").mkdir(parents=True)
    with pytest.raises(harness.FolderError, match="Move it"):
        run(tmp_path, overwrite=True)
    assert (tmp_path / "openfoam/mine").is_dir()


@pytest.mark.slow
def test_a_run_is_not_resumed_with_another_openfoam(tmp_path):
    stored = harness.load(Path(__file__).parents[2] / "data/format-6")
    versions = stored.versions | {"OpenFOAM": "v1812"}
    begun = replace(stored, passes=stored.passes[:1], status="running", versions=versions)
    RunFolder(tmp_path).save(begun)
    with pytest.raises(harness.FolderError, match="begun with OpenFOAM v1812"):
        harness.run(stored.case, tmp_path, report=False)


def test_a_busy_folder_is_refused_even_with_overwrite(tmp_path):
    with RunFolder(tmp_path).claimed(), pytest.raises(harness.FolderError, match="busy"):
        run(tmp_path, overwrite=True)
    assert run(tmp_path).status == "converged"


def test_a_file_cannot_be_the_folder(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(harness.FolderError, match="it is a file"):
        run(tmp_path / "file")


def test_a_failed_write_leaves_the_stored_result_whole(tmp_path, monkeypatch):
    result = run(tmp_path)
    before = contents(tmp_path)

    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        RunFolder(tmp_path).save(result)
    assert contents(tmp_path) == before
