"""What a site's Slurm may have: several clusters, hidden partitions and default variables."""

import asyncio
import os
import shutil
import subprocess
from pathlib import Path

import pytest

import harness
from harness.sweeps.clusters.jobs import Job, JobOrder, cancel, job_name, queued
from harness.sweeps.clusters.profile import read_profile
from harness.sweeps.clusters.slurm import cancel_left_over
from harness.sweeps.folder import SweepFolder
from tests.sweeps import loads_file

pytestmark = pytest.mark.slow

HELD = ("PENDING", "JobHeldUser")
# The real program, sent to a second real Slurm. That saves the database that --clusters needs.
ROUTED = """
for word; do
    shift
    [ "$word" = --clusters=far ] && is_far=yes || set -- "$@" "$word"
done
[ "$is_far" ] || exec {real} "$@"
export SLURM_CONF={conf}
[ {name} = sbatch ] || exec {real} "$@"
grep -v '^#SBATCH --clusters' | {real} "$@" | sed 's/$/;far/'
"""


@pytest.fixture
def folder(tmp_path):
    return SweepFolder(tmp_path)


@pytest.fixture
def far(slurm, another_machine, shadow):
    """A cluster of that name, whose next job has the same number as the default cluster's."""
    for name in ("sbatch", "squeue", "scancel"):
        shadow(name, ROUTED.format(name=name, real=shutil.which(name), conf=another_machine.conf))
    numbers = {"near": 0, "far": -1}
    while numbers["near"] != numbers["far"]:
        behind = min(numbers, key=numbers.get)
        there = ["--clusters=far"] * (behind == "far")
        words = "sbatch", "--parsable", "--hold", *there, "--wrap=true"
        numbers[behind] = int(subprocess.check_output(words, input=b"").split(b";")[0])
        slurm.ask("scancel", *there, str(numbers[behind]))


def submit(folder, *directives, **keys):
    profile = read_profile({"extra_directives": ["--hold", *directives], **keys})
    job = Job("tls://127.0.0.1:1", name="worker", **JobOrder(folder, profile, 0).options)
    asyncio.run(job.start())
    assert not job.refusal
    return job


def test_a_job_on_another_cluster_is_watched_and_cancelled_there(slurm, far, folder):
    words = "sbatch", "--parsable", "--hold", f"--job-name={job_name(folder)}", "--wrap=true"
    (namesake,), job = slurm.ask(*words), submit(folder, "--clusters=far")
    assert queued(folder) == {f"{namesake};far": HELD}
    cancel(folder, job.address)
    assert queued(folder)[job.address][0] == "CANCELLED"
    assert slurm.ask("squeue", "-h", f"--jobs={namesake}", "--format=%T") == ["PENDING"]
    slurm.ask("scancel", namesake)


def test_the_next_coordinator_cancels_what_was_left_on_any_cluster(slurm, far, folder):
    folder.credentials.touch()
    submit(folder), submit(folder, "--clusters=far")
    assert list(queued(folder).values()) == [HELD, HELD]
    cancel_left_over(SweepFolder(folder.path))
    assert not slurm.ask("squeue", "-h") + slurm.ask("squeue", "-h", "--clusters=far")


def test_a_sweep_on_another_cluster_loses_no_job(slurm, far, tmp_path):
    profile = {"interface": "lo", "extra_directives": "--clusters=far", "prologue": "sleep 2"}
    result = harness.sweep(loads_file(tmp_path, 1), tmp_path / "out", slurm=profile, report=False)
    assert result.counts == {"converged": 1}
    events = (tmp_path / "out/logs/jobs.log").read_text().splitlines()
    # A sweep this short may end before the connection is noted.
    assert [line.split(";")[1] for line in events if "has connected" not in line] == [
        "far: submitted"
    ]


def test_a_number_that_is_not_the_sweeps_is_never_cancelled(slurm, folder):
    (other,), job = slurm.ask("sbatch", "--parsable", "--hold", "--wrap=true"), submit(folder)
    cancel(folder, other, job.address)
    assert slurm.ask("squeue", "-h", "--format=%i") == [other]
    slurm.ask("scancel", other)


def test_a_job_in_a_hidden_partition_is_seen(slurm, folder, shadow):
    if os.geteuid():
        pytest.skip("Slurm hides nothing from its own user, and only root can ask as another")
    slurm.ask("scontrol", "create", "PartitionName=secret", "Nodes=ALL", "Hidden=YES")
    Path(os.environ["SLURM_CONF"]).parent.chmod(0o711)
    shadow("squeue", f'exec {shutil.which("setpriv")} --reuid=nobody {shutil.which("squeue")} "$@"')
    job = submit(folder, partition="secret")
    assert not slurm.ask("squeue", "-h")
    assert queued(folder)[job.address][0] == "PENDING"
    cancel(folder)
    assert queued(folder)[job.address][0] == "CANCELLED"


def test_the_profile_wins_over_the_shells_variables_which_fill_in_the_rest(
    slurm, folder, monkeypatch
):
    unwanted = {"SBATCH_PARTITION": "nowhere", "SBATCH_TIMELIMIT": "5", "SBATCH_REQUEUE": "1"}
    unwanted |= {"SBATCH_MEM_PER_CPU": "7", "SBATCH_JOB_NAME": "shell"}
    unwanted |= {"SBATCH_ARRAY_INX": "1-3", "SBATCH_WAIT": "1"}
    unwanted |= {"SQUEUE_PARTITION": "nowhere", "SCANCEL_STATE": "RUNNING"}
    with monkeypatch.context() as shell:
        for name, value in (unwanted | {"SBATCH_ACCOUNT": "site"}).items():
            shell.setenv(name, value)
        asked = {"partition": "local", "walltime": "01:00:00", "memory": "100 MB"}
        job = submit(folder, '--comment="two words" # no option', **asked)
        assert queued(folder) == {job.address: HELD}
        cancel(folder)
    shown = slurm.ask("scontrol", "show", "job", job.job_id)
    expected = {"Partition=local", "TimeLimit=01:00:00", "MinMemoryNode=100M", "Requeue=0"}
    expected |= {"Comment=two", "words", "Account=site", "JobState=CANCELLED"}
    assert expected <= set(shown)
