"""dask-jobqueue, imported so that Ctrl-C stays ours.

On import it makes SIGINT exit with code 0, as if all were done. Off the main thread that fails.
"""

import signal

_install = signal.signal
signal.signal = lambda number, handler: None  # type: ignore[assignment]
try:
    from dask_jobqueue.slurm import SLURMCluster, SLURMJob
finally:
    signal.signal = _install

__all__ = ["SLURMCluster", "SLURMJob"]
