"""Sweeps for the tests, and watching them from outside."""

import contextlib
import csv
import json
import subprocess
import time
from pathlib import Path

import psutil
import pytest

from cases.sweeps.reading import read_sweep
from harness.sweeps.folder import SweepFolder
from harness.sweeps.planning.plan import make_plan
from tests.command import command

ONE_MACHINE = Path(__file__).parents[1] / "slurm/one-machine.sh"

# Two members that share a mesh. The slower wind's is run first.
COUPLED = """
case = "mono-fixed"
set.coupling.criterion = "peak"  # two passes
[vary]
"wind.speed" = [25, 31.5]
"fabric.warp_prestress" = ["4 kN/m"]
"""
FIRST, SECOND = (f"speed={speed}_warp_prestress=4kN_m" for speed in (25, 31.5))
COMPARED = ("CL", "CL_rigid", "CD", "CM", "CNW", "CNL", "mu_d", "wind_force_z_kN")
COMPARED += ("max_displacement_m", "max_warp_kN_m", "max_fill_kN_m")


def loads(*pascals, **tables):
    """A sweep of given loads on a coarse roof, which needs no OpenFOAM."""
    varied = {"load.pressure": [f"{pressure} Pa" for pressure in pascals]}
    return {"case": "mono-fixed", "set": {"roof.element_size": 1.5}, "vary": varied} | tables


def loads_file(folder, *pascals):
    values = json.dumps([f"{pressure} Pa" for pressure in pascals])
    text = f'case = "mono-fixed"\nset.roof.element_size = 1.5\nvary.load.pressure = {values}\n'
    return write(folder / "loads.toml", text)


def plan_of(folder, case, varied):
    sweep = read_sweep({"case": case, "vary": varied})
    return make_plan(sweep, SweepFolder(folder), lambda line: None)


def write(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def rows_in(folder):
    with (folder / "sweep.csv").open(encoding="utf-8", newline="") as file:
        return {row["id"]: row for row in csv.DictReader(file)}


def attempts_in(run):
    return [json.loads(line) for line in (run / "attempts.log").read_text().splitlines()]


def assert_same_figures(row, expected):
    assert row["status"] == "converged"
    for name in COMPARED:
        assert float(row[name]) == pytest.approx(float(expected[name]), rel=0.01), name


def wait_for(condition, process=None, seconds=400):
    """The limit is no measure of speed: it only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert process is None or process.poll() is None, process.communicate()[0]
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return value


@contextlib.contextmanager
def started(*arguments):
    """`canopyfsi sweep` in the background, in a process group of its own as a shell starts it."""
    with subprocess.Popen(
        command("sweep", *arguments),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def finish(process, code=0):
    output = process.communicate(timeout=600)[0]
    assert process.returncode == code, output
    assert "Traceback" not in output, output
    return output


def is_alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def listening(*pids):
    """The addresses on which these processes take connections."""
    sockets = [one for pid in pids for one in psutil.Process(pid).net_connections("tcp")]
    return [one.laddr for one in sockets if one.status == psutil.CONN_LISTEN]
