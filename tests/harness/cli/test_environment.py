"""The command on a compute node. `make wheel-check` tries the same as an ordinary user."""

import os
import subprocess
import sys

import pytest

import harness
from harness.cli.environment import lend_cache_folders

pytestmark = pytest.mark.slow

ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
FOLDERS = ("XDG_CACHE_HOME", "XDG_CONFIG_HOME", "MPLCONFIGDIR")


@pytest.fixture
def environment(monkeypatch):
    monkeypatch.setattr(os, "environ", {k: v for k, v in os.environ.items() if k not in FOLDERS})
    return os.environ


def test_names_in_any_script_survive_an_ascii_locale(tmp_path):
    title, out = "Vordach Süd, 駅前", tmp_path / "Entwürfe"
    keys = [f"title={title}", "load.pressure=-500 Pa", "roof.element_size=3"]
    done = subprocess.run(
        [sys.executable, "-m", "harness", "run", "mono-fixed", "--out", out, "--no-report"]
        + [f"--set={key}" for key in keys],
        env=os.environ | ASCII,
        capture_output=True,
        encoding="ascii",
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert "Vordach S?d, ??" in done.stdout
    assert harness.load(out).case["title"] == title


def test_a_home_that_can_be_written_in_keeps_its_caches(tmp_path, environment):
    environment["HOME"] = str(tmp_path)
    lend_cache_folders()
    assert not set(FOLDERS) & set(environment)


def test_caches_are_lent_where_the_home_is_closed(tmp_path, environment):
    (tmp_path / "home").touch()  # not even root can make a folder in a file
    environment["HOME"] = str(tmp_path / "home")
    lend_cache_folders()
    assert all(os.access(environment[name], os.W_OK) for name in ("XDG_CACHE_HOME", "MPLCONFIGDIR"))
