"""Where a sweep runs: on this machine, or on a cluster that the user has started."""

import contextlib
import logging
import os
import sys
import time
from collections.abc import Iterator
from importlib.machinery import ModuleSpec

import dask
from distributed import Client, LocalCluster

from harness.errors import SweepError

LOOPBACK = "127.0.0.1"
# For the clusters that are started here.
SETTINGS = {
    # Dask always opens an HTTP port, with no authentication. With these it serves nothing.
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    # A large factorisation can keep a sound worker silent for many minutes.
    "distributed.scheduler.worker-ttl": "2 hours",
    # Dask would give up for good on a worker that was restarting again 15 s after a death.
    "distributed.deploy.lost-worker-timeout": "1000 days",
    # With no dashboard, Dask's watch on itself only takes time from the solvers.
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.system-monitor.interval": "10s",
    "distributed.scheduler.active-memory-manager.start": False,
    # With it, a worker would return its arrays' memory to the system at every Newton step.
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None,
}
_LONGEST_WITHOUT_WORKERS = 120.0  # s


class Cluster:
    """A cluster that looks after its own workers. `queue` says why any are still to come."""

    queue = ""

    def __init__(self, client: Client) -> None:
        self.client = client

    def tend(self, left: int) -> dict[str, int]:
        """See to the workers for `left` runs, and return the threads of each by its address."""
        try:
            if self.client.status != "running":
                raise OSError(f"its client is {self.client.status}")
            return dict(self.client.nthreads())
        except OSError as error:
            raise SweepError(f"the Dask scheduler was lost: {error}") from None


class _Local(Cluster):
    def __init__(self, client: Client) -> None:
        super().__init__(client)
        self._seen = time.monotonic()

    def tend(self, left: int) -> dict[str, int]:
        if threads := super().tend(left):
            self._seen = time.monotonic()
        elif time.monotonic() - self._seen > _LONGEST_WITHOUT_WORKERS:
            raise SweepError("every worker has gone, and none could be started again")
        return threads


@contextlib.contextmanager
def local_cluster(workers: int) -> Iterator[Cluster]:
    """With TLS even on loopback, since whoever reaches a Dask port can run code as this user."""
    with dask.config.set(SETTINGS), _user_program_unchanged(), contextlib.ExitStack() as stack:
        try:
            cluster = LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host=LOOPBACK,
                security=True,
                dashboard_address=None,
                scheduler_kwargs={"dashboard_address": f"{LOOPBACK}:0"},
                memory_limit=0,  # Dask would pause or kill a worker for memory that it cannot spill
                preload=["harness.sweeps.preload"],
                silence_logs=logging.CRITICAL,
            )
        except RuntimeError as error:
            raise SweepError(f"Dask could not start: {error.__cause__ or error}") from error
        stack.enter_context(cluster)
        yield _Local(stack.enter_context(Client(cluster, set_as_default=False)))


@contextlib.contextmanager
def users_cluster(client: Client | str) -> Iterator[Cluster]:
    """A `Client` is left open."""
    if isinstance(client, Client):
        yield Cluster(client)
        return
    try:
        connected = Client(client, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise SweepError(f"no Dask scheduler answers at {client}: {error}") from None
    with connected:
        yield Cluster(connected)


@contextlib.contextmanager
def _user_program_unchanged() -> Iterator[None]:
    """Keep the starting of workers from touching the user's program."""
    main, environment = sys.modules["__main__"], dict(os.environ)
    # A new process would run the user's script again, sweep and all, but for this name.
    spec, main.__spec__ = getattr(main, "__spec__", None), ModuleSpec("__main__", None)
    try:
        yield
    finally:
        main.__spec__ = spec
        # Dask sets its workers' variables in this process, for them to inherit.
        inherited = dask.config.get("distributed.nanny.pre-spawn-environ")
        for name in ("PYTHONHASHSEED", "DASK_PARENT", "__DASK_PARENT_PID", *inherited):
            os.environ.pop(name, None)
            if name in environment:
                os.environ[name] = environment[name]
