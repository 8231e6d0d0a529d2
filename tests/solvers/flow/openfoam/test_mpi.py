"""Ranks under the real mpirun: their ports, their cores and how they end."""

import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from solvers.flow.errors import Diverged, ProgramFailed
from solvers.flow.openfoam.installation import find_openfoam
from solvers.flow.openfoam.runner import Runner
from tests.command import command

pytestmark = pytest.mark.slow

NETWORK = Path("/proc/self/ns/net")
APART = ["unshare", "--map-root-user", "--net"]
WITH_A_CARD = """
PATH=$PATH:/usr/sbin:/sbin
ip link set lo up
ip link add name card type veth peer name switch
ip address add 198.51.100.1/24 dev card
ip link set card up
ip link set switch up
exec "$@"
"""
AS_A_USER = ["unshare", "--map-user=1000", "--map-group=1000"]
NO_NAMESPACES = ["sh", "-ec", 'echo 0 >/proc/sys/user/max_net_namespaces; exec "$@"', "-"]
TWO_RANKS = """
import pathlib, sys
from harness.doctor import examine
from solvers.flow.installation import find_openfoam
from solvers.flow.runner import Runner
print(examine()[1].detail, flush=True)
runner = Runner(find_openfoam(), pathlib.Path(sys.argv[1]))
runner.run("rank", ranks=2, on_line=lambda line: print(line, flush=True))
"""
MPICH_SAYS = "echo 'YOUR APPLICATION TERMINATED WITH THE EXIT STRING: {} (signal {})'"
ALWAYS_SAID = "echo nProcs : 2; echo 'trapFpe: Floating point exception trapping enabled'"
STACK = "echo '[1] #1  Foam::sigFpe::sigHandler(int) in libOpenFOAM.so'"


@pytest.fixture
def networked():
    """Start a program in a network of the test's own, which has an address beyond loopback."""
    if subprocess.run([*APART, "true"], capture_output=True).returncode:
        pytest.skip("no network namespace can be made here")
    started = []

    def start(*words):
        words = [*APART, "sh", "-ec", WITH_A_CARD, "-", *words]
        started.append(subprocess.Popen(words, stdout=subprocess.PIPE, text=True))
        return started[-1]

    yield start
    for process in started:
        programs = psutil.Process(process.pid).children(recursive=True)
        process.kill()
        process.communicate()
        psutil.wait_procs(programs, timeout=20)


def open_ports(pid):
    """What listens beyond loopback in this process's network, if that has any other interface."""
    network, found = Path(f"/proc/{pid}/net"), []
    if (network / "dev").read_text().count(":") == 1:
        return found
    for table, listening in {"tcp": "0A", "tcp6": "0A", "udp": "07", "udp6": "07"}.items():
        for row in (network / table).read_text().splitlines()[1:]:
            _, local, _, state, *_ = row.split()
            if state == listening and not local.startswith(f"{socket.htonl(0x7F000001):08X}:"):
                found.append(f"{table} {local}")
    return found


def ranks_under(process):
    programs = psutil.Process(process.pid).children(recursive=True)
    return [program for program in programs if "foam" in program.name().lower()]


def open_ports_under(process):
    family = [process, *psutil.Process(process.pid).children(recursive=True)]
    return {port for one in family for port in open_ports(one.pid)}


def test_a_flow_on_two_ranks_opens_no_port_beyond_loopback(networked, tmp_path):
    run = networked(*AS_A_USER, *command("run", "mono-fixed", "--out", tmp_path, flow__ranks=2))
    assert any("Step 1: flow iteration" in line for line in run.stdout)
    assert len(ranks_under(run)) == 2
    assert "card:" in Path(f"/proc/{run.pid}/net/dev").read_text()
    assert not open_ports_under(run)


@pytest.mark.parametrize(
    ("where", "is_confined"),
    [
        ([], True),
        (["env", "SLURM_JOB_NUM_NODES=1", "SLURMD_NODENAME=node"], True),
        (["env", "SLURM_JOB_NUM_NODES=2", "SLURMD_NODENAME=node"], False),
        (NO_NAMESPACES, False),
    ],
    ids=["root", "one node", "two nodes", "no namespaces"],
)
def test_mpirun_has_the_network_only_where_it_must_and_doctor_says_so(
    networked, shadow, tmp_path, where, is_confined
):
    shadow("rank", "echo started; sleep 600")
    run = networked(*where, sys.executable, "-c", TWO_RANKS, tmp_path)
    assert ("can start in a private network" in run.stdout.readline()) == is_confined
    assert [run.stdout.readline() for _ in range(2)] == ["started\n"] * 2
    assert bool(open_ports_under(run)) != is_confined


