"""What the benchmarks share: timed processes, and figures set against their targets."""

import contextlib
import json
import operator
import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import psutil

RELEASE = "d31805f"  # the commit of the first release
ROOT = Path(__file__).parents[1]
_SAMPLE_SECONDS = 0.25
_RELATIONS = {"at most": operator.le, "at least": operator.ge, "under": operator.lt}
# Python's bytecode is cached, as it is in an installed wheel, and each line arrives when printed.
_AS_INSTALLED = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONUNBUFFERED": "1"}
_ONE_THREAD = _AS_INSTALLED | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


class Usage(NamedTuple):
    """Of a command and all that it starts. `lines` are what it printed, with the time of each."""

    wall: float
    cpu: float
    megabytes: float
    lines: list[tuple[float, str]]


def timed(
    *command: object,
    cores: int = 1,
    folder: Path | None = None,
    watch: bool = False,
    environment: dict[str, str] = _ONE_THREAD,
) -> Usage:
    """A new process, from its start to its end. A design that fails its checks has run too.

    To `watch` the memory takes a little time from the command.
    """
    allowed, sizes, has_ended = sorted(os.sched_getaffinity(0))[:cores], [0], threading.Event()
    began, before = time.perf_counter(), sum(os.times()[2:4])
    process = psutil.Popen(
        words := [str(word) for word in command],
        cwd=folder,
        env=environment,
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: os.sched_setaffinity(0, allowed),
    )

    def sample() -> None:
        while watch and not has_ended.wait(_SAMPLE_SECONDS):
            with contextlib.suppress(psutil.Error):  # PSS counts shared pages once
                family = process, *process.children(recursive=True)
                sizes.append(sum(one.memory_full_info().pss for one in family))

    threading.Thread(target=sample, daemon=True).start()
    lines = [(time.perf_counter() - began, line) for line in process.stdout]
    code = process.wait()
    has_ended.set()
    if code and not any(line.startswith("The design FAILS") for _, line in lines):
        sys.exit(f"{' '.join(words)} exited with {code}.")
    return Usage(
        time.perf_counter() - began, sum(os.times()[2:4]) - before, max(sizes) / 1e6, lines
    )


def canopyfsi(*arguments: object, cores: int = 2, tree: Path = ROOT, watch: bool = True) -> Usage:
    """The command of the source in `tree`, as a user starts it."""
    command = sys.executable, "-m", "harness", *arguments
    return timed(*command, cores=cores, folder=tree, watch=watch, environment=_AS_INSTALLED)


def in_scratch(*arguments: object, **options: Any) -> tuple[Usage, dict]:
    """As `canopyfsi`, with a new output folder. Also returns the summary."""
    with tempfile.TemporaryDirectory() as folder:
        usage = canopyfsi(*arguments, "--out", folder, **options)
        return usage, json.loads(Path(folder, "summary.json").read_text())


@contextlib.contextmanager
def released_tree() -> Iterator[Path]:
    """The first release's source, from this clone's history, with its bytecode cached."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        in_scratch("run", "mono-f2", tree=Path(folder))
        yield Path(folder)


def timed_script(*arguments: object, cores: int = 1, python: object = None) -> tuple[float, Any]:
    """The wall seconds of a script, and the one line of JSON that it prints among whatever else."""
    usage = timed(python or sys.executable, *arguments, cores=cores)
    (line,) = (line for _, line in usage.lines if line.startswith(("{", "[[", "[{")))
    return usage.wall, json.loads(line)


def in_a_folder(script: str, *arguments: object, cores: int = 1) -> tuple[float, Any]:
    """As `timed_script`, for "name.py [words]" from here, given a scratch folder after those."""
    name, *words = script.split()
    with tempfile.TemporaryDirectory() as folder:
        return timed_script(Path(__file__).with_name(name), *words, folder, *arguments, cores=cores)


@contextlib.contextmanager
def metered_cluster(workers: int) -> Iterator[tuple[Any, Callable[[], float]]]:
    """The client of a local cluster, and the CPU seconds of the programs that its workers ran."""
    from harness.sweeps.clusters.local import local_cluster

    with local_cluster(workers) as cluster:
        client = cluster.client
        yield client, lambda: sum(client.run(lambda: sum(os.times()[2:4])).values())


def show_seconds(name: str, runs: Sequence[float], remark: str = "") -> float:
    """Print the median and the range, and return the median."""
    median = statistics.median(runs)
    spread = f"({min(runs):.2f} to {max(runs):.2f})" if len(runs) > 1 else ""
    print(f"  {name:<44} {median:8.2f} s {spread} {remark}".rstrip(), flush=True)
    return median


def against(name: str, value: float, relation: str, target: float, form: str = ".2f") -> bool:
    """A missed speed is only reported, since it depends on the machine."""
    met = _RELATIONS[relation](value, target)
    verdict = "met" if met else "MISSED"
    print(f"  {name:<44} {value:8{form}}   {verdict}: {relation} {target:{form}}", flush=True)
    return met


def require(name: str, error: float, limit: float) -> None:
    """A wrong answer ends the benchmark, whatever its speed."""
    if not against(name, error, "at most", limit, ".3%"):
        sys.exit("The answer is not accurate enough, so its time does not count.")
