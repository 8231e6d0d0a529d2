"""A Dask cluster of Slurm jobs, which are replaced as they end and given back when idle."""

import contextlib
import json
import logging
import os
import socket
import time
import uuid
from collections import Counter
from collections.abc import Iterator
from datetime import datetime

import dask
from distributed import Client, Security
from distributed.utils import get_ip_interface

from cases.errors import CaseError
from harness.errors import SweepError
from harness.sweeps.clusters.jobqueue import SLURMCluster
from harness.sweeps.clusters.jobs import Job, JobOrder, cancel, queued
from harness.sweeps.clusters.local import LOOPBACK, SETTINGS, Cluster
from harness.sweeps.folder import SweepFolder
from harness.sweeps.wording import plural

_FAULTS = ("FAILED", "COMPLETED", "TIMEOUT", "OUT_OF_MEMORY", "BOOT_FAIL", "FORGOTTEN")
_MISHAPS = ("CANCELLED", "PREEMPTED", "NODE_FAIL", "DEADLINE")  # no fault of the profile's
_MOST_FAULTS = 3
_LONGEST_REFUSED = 1800.0  # s with no job at all, once sbatch has been seen to work
_SUBMITTED_AT_ONCE = 10
_POLL_SECONDS = (1.0, 60.0)  # squeue is asked less and less often while nothing changes
_LONGEST_PAUSE = 300.0
_LOG_LINES = 15


class _JobCluster(SLURMCluster):  # type: ignore[misc]
    job_cls = Job

    def _get_worker_security(self, security: Security) -> None:
        """The workers read their credentials from the sweep's folder."""

    def _new_worker_name(self, worker_number: int) -> str:
        """Dask would give a job the name of the one that it replaces."""
        return f"worker-{uuid.uuid4().hex[:8]}"

    async def survey(self) -> tuple[dict[str, Job], dict[str, bool]]:
        """The jobs, and whether each worker that is connected is idle, both by name."""
        connected = self.scheduler.workers.values()
        return dict(self.workers), {state.name: not state.processing for state in connected}

    async def resize(self, ended: list[str], more: int) -> None:
        await self.scale_down(ended)
        self.scale(len(self.worker_spec) + more)
        await self


