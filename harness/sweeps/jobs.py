"""One Slurm job: its script, and the commands that submit, watch and cancel it."""

import asyncio
import os
import shlex
import subprocess
import sys
from dataclasses import dataclass
from typing import Any

from distributed import Status

from cases.sweeps.ids import digest
from harness.folder import FolderError
from harness.sweeps.errors import SweepError
from harness.sweeps.folder import SweepFolder
from harness.sweeps.jobqueue import SLURMJob
from harness.sweeps.profile import Profile

_TIMEOUT_SECONDS = 120
# Of Slurm's variables, these say where the cluster is. The rest describe a job that we may be in.
_OF_THE_SITE = ("SLURM_CONF", "SLURM_CLUSTERS", "SLURM_JWT")


@dataclass(frozen=True)
class JobOrder:
    """What every job of a sweep is. `ranks` is 0 if no member needs OpenFOAM."""

    folder: SweepFolder
    profile: Profile
    ranks: int

    def __post_init__(self) -> None:
        if "\\" in str(self.folder.path.absolute()):
            raise FolderError(
                f"Slurm cannot write its logs in {self.folder.path.absolute()}, since it takes a "
                "backslash for an escape. Choose another folder with --out."
            )

    @property
    def sbatch(self) -> list[str]:
        """These win over any directive, and need no quoting as a path in the script would."""
        log = str(self.folder.logs.absolute()).replace("%", "%%") + "/job-%j.log"
        name = job_name(self.folder)
        return ["sbatch", "--parsable", f"--job-name={name}", f"--output={log}", f"--error={log}"]

    @property
    def options(self) -> dict[str, Any]:
        """For dask-jobqueue, less the lines that it would fill with its own defaults."""
        profile = self.profile
        unset = {"--mem": profile.memory is None, "-t": profile.walltime is None, "-J": True}
        return {
            "order": self,
            "cores": 1,  # a worker's threads: one member at a time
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
        return Job("tls://COORDINATOR", name="WORKER", **self.options).job_script()


class Job(SLURMJob):  # type: ignore[misc]
    """dask-jobqueue's, with every word of its command quoted. `refusal` is sbatch's, if any."""

    def __init__(self, *arguments: Any, order: JobOrder, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._order, self.refusal, self.connected = order, "", False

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
            self.job_id = self._job_id_from_submit_output(answer.strip().rpartition("\n")[2])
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
    """The state of each of the sweep's jobs that Slurm remembers, and the reason for it."""
    listing = call(["squeue", "--noheader", "--states=all", "--format=%i|%T|%r", *_ours(folder)])
    rows = [line.split("|", 2) for line in listing.splitlines() if line.count("|") >= 2]
    return {job.strip(): (state, reason) for job, state, reason in rows}


def cancel(folder: SweepFolder, *jobs: str) -> None:
    """These jobs of the sweep's, or else all of them."""
    call(["scancel", "--quiet", *(jobs or _ours(folder))])


def call(command: list[str], text: str = "") -> str:
    environment = {
        name: value
        for name, value in os.environ.items()
        if name.startswith(_OF_THE_SITE) or not name.startswith(("SLURM_", "SQUEUE_", "SCANCEL_"))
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


def _ours(folder: SweepFolder) -> list[str]:
    return [f"--user={os.getuid()}", f"--name={job_name(folder)}"]
