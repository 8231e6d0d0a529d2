import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from tests.sweeps import ONE_MACHINE, wait_for

pytestmark = pytest.mark.slow

# The real daemons also remove their file first, but linger for milliseconds only.
SLOW_TO_END = """
import os, pathlib, signal, sys, time
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
file = pathlib.Path(sys.argv[1])
file.write_text(str(os.getpid()))
signal.sigwait([signal.SIGTERM])
file.unlink()
time.sleep(1)
"""


@pytest.fixture
def folder():
    with tempfile.TemporaryDirectory(prefix="slurm-", dir="/tmp") as name:
        yield Path(name)


def test_stop_waits_for_a_daemon_that_outlives_its_file(folder):
    file = folder / "munged.pid"
    with subprocess.Popen([sys.executable, "-c", SLOW_TO_END, file]) as daemon:
        try:
            wait_for(lambda: file.exists() and file.read_text(), daemon)
            subprocess.run([ONE_MACHINE, "stop", folder], check=True)
            assert daemon.poll() == 0
        finally:
            daemon.kill()


def test_stop_spares_a_process_that_only_has_a_daemons_old_number(folder):
    with subprocess.Popen(["sleep", "600"]) as other:
        try:
            (folder / "munged.pid").write_text(str(other.pid))
            subprocess.run([ONE_MACHINE, "stop", folder], check=True)
            assert other.poll() is None
        finally:
            other.kill()