@pytest.mark.parametrize(
    ("script", "words"),
    [
        (f"{MPICH_SAYS.format('Floating point exception', 8)}; exit 8", "diverged"),
        (f"{STACK}; {MPICH_SAYS.format('Killed', 9)}; exit 9", "diverged"),
        (f"{MPICH_SAYS.format('Killed', 9)}; exit 9", "was killed"),
        (f"{MPICH_SAYS.format('Segmentation fault', 11)}; exit 11", "was ended by SIGSEGV"),
        ("exit 8", "failed with exit code 8"),
    ],
)
def test_under_mpich_a_trap_is_divergence_and_a_kill_is_not(shadow, tmp_path, script, words):
    shadow("mpirun", f"{ALWAYS_SAID}; {script}")
    with pytest.raises(ProgramFailed, match=f"^simpleFoam {words}") as failure:
        Runner(find_openfoam(), tmp_path).run("simpleFoam", ranks=2)
    assert isinstance(failure.value, Diverged) == (words == "diverged")


def test_a_real_trap_on_one_of_two_ranks_is_divergence(tmp_path):
    """Whichever MPI and OpenFOAM are loaded. With SIMPLE, nothing is begun again."""
    words = command("run", "mono-fixed", "--out", tmp_path, flow__ranks=2, flow__algorithm="simple")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(words, **pipes) as run:
        assert any("Step 1: flow iteration" in line for line in run.stdout)
        ranks_under(run)[-1].send_signal(signal.SIGFPE)
        assert "diverged (floating-point exception)" in run.stdout.read()


def test_an_mpi_that_cannot_start_without_the_network_is_given_it(shadow, tmp_path):
    has_network = f'[ "$(readlink {NETWORK})" = "{NETWORK.readlink()}" ]'
    shadow("mpirun", f'[ "$3" = true ] || {{ {has_network} && echo End; }}')
    assert "End" in Runner(find_openfoam(), tmp_path).run("simpleFoam", ranks=2).read_text()


def test_a_solver_that_fails_after_mpi_has_started_is_not_run_again(shadow, tmp_path):
    shadow("mpirun", f'[ "$3" = true ] || {{ echo >>{tmp_path}/starts; {ALWAYS_SAID}; exit 1; }}')
    with pytest.raises(ProgramFailed):
        Runner(find_openfoam(), tmp_path).run("simpleFoam", ranks=2)
    assert (tmp_path / "starts").read_text() == "\n"


@pytest.mark.parametrize("ranks", [2, os.cpu_count() + 1])
def test_ranks_may_outnumber_the_cores_and_none_is_bound_to_one(shadow, tmp_path, ranks):
    """Or the runs of a sweep would all be bound to a node's first cores."""
    shadow("rank", "grep Cpus_allowed_list /proc/self/status; echo End")
    log = Runner(find_openfoam(), tmp_path).run("rank", ranks=ranks).read_text()
    status = Path("/proc/self/status").read_text().splitlines()
    (allowed,) = (line for line in status if "Cpus_allowed_list" in line)
    assert log.splitlines().count(allowed) == ranks


def test_open_mpi_5_is_told_the_same_under_its_own_names(shadow, tmp_path, monkeypatch):
    """A value that the user has set is kept."""
    shadow("mpirun", "env; echo End")
    monkeypatch.setenv("OMPI_MCA_hwloc_base_binding_policy", "core")
    log = Runner(find_openfoam(), tmp_path).run("simpleFoam", ranks=2).read_text()
    assert set(log.splitlines()) >= {
        "PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe",
        "PRTE_MCA_hwloc_default_binding_policy=none",
        "OMPI_MCA_hwloc_base_binding_policy=core",
    }


def test_the_ranks_load_the_libraries_of_the_loaded_openfoam(shadow, tmp_path, monkeypatch):
    """Called by its path, Open MPI puts the distribution's /usr/lib before them."""
    shadow("rank", 'echo "$LD_LIBRARY_PATH"; echo End')
    monkeypatch.setenv("LD_LIBRARY_PATH", "/loaded/lib")
    log = Runner(find_openfoam(), tmp_path).run("rank", ranks=2).read_text()
    assert log.splitlines().count("/loaded/lib") == 2
