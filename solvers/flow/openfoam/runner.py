"""Running OpenFOAM's programs through PyFoam, safely."""

import contextlib
import fcntl
import re
import shlex
import shutil
import signal
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from solvers.flow.errors import Diverged, ProgramFailed
from solvers.flow.openfoam import mpi
from solvers.flow.openfoam.installation import OpenFoam

_GUARD = Path(__file__).with_name("guard.py")
_LOCK = ".program"
_PLAIN_PATH = re.compile(r"[A-Za-z0-9_./=+-]+")
# OpenFOAM frees its work arrays at every iteration. With these, glibc keeps the memory.
_MALLOC_ENVIRONMENT = {"MALLOC_TRIM_THRESHOLD_": str(2**40), "MALLOC_MMAP_MAX_": "0"}
_BANNER = b"nProcs"  # which every program prints once MPI has started
_MPI_ADVICE = (
    " before MPI had started. OpenFOAM must be built with MPI, and the mpirun on the PATH must "
    "be that MPI's own. Otherwise set flow.ranks = 1"
)
Pulse = Callable[[], None]


def wait_until_idle(case: Path) -> None:
    """Wait for any program that a killed run left in this case, which its guard is ending."""
    for path in (*case.glob(_LOCK), *case.glob(f"*/{_LOCK}")):
        with path.open("r+") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)


class Runner:
    """Runs programs in one OpenFOAM case, and raises `ProgramFailed` unless they end well.

    `pulse` is called before a program and twice a second during it. If it raises, the program ends.
    """

    def __init__(self, openfoam: OpenFoam, case: Path, pulse: Pulse = lambda: None) -> None:
        self._openfoam, self._pulse = openfoam, pulse
        self._case = case.absolute()
        self.dialect = openfoam.dialect

    def log(self, name: str) -> Path:
        return self._case / f"{name}.logfile"

    def run(
        self,
        program: str,
        *arguments: str,
        log_name: str | None = None,
        ranks: int = 1,
        on_line: Callable[[str], None] = lambda line: None,
    ) -> Path:
        """Run a program to its end, pass each line to `on_line`, and return the log's path."""
        # Late, since checking a case plans its domain and must not wait for PyFoam.
        from solvers.flow.openfoam.log import LineRunner

        self._pulse()
        name = log_name or program
        for call in _calls(program, arguments, ranks):
            self.log(name).unlink(missing_ok=True)  # or PyFoam takes this for a restart
            with _plain_path(self._case) as case:
                runner = LineRunner(self._command(case, call), name)
                code, ended = runner.follow(on_line, self._pulse)
            said = self.log(name).read_bytes() if code else b""
            if code == 0 or _BANNER in said:
                break
        if code != 0:
            number = mpi.signal_of_ranks(said) or _signal_of(code)
            problem = f"{program} {_describe_exit(code, number)}"
            if ranks > 1 and _BANNER not in said:
                problem += _MPI_ADVICE
            kind = Diverged if number == signal.SIGFPE else ProgramFailed
            raise kind(problem, self.log(name))
        if not ended:
            raise ProgramFailed(f"{program} stopped before its end", self.log(name))
        return self.log(name)

    def _command(self, case: Path, call: list[str]) -> list[str]:
        environment = self._openfoam.environment | _MALLOC_ENVIRONMENT
        guard = [sys.executable, "-I", "-S", str(_GUARD), str(case / _LOCK)]
        # OpenFOAM also refuses a working directory with a space in it.
        words = ["env", *(f"{k}={v}" for k, v in environment.items()), *guard, *call]
        return ["cd", "/", "&&", "exec", *map(shlex.quote, words), "-case", str(case)]


def _calls(program: str, arguments: Sequence[str], ranks: int) -> list[list[str]]:
    """The ways to start a program, in the order in which to try them."""
    if ranks == 1:
        return [[program, *arguments]]
    # Called by its path, Open MPI searches its own folders first, and would find the
    # distribution's OpenFOAM there in place of the one that is loaded.
    path = shutil.which(program) or program
    return [[*words, path, *arguments, "-parallel"] for words in mpi.launchers(ranks)]


@contextlib.contextmanager
def _plain_path(case: Path) -> Iterator[Path]:
    """A path to the case that means nothing special to a shell or to OpenFOAM."""
    if _PLAIN_PATH.fullmatch(str(case)):
        yield case
        return
    parent = tempfile.gettempdir()
    parent = parent if _PLAIN_PATH.fullmatch(parent) else "/tmp"
    with tempfile.TemporaryDirectory(prefix="canopyfsi-", dir=parent) as folder:
        link = Path(folder) / "openfoam"
        link.symlink_to(case, target_is_directory=True)
        yield link


def _signal_of(code: int) -> int:
    return -code if code < 0 else code - 128


def _describe_exit(code: int, number: int) -> str:
    if number == signal.SIGFPE:
        return "diverged (floating-point exception)"
    if number == signal.SIGKILL:
        return "was killed (SIGKILL: by a user, or for lack of memory)"
    if number in set(signal.Signals):
        return f"was ended by {signal.Signals(number).name}"
    return f"failed with exit code {code}"
