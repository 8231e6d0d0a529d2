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


@pytest.mark.parametrize(
    ("given", "expected"),
    [({}, "1"), ({"OPENBLAS_NUM_THREADS": "4"}, "4"), ({"OMP_NUM_THREADS": "4"}, "None")],
)
def test_the_command_has_one_thread_unless_the_user_asks_for_more(given, expected):
    code = "import os, harness.cli.environment as e; e.tune_for_speed()\n"
    code += "print(os.environ.get('OPENBLAS_NUM_THREADS'))"
    others = {name: value for name, value in os.environ.items() if "NUM_THREADS" not in name}
    printed = subprocess.check_output([sys.executable, "-c", code], env=others | given, text=True)
    assert printed.strip() == expected


@pytest.mark.slow
def test_a_run_loads_no_library_that_only_peaks_or_sweeps_need():
    slow = {"scipy.optimize", "scipy.signal", "pandas", "pint", "distributed", "matplotlib"}
    code = "import sys, harness.cli.run_command, cases.reading as r; r.read_case('shade-job')\n"
    code += f"print({slow} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
