"""Running OpenFOAM's programs through PyFoam, safely."""

import contextlib
import fcntl
import queue
import re
import shlex
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from PyFoam.Execution.BasicRunner import BasicRunner

from solvers.flow.errors import Diverged, ProgramFailed
from solvers.flow.openfoam import mpi
from solvers.flow.openfoam.installation import OpenFoam

_GUARD = Path(__file__).with_name("guard.py")
_LOCK = ".program"
_PULSE_SECONDS = 0.5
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
        self._pulse()
        name = log_name or program
        for call in _calls(program, arguments, ranks):
            self.log(name).unlink(missing_ok=True)  # or PyFoam takes this for a restart
            with _plain_path(self._case) as case:
                runner = _LineRunner(self._command(case, call), name)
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


class _LineRunner(BasicRunner):  # type: ignore[misc]
    """PyFoam's runner, in a thread: it would swallow Ctrl-C in the main one."""

    def __init__(self, command: Sequence[str], log_name: str) -> None:
        super().__init__(list(command), silent=True, logname=log_name, writeState=False)
        self._lines: queue.SimpleQueue[str | BaseException | None] = queue.SimpleQueue()
        self.run.daemon = True  # it sleeps 2 s after the program; nothing should wait for that
        self.run.isLinux = False  # its memory probe prints errors once the program has gone

    def lineHandle(self, line: str) -> None:
        self._lines.put(line)

    def follow(self, on_line: Callable[[str], None], pulse: Pulse) -> tuple[int, bool]:
        """The exit code, and whether the log reached its `End` with no fatal error."""
        reader = threading.Thread(target=self._read, daemon=True)
        reader.start()
        try:
            for line in self._output(pulse):
                on_line(line)
            # `runOK` alone is true after a crash, so the exit code is read from the process.
            return self.run.run.wait(), self.endSeen and self.runOK()
        finally:
            self._end(reader)

    def _output(self, pulse: Pulse) -> Iterator[str]:
        while True:
            due = time.monotonic() + _PULSE_SECONDS
            with contextlib.suppress(queue.Empty):
                while (wait := due - time.monotonic()) > 0.0:
                    if (line := self._lines.get(timeout=wait)) is None:
                        return
                    if isinstance(line, BaseException):
                        raise line
                    yield line
            pulse()

    def _read(self) -> None:
        try:
            self.start()
        except BaseException as error:
            self._lines.put(error)
        self._lines.put(None)

    def _end(self, reader: threading.Thread) -> None:
        # PyFoam replaces its thread's `run` method by the process once that has started.
        while reader.is_alive() and callable(self.run.run):
            reader.join(0.01)
        if not callable(process := self.run.run):
            process.stdin.close()  # the guard's cue
            process.wait()
        reader.join()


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
