"""The command's own process: its speed, a locale that knows only ASCII, and a read-only home."""

import atexit
import contextlib
import gc
import os
import shutil
import sys
import tempfile
from pathlib import Path

from postprocess.report.drawing import allow_forks


def tune_for_speed() -> None:
    """Call this before numpy is imported."""
    # Our matrices are small, and the idle threads of three copies of OpenBLAS slow each other.
    if "OMP_NUM_THREADS" not in os.environ:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing makes many objects and no garbage, and the process's end frees what is left.
    gc.set_threshold(10_000)
    atexit.register(gc.freeze)
    allow_forks()


def restart_if_ascii() -> None:
    """Start again in Python's UTF-8 mode, without which no other letter can name a file."""
    if sys.getfilesystemencoding() != "ascii":
        return
    os.environ["PYTHONUTF8"] = "1"  # for the workers
    os.environ.setdefault("PYTHONIOENCODING", "ascii")  # the terminal is still what it was
    os.execv(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]])


def lend_cache_folders() -> None:
    """matplotlib and fontconfig complain if they cannot write in the home folder."""
    caches = _named("XDG_CACHE_HOME", "~/.cache")
    settings = _named("MPLCONFIGDIR", _named("XDG_CONFIG_HOME", "~/.config") / "matplotlib")
    if not all(_writable(caches / name) for name in ("matplotlib", "fontconfig")):
        _lend("XDG_CACHE_HOME")
    if not _writable(settings):
        _lend("MPLCONFIGDIR")


def _named(variable: str, default: str | Path) -> Path:
    # Unlike pathlib's, this does not raise for a user who has no home at all.
    return Path(os.path.expanduser(os.environ.get(variable) or default))  # noqa: PTH111


def _writable(folder: Path) -> bool:
    """Whether it can be written in, or else be made."""
    nearest = next((path for path in (folder, *folder.parents) if os.access(path, os.F_OK)), None)
    if nearest is None or not folder.is_absolute():
        return False
    return nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK)


def _lend(variable: str) -> None:
    with contextlib.suppress(OSError):  # most commands need no such folder
        os.environ[variable] = tempfile.mkdtemp(prefix="canopyfsi-")
        atexit.register(shutil.rmtree, os.environ[variable], ignore_errors=True)
