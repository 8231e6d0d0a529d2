"""Run by each local worker as it starts."""

import signal
from importlib import import_module


def dask_setup(worker: object) -> None:
    # Ctrl-C reaches the whole process group, and stopping in order is the coordinator's job.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    import_module("harness.sweeps.tasks")
