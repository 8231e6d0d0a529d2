"""One Slurm job: its script, and the commands that submit, watch and cancel it."""

import asyncio
import contextlib
import os
import shlex
import subprocess
import sys
from dataclasses import dataclass
from typing import Any

from distributed import Status

from cases.sweeps.ids import digest
from harness.errors import FolderError, SweepError
from harness.sweeps.clusters.jobqueue import SLURMJob
from harness.sweeps.clusters.profile import Profile, words_of
from harness.sweeps.folder import SweepFolder

_TIMEOUT_SECONDS = 120
# Of Slurm's variables, these say where the cluster is. The rest describe a job that we may be in.
_OF_THE_SITE = ("SLURM_CONF", "SLURM_CLUSTERS", "SLURM_JWT")
# The other SBATCH_ variables are the site's defaults. Each job must start one worker, unawaited.
_UNFIT = ("SBATCH_ARRAY_INX", "SBATCH_WAIT")


@dataclass(frozen=True)
class JobOrder:
    """What every job of a sweep is. `ranks` is 0 if no run needs OpenFOAM."""

    folder: SweepFolder
    profile: Profile
    ranks: int

    def __post_init__(self) -> None:
        if "\\" in str(self.folder.path.absolute()):
            raise FolderError(
                f"Slurm cannot write its logs in {self.folder.path.absolute()}, since it reads a "
                "backslash as an escape. Choose another folder with --out."
            )

    @property
    def sbatch(self) -> list[str]:
        """The directives are repeated, since SBATCH_ variables win over a script but not a flag.

        Our own flags come last to win over those, and need no quoting as in a script they would.
        """
        header = self._sample.job_header.splitlines()
        asked = [word for line in header for word in words_of(line.removeprefix("#SBATCH"))]
        log = str(self.folder.logs.absolute()).replace("%", "%%") + "/job-%j.log"
        own = f"--job-name={job_name(self.folder)}", f"--output={log}", f"--error={log}"
        return ["sbatch", *asked, "--parsable", *own]

    @property
    def options(self) -> dict[str, Any]:
        """For dask-jobqueue, less the lines that it would fill with its own defaults."""
        profile = self.profile
        unset = {"--mem": profile.memory is None, "-t": profile.walltime is None, "-J": True}
        return {
            "order": self,
            "cores": 1,  # a worker's threads: one run at a time
            "processes": 1,
            "job_cpu": max(self.ranks, profile.ranks or 1),
            "memory": "1 GB",
            "job_mem": profile.memory,
            "queue": profile.partition,
            "account": profile.account,
            "walltime": profile.walltime,
            "job_directives_skip": [f"#SBATCH {flag}" for flag, skip in unset.items() if skip],
            "job_extra_directives": ["--no-requeue", *profile.extra_directives],
        }

    def script(self) -> str:
        return self._sample.job_script()

    @property
    def _sample(self) -> "Job":
        return Job("tls://COORDINATOR", name="WORKER", **self.options)


class Job(SLURMJob):  # type: ignore[misc]
    """dask-jobqueue's, with every word of its command quoted. `refusal` is sbatch's, if any.

    Its `address` is its number, or `number;cluster` if sbatch named a cluster.
    """

    def __init__(self, *arguments: Any, order: JobOrder, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._order, self.refusal, self.connected = order, "", False
        self.address = ""

    def job_script(self) -> str:
        order = self._order
        worker = [sys.executable, "-m", "harness.sweeps.worker", self.scheduler, self.name]
        lines = [
            "#!/usr/bin/env bash",
            self.job_header,
            "",
            *order.profile.prologue,
            "export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1",
            "cd /",  # or Python would look for canopyfsi's packages among the user's files
            "exec "
            + shlex.join([*worker, str(order.folder.credentials.absolute())])
            + f" {order.ranks}",
        ]
        return "\n".join(lines) + "\n"

    async def start(self) -> None:
        try:
            answer = await asyncio.to_thread(call, self._order.sbatch, self.job_script())
            last_line = answer.strip().rpartition("\n")[2]
            self.job_id = self._job_id_from_submit_output(last_line)
            cluster = last_line.partition(";")[2]
            self.address = _address(self.job_id, cluster)
            _note_cluster(self._order.folder, cluster)
        except (SweepError, ValueError) as error:
            self.refusal = str(error)
        self.status = Status.running

    async def close(self) -> None:
        """Jobs are cancelled together, by whoever looks after them."""
        self.status = Status.closed


def job_name(folder: SweepFolder) -> str:
    """The same for every coordinator of this folder, so that each can find the last one's jobs."""
    return f"canopyfsi-{digest(str(folder.path.resolve()), 10)}"


def queued(folder: SweepFolder) -> dict[str, tuple[str, str]]:
    """By address, the state of each of the sweep's jobs that Slurm remembers, and its reason."""
    # Without --all, the jobs of a hidden partition are left out.
    squeue = ["squeue", "--all", "--noheader", "--states=all", "--format=%i|%T|%r"]
    states: dict[str, tuple[str, str]] = {}
    for cluster in _clusters(folder):
        listing = call([*squeue, *_ours(folder, cluster)])
        rows = [line.split("|", 2) for line in listing.splitlines() if line.count("|") >= 2]
        states |= {_address(job.strip(), cluster): (state, reason) for job, state, reason in rows}
    return states


def cancel(folder: SweepFolder, *jobs: str) -> None:
    """The sweep's jobs at these addresses, or else all of them."""
    numbers: dict[str, list[str]] = {} if jobs else {cluster: [] for cluster in _clusters(folder)}
    for number, _, cluster in (job.partition(";") for job in jobs):
        numbers.setdefault(cluster, []).append(number)
    with contextlib.ExitStack() as calls:  # so that a cluster that is down stops no other's
        for cluster, own in numbers.items():
            calls.callback(call, ["scancel", "--quiet", *_ours(folder, cluster), *own])


def call(command: list[str], text: str = "") -> str:
    environment = {
        name: value
        for name, value in os.environ.items()
        if name.startswith(_OF_THE_SITE) or not name.startswith(("SLURM_", "SQUEUE_", "SCANCEL_"))
        if name not in _UNFIT
    }
    try:
        done = subprocess.run(
            command,
            input=os.fsencode(text),
            capture_output=True,
            env=environment,
            timeout=_TIMEOUT_SECONDS,
            start_new_session=True,  # so that Ctrl-C leaves no job half submitted
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise SweepError(f"{command[0]} gave no answer: {error}") from None
    if done.returncode:
        said = (done.stderr or done.stdout).decode(errors="replace").strip()
        raise SweepError(f"{command[0]} failed with exit code {done.returncode}: {said}")
    return done.stdout.decode(errors="replace")


def _ours(folder: SweepFolder, cluster: str) -> list[str]:
    there = [f"--clusters={cluster}"] if cluster else []
    return [f"--user={os.getuid()}", f"--name={job_name(folder)}", *there]


def _address(number: str, cluster: str) -> str:
    return f"{number};{cluster}" if cluster else number


def _clusters(folder: SweepFolder) -> list[str]:
    """Those that the folder's jobs went to. The default one has no name."""
    try:
        return sorted(set(folder.clusters.read_text().splitlines())) or [""]
    except FileNotFoundError:
        return [""]


def _note_cluster(folder: SweepFolder, cluster: str) -> None:
    """On disk, for the next coordinator to find the jobs if this one is killed."""
    with folder.clusters.open("a") as notes:
        notes.write(f"{cluster}\n")
