import contextlib
import fcntl
import os
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest

from solvers.flow.openfoam.installation import find_openfoam
from tests.command import canopyfsi
from tests.sweeps import (
    COUPLED,
    FIRST,
    ONE_MACHINE,
    SECOND,
    assert_same_figures,
    attempts_in,
    is_alive,
    rows_in,
    wait_for,
    write,
)

# The real solver. Its starts are listed, and the second in one folder is frozen part way, so
# that it can neither finish nor die of a broken pipe.
WATCHED = """
cd {notes}
run=$(basename "$(dirname "$(realpath "$2")")")
for other in $(grep -F " $run" starts | cut -d' ' -f1); do
    grep -qs '^State:.[^Z]' /proc/$other/status && echo "$run" >>clashes
done
echo "$$ $run" >>starts
if [ "$run" = {frozen} ] && [ "$(grep -cF " $run" starts)" -ge 2 ] && mkdir chosen 2>/dev/null; then
    before=$(ls "$2" | wc -l)
    (until [ "$(ls "$2" | wc -l)" -gt $before ]; do sleep 0.05; done; kill -STOP $$; touch frozen) &
fi
exec {real} "$@"
"""


@pytest.fixture(scope="session")
def undisturbed(tmp_path_factory, worker_id):
    """Two speeds by two prestresses, run once for all of pytest's workers."""
    parent = tmp_path_factory.getbasetemp()
    parent = parent if worker_id == "master" else parent.parent
    folder, output = parent / "undisturbed", parent / "undisturbed.out"
    with (parent / "undisturbed.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not output.exists():
            text = COUPLED.replace('["4 kN/m"]', '["4 kN/m", "2 kN/m"]')
            file = write(parent / "undisturbed.toml", text)
            done = canopyfsi("sweep", file, "--out", folder, "--keep-fields")
            assert done.returncode == 0, done.stdout + done.stderr
            write(output, done.stdout)
    return SimpleNamespace(folder=folder, rows=rows_in(folder), output=output.read_text())


class Upset:
    """A coupled sweep that comes to a stand in Step 3 of its second member."""

    def __init__(self, notes, out, undisturbed):
        self.out, self._notes, self._expected = out, notes, undisturbed.rows
        self.arguments = write(notes / "sweep.toml", COUPLED), "--out", out

    def starts(self):
        lines = (self._notes / "starts").read_text().splitlines()
        return [(int(pid), run) for pid, run in map(str.split, lines)]

    def stand(self, process):
        """Wait for that, and return the frozen solver's attempt."""
        wait_for((self._notes / "frozen").exists, process)
        wait_for(lambda: rows_in(self.out)[FIRST]["status"] == "converged", process)
        self._before, self._finished = len(self.starts()), self._stamps()
        self.solver = self.starts()[-1][0]
        return attempts_in(self.out / "runs" / SECOND)[-1]

    def assert_unharmed(self):
        rows = rows_in(self.out)
        assert list(rows) == [FIRST, SECOND]
        for member, row in rows.items():
            assert_same_figures(row, self._expected[member])
        # Only the pass in hand was lost.
        assert [run for _, run in self.starts()[self._before :]] == [SECOND]
        assert self._stamps() == self._finished
        assert not (self._notes / "clashes").exists()
        workers = [attempt["pid"] for attempt in attempts_in(self.out / "runs" / SECOND)]
        assert len(workers) > 1
        wait_for(lambda: not any(map(is_alive, workers)), seconds=30)
        assert not any(is_alive(pid) for pid, _ in self.starts())

    def _stamps(self):
        return {path: path.stat().st_mtime_ns for path in (self.out / "runs" / FIRST).iterdir()}


@pytest.fixture
def upset(undisturbed, tmp_path, shadow):
    name = find_openfoam().dialect.solver
    (tmp_path / "starts").touch()
    words = {"notes": tmp_path, "frozen": SECOND, "real": shutil.which(name)}
    shadow(name, WATCHED.format_map({key: shlex.quote(str(words[key])) for key in words}))
    return Upset(tmp_path, tmp_path / "out", undisturbed)


@contextlib.contextmanager
def running_slurm():
    # Short, since a socket's name has to be.
    with tempfile.TemporaryDirectory(prefix="slurm-", dir="/tmp") as folder:
        done = subprocess.run([ONE_MACHINE, "start", folder, "4"], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        daemons = [int(path.read_text()) for path in Path(folder).glob("*.pid")]
        yield SimpleNamespace(conf=done.stdout.strip().split("=")[1], daemons=daemons)
        subprocess.run([ONE_MACHINE, "stop", folder], check=True)
        assert not any(map(is_alive, daemons))


@pytest.fixture(scope="session")
def one_machine():
    with running_slurm() as started:
        yield started


@pytest.fixture
def another_machine():
    with running_slurm() as started:
        yield started


@pytest.fixture
def slurm(one_machine, tmp_path, monkeypatch):
    """A real Slurm. Every test must leave its queue empty."""
    monkeypatch.setenv("SLURM_CONF", one_machine.conf)

    def ask(*words):
        return subprocess.run(words, capture_output=True, text=True, check=True).stdout.split()

    def profile(text=""):
        return "--slurm", write(tmp_path / "profile.toml", f'interface = "lo"\n{text}')

    yield SimpleNamespace(ask=ask, profile=profile, daemons=one_machine.daemons)
    left = ask("squeue", "--noheader", "--states=PENDING,RUNNING", "--format=%i")
    ask("scancel", f"--user={os.getuid()}")
    assert not left
