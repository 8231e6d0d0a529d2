"""Profiles, and their job scripts as text."""

import re
import shlex
import subprocess
from pathlib import Path

import pytest

import harness
from harness.sweeps.clusters.jobs import JobOrder
from harness.sweeps.clusters.profile import read_profile
from harness.sweeps.folder import SweepFolder
from tests.command import canopyfsi
from tests.sweeps import COUPLED, loads, write

EXAMPLE = Path(__file__).parents[4] / "slurm/profile.toml"


def directives(script):
    return [line.removeprefix("#SBATCH ") for line in script.splitlines() if "#SBATCH" in line]


def test_an_empty_profile_leaves_all_to_the_site(tmp_path):
    script = JobOrder(SweepFolder(tmp_path), read_profile({}), 1).script()
    assert directives(script) == ["-n 1", "--cpus-per-task=1", "--no-requeue"]


@pytest.mark.slow
def test_a_dry_run_shows_the_example_profile_with_every_line_in_use(tmp_path, monkeypatch):
    text = re.sub(r"(?m)^# (?=\w+ = |    \"|\])", "", EXAMPLE.read_text())
    profile = write(tmp_path / "profile.toml", text.replace("ranks = 1", "ranks = 3"))
    monkeypatch.setenv("PATH", str(tmp_path))  # it needs neither Slurm nor OpenFOAM
    file, out = write(tmp_path / "s.toml", COUPLED), tmp_path / "out"
    done = canopyfsi("sweep", file, "--out", out, "--slurm", profile, "--dry-run")
    assert done.returncode == 0, done.stderr
    assert directives(done.stdout) == [
        *("-p compute", "-A project-12", "-n 1", "--cpus-per-task=3", "--mem=2048M"),
        *("-t 04:00:00", "--no-requeue", "--qos=long", "--constraint=avx2"),
    ]
    for words in ("pending   speed=25_", "2 Slurm jobs", "1 mesh", "on one core", "\nmodule load"):
        assert words in done.stdout
    assert not out.exists()


def test_a_folders_name_reaches_the_worker_as_one_word(tmp_path, monkeypatch):
    echo = write(tmp_path / "my python", '#!/bin/sh\nprintf "%s\\0" "$@"')
    echo.chmod(0o755)
    monkeypatch.setattr("sys.executable", str(echo))
    made = shlex.quote(str(tmp_path / "made"))
    folder = SweepFolder(tmp_path / f'a\' "b" $(touch {made}) `touch {made}`\n#SBATCH --qos=x')
    script = JobOrder(folder, read_profile({}), 1).script()
    words = subprocess.run(["bash", "-c", script], capture_output=True, text=True).stdout.split(
        "\0"
    )
    assert words[-3:] == [str(folder.credentials), "1", ""]
    assert not (tmp_path / "made").exists()


@pytest.mark.parametrize(
    ("walltime", "seconds"),
    [(30, 1800), ("30:15", 1815), ("01:02:03", 3723), ("2-3", 183_600), ("1-00:30", 88_200)],
)
def test_wall_times_are_read_as_slurm_reads_them(walltime, seconds):
    assert read_profile({"walltime": walltime}).seconds == seconds


@pytest.mark.parametrize("memory", ["1.5 GB", "1.5G", "1536M", "1.5 gib"])
def test_memory(memory):
    assert read_profile({"memory": memory}).memory == "1536M"


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("partition", "a\ntouch made", "not a plain name"),
        ("partition", "a --wrap=true", "not a plain name"),
        ("account", "$(touch made)", "not a plain name"),
        ("interface", "lo; touch made", "not a plain name"),
        ("walltime", "1:00\ntouch made", "not a time"),
        ("walltime", "2 hours", "not a time"),
        ("memory", 4, "with a unit"),
        ("memory", "4G\ntouch made", "with a unit"),
        ("extra_directives", ["--qos=a\ntouch made"], "not one line"),
        ("extra_directives", ["touch made"], "not one line"),
        ("extra_directives", ['--qos=a "--wrap=touch made"'], "cannot be used"),
        ("extra_directives", ["--array=1-9"], "cannot be used"),
        ("extra_directives", ["--comment=it's"], "left open"),
        ("prologue", [1], "text in quotes"),
        ("jobs", 0, "at least 1"),
        ("wall_time", "1:00", "Did you mean walltime?"),
    ],
)
def test_a_bad_profile_is_refused_with_its_cause(key, value, words):
    with pytest.raises(harness.CaseError, match=f"(?s){key}: .*{re.escape(words)}"):
        read_profile({key: value})


def test_what_this_machine_lacks_is_said_before_anything_is_written(tmp_path, monkeypatch):
    out = tmp_path / "out"
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(harness.CaseError, match=r"interface: .*'lo'"):
        harness.sweep(loads(1), out, slurm={"interface": "nothing0"}, report=False)
    with pytest.raises(harness.SweepError, match="sbatch was not found"):
        harness.sweep(loads(1), out, slurm={"interface": "lo"}, report=False)
    with pytest.raises(harness.FolderError, match="backslash"):
        harness.sweep(loads(1), tmp_path / "a\\b", slurm={"interface": "lo"}, report=False)
    with pytest.raises(harness.FlowError, match="OpenFOAM was not found"):
        harness.sweep({"case": "mono-fixed"}, out, report=False)
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_a_job_too_short_or_too_small_for_its_members_is_warned_of(tmp_path):
    file = write(tmp_path / "s.toml", 'case = "mono-fixed"\nset.flow.resolution = "fine"')
    profile = write(tmp_path / "p.toml", 'walltime = "02:00"\nmemory = "400 MB"')
    done = canopyfsi("sweep", file, "--out", tmp_path / "out", "--slurm", profile, "--dry-run")
    assert "Warning: The walltime is 2 min" in done.stdout
    assert "more than the profile's memory" in done.stdout
