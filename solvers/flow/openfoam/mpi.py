"""Starting a program's ranks under Open MPI or MPICH, and reading how they ended.

The `mpirun` on the PATH must belong to the MPI with which OpenFOAM was built. A floating-point trap
in any rank is reported as divergence.

Ranks may outnumber the cores, and no rank is bound to a core, because the runs of a sweep share a
node. To change that under Open MPI, set the variables of `_ALWAYS` yourself.

Open MPI's `mpirun` listens on every address of the machine, whatever its settings are. So it is
started in a network namespace of its own, which has only loopback, and the ranks talk through
shared memory. This does not need root, and it also works inside a Slurm job on one node.

In the following cases `mpirun` has the machine's own network, and other machines can reach its
ports:

- The machine forbids user or network namespaces, as many containers and some clusters do.
  `canopyfsi doctor` reports this if you run it on that machine.
- The Slurm job has several nodes, or `mpirun` is started from the shell of `salloc`.
  `canopyfsi doctor` reports this too.
- The ranks must start on other machines, as a host file may ask. `canopyfsi doctor` reports this
  only if two ranks already need another machine.
- The solver cannot start its MPI library without the network, and is started again with the
  network. `canopyfsi doctor` does not detect this.

conda-forge's v2412 looks for its MPI library in the wrong folder, and says that "the dummy Pstream
library cannot be used in parallel mode". This link fixes it:
`ln -s mpich-3.3 "$CONDA_PREFIX/lib/sys-mpich"`.
"""

import os
import re
import shutil
import signal
import subprocess
import sys
from functools import cache
from pathlib import Path

_LOOPBACK = Path(__file__).with_name("loopback.py")
_TRIAL_SECONDS = 60
# As variables, not flags, so that another MPI ignores them. The user's own values win.
_ALWAYS = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    # A sweep's job is one Slurm task with several CPUs. Open MPI 5 reads only the PRTE names.
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "PRTE_MCA_hwloc_default_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",  # ranks that spin on shared cores run ten times slower
    "MPI_BUFFER_SIZE": "20000000",  # openfoam.org needs it, and only its bashrc sets it
}
# Ranks that are cut off from the cluster's network talk through shared memory, whatever is set.
_ON_ONE_NODE = {
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "UCX_TLS": "self,sm",
    "HYDRA_IFACE": "lo",
}
_MPICH_SIGNAL = re.compile(rb"TERMINATED WITH THE EXIT STRING: .*\(signal (\d+)\)")
_TRAPPED = b"Foam::sigFpe::sigHandler"  # in the stack that OpenFOAM prints


def launchers(ranks: int) -> list[tuple[str, ...]]:
    """The words that go before a program to start its ranks. The second is for if MPI fails to."""
    confined, plain = confined_launcher(ranks), _launcher(ranks, {})
    return [confined, plain] if confined else [plain]


def confined_launcher(ranks: int) -> tuple[str, ...] | None:
    """One that opens no port beyond loopback, if the ranks can start that way.

    Open MPI's mpirun listens on all addresses, whatever is set. So it gets a network of its own.
    """
    variables = _ON_ONE_NODE
    if nodes := os.environ.get("SLURM_JOB_NUM_NODES"):
        # The shell of `salloc` is not on the job's node, and has no node name.
        if nodes != "1" or "SLURMD_NODENAME" not in os.environ:
            return None
        variables = variables | {"HYDRA_LAUNCHER": "fork"}  # srun needs the network
    words = (sys.executable, "-I", "-S", str(_LOOPBACK), *_launcher(ranks, variables))
    return words if _starts(words, shutil.which("mpirun")) else None


def signal_of_ranks(log: bytes) -> int | None:
    """The signal that ended a rank, where the log tells. Each MPI has its own exit code for one.

    MPICH kills the other ranks, and merges all their signals bit by bit. So a floating-point trap
    can read as SIGKILL, and only OpenFOAM's stack tells it from a lack of memory.
    """
    if _TRAPPED in log:
        return signal.SIGFPE
    reported = _MPICH_SIGNAL.search(log)
    return int(reported[1]) if reported else None


def _launcher(ranks: int, variables: dict[str, str]) -> tuple[str, ...]:
    always = {name: os.environ.get(name, value) for name, value in _ALWAYS.items()}
    settings = (f"{name}={value}" for name, value in (always | variables).items())
    # Called by its path, Open MPI would put the distribution's libraries before the loaded ones.
    return "env", *settings, "mpirun", "-np", str(ranks)


@cache
def _starts(words: tuple[str, ...], mpirun: str | None) -> bool:
    """By one trial for each mpirun. It fails without namespaces, or if other hosts are named."""
    null = subprocess.DEVNULL
    try:
        trial = subprocess.run(
            [*words, "true"], stdin=null, stdout=null, stderr=null, cwd="/", timeout=_TRIAL_SECONDS
        )
    except (OSError, subprocess.TimeoutExpired):
        return False
    return trial.returncode == 0