class _Slurm(Cluster):
    def __init__(self, client: Client, jobs: _JobCluster, order: JobOrder) -> None:
        super().__init__(client)
        self._jobs, self._folder, self._limit = jobs, order.folder, order.profile.jobs
        self._poll_due, self._poll_interval = 0.0, _POLL_SECONDS[0]
        self._submit_due, self._refusals, self._faults = 0.0, 0, 0
        self._last_had_a_job: float | None = None

    def tend(self, left: int) -> dict[str, int]:
        jobs, idle = self._jobs.sync(self._jobs.survey)
        for job in (jobs[name] for name in idle.keys() & jobs.keys()):
            if not job.connected:
                job.connected, self._faults = True, 0
                self._record(job, "its worker has connected")
        waiting = {name: job for name, job in jobs.items() if not job.connected}
        ended = [name for name, job in jobs.items() if job.connected and name not in idle]
        for name in ended:
            self._record(jobs[name], "its worker has gone")
        ended += self._never_to_connect(waiting, working=bool(idle))

        live, wanted = jobs.keys() - ended, min(self._limit, left)
        spare = [name for name in (*waiting, *filter(idle.get, idle)) if name in live]
        for name in spare[: max(len(live) - wanted, 0)]:
            self._record(jobs[name], "no longer needed")
            ended.append(name)
        if addresses := [jobs[name].address for name in ended if jobs[name].address]:
            with contextlib.suppress(SweepError):  # all are cancelled again at the end
                cancel(self._folder, *addresses)
        if live:
            self._last_had_a_job = time.monotonic()
        more = max(wanted - len(live), 0) if time.monotonic() >= self._submit_due else 0
        if ended or more:
            self._submit(ended, min(more, 1 if self._refusals else _SUBMITTED_AT_ONCE), set(jobs))
        return super().tend(left)

    def _submit(self, ended: list[str], more: int, known: set[str]) -> None:
        self._jobs.sync(self._jobs.resize, ended, more)
        jobs = self._jobs.sync(self._jobs.survey)[0]
        new = {name: job for name, job in jobs.items() if name not in known}
        for job in new.values():
            self._record(job, job.refusal or "submitted")
        if new:
            self._poll_interval = _POLL_SECONDS[0]
            self._poll_due = time.monotonic() + self._poll_interval
        refused = {name: job.refusal for name, job in new.items() if job.refusal}
        if not refused:
            self._refusals *= not new
            return
        self._jobs.sync(self._jobs.resize, list(refused), 0)
        refusal, seen = next(iter(refused.values())), self._last_had_a_job
        if len(refused) == len(jobs) and (not seen or time.monotonic() - seen > _LONGEST_REFUSED):
            raise SweepError(refusal)
        # A busy controller, or the site's limit on jobs: both pass.
        self._refusals += 1
        self._pause(self._refusals)
        self.queue = refusal

    def _never_to_connect(self, waiting: dict[str, Job], working: bool) -> list[str]:
        """Ask Slurm about the jobs that have no worker yet, and return those that have ended."""
        if not waiting and not self._refusals:
            self.queue = ""
        if not waiting or time.monotonic() < self._poll_due:
            return []
        self._poll_interval = min(1.5 * self._poll_interval, _POLL_SECONDS[1])
        self._poll_due = time.monotonic() + self._poll_interval
        try:
            listed = queued(self._folder)
        except SweepError as error:
            self.queue = str(error)
            return []
        states = {name: listed.get(job.address, ("FORGOTTEN", "")) for name, job in waiting.items()}
        ended = [name for name, (state, _) in states.items() if state in _FAULTS + _MISHAPS]
        coming = Counter(
            f"queued ({reason})" if state == "PENDING" else "starting"
            for state, reason in states.values()
            if state not in _FAULTS + _MISHAPS
        )
        self.queue = ", ".join(f"{plural(count, 'job')} {how}" for how, count in coming.items())
        for name in ended:
            self._record(waiting[name], f"ended before its worker connected ({states[name][0]})")
        if faulty := [waiting[name] for name in ended if states[name][0] in _FAULTS]:
            self._faults += len(faulty)
            if self._faults >= _MOST_FAULTS and not working:
                raise SweepError(self._post_mortem(faulty[-1]))
            self._pause(self._faults)
        return ended

    def _pause(self, setbacks: int) -> None:
        self._submit_due = time.monotonic() + min(2.0 ** min(setbacks - 1, 20), _LONGEST_PAUSE)

    def _post_mortem(self, job: Job) -> str:
        log = self._folder.logs / f"job-{job.job_id}.log"
        opening = f"{self._faults} jobs in a row ended before their worker connected."
        try:
            lines = log.read_text(errors="replace").splitlines()[-_LOG_LINES:]
        except OSError:
            return f"{opening} Job {job.job_id} wrote no log: can the nodes write to {log.parent}?"
        ending = "\n".join(f"  | {line}" for line in lines) or "  (it printed nothing)"
        return f"{opening} The end of the last one's log:\n{ending}\nThe whole log is {log}"

    def _record(self, job: Job, event: str) -> None:
        with (self._folder.logs / "jobs.log").open("a", encoding="utf-8") as log:
            log.write(f"{datetime.now():%Y-%m-%d %H:%M:%S} job {job.address or '-'}: {event}\n")


@contextlib.contextmanager
def slurm_cluster(order: JobOrder) -> Iterator[Cluster]:
    folder, host = order.folder, coordinator_address(order.profile.interface)
    security = Security.temporary()
    folder.logs.mkdir(exist_ok=True)
    (folder.logs / "job.sh").write_bytes(os.fsencode(order.script()))
    with dask.config.set(SETTINGS), contextlib.ExitStack() as stack:
        stack.callback(cancel_left_over, folder)
        _write_credentials(folder, security)
        try:
            jobs = _JobCluster(
                security=security,
                scheduler_options={
                    "host": host,
                    "dashboard": False,
                    "dashboard_address": f"{LOOPBACK}:0",
                },
                silence_logs=logging.CRITICAL,
                **order.options,
            )
        except RuntimeError as error:
            raise SweepError(f"Dask could not listen on {host}: {error}") from error
        stack.enter_context(jobs)
        yield _Slurm(stack.enter_context(Client(jobs, set_as_default=False)), jobs, order)


def cancel_left_over(folder: SweepFolder) -> None:
    """Cancel the folder's jobs, if its credentials show that there may be any."""
    if folder.credentials.exists():
        # One that cannot be cancelled finds no coordinator, and ends by itself.
        with contextlib.suppress(SweepError):
            cancel(folder)
        folder.clusters.unlink(missing_ok=True)
        folder.credentials.unlink(missing_ok=True)


def coordinator_address(interface: str | None) -> str:
    """On the interface, or else that of this machine's name: never every address at once."""
    try:
        return str(get_ip_interface(interface) if interface else _own_address())
    except (OSError, ValueError) as error:
        raise CaseError(f"interface: {error}. Name the compute nodes' network") from None


def _own_address() -> str:
    return socket.gethostbyname(socket.gethostname())


def _write_credentials(folder: SweepFolder, security: Security) -> None:
    names = ("tls_ca_file", "tls_worker_cert", "tls_worker_key")
    descriptor = os.open(folder.credentials, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    with os.fdopen(descriptor, "w") as file:
        json.dump({name: getattr(security, name) for name in names}, file)
