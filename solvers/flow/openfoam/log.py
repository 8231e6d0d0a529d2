"""Following a program's output, and a solver's residuals in it, with PyFoam."""

import contextlib
import io
import math
import queue
import re
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from PyFoam.Basics.LineReader import LineReader
from PyFoam.Execution.BasicRunner import BasicRunner
from PyFoam.LogAnalysis.FoamLogAnalyzer import FoamLogAnalyzer
from PyFoam.LogAnalysis.LinearSolverLineAnalyzer import linearRegExp
from PyFoam.LogAnalysis.LogLineAnalyzer import LogLineAnalyzer

_PULSE_SECONDS = 0.5
_SOLVE = re.compile(linearRegExp)


class _BufferedLines(LineReader):  # type: ignore[misc]
    """PyFoam opens its pipe with no buffer, and would ask the system for each byte of a log."""

    _pipe: io.BufferedReader | None = None

    def read_and_interrupt(self, pipe: io.RawIOBase) -> Any:
        self._pipe = self._pipe or io.BufferedReader(pipe)
        return super().read_and_interrupt(self._pipe)


class LineRunner(BasicRunner):  # type: ignore[misc]
    """PyFoam's runner, in a thread: it would swallow Ctrl-C in the main one."""

    def __init__(self, command: Sequence[str], log_name: str) -> None:
        super().__init__(list(command), silent=True, logname=log_name, writeState=False)
        self._lines: queue.SimpleQueue[str | BaseException | None] = queue.SimpleQueue()
        self.run.reader = _BufferedLines(self.run.reader.stripAll)
        self.run.daemon = True  # it sleeps 2 s after the program; nothing should wait for that
        self.run.isLinux = False  # its memory probe prints errors once the program has gone

    def lineHandle(self, line: str) -> None:
        self._lines.put(line)

    def follow(self, on_line: Callable[[str], None], pulse: Callable[[], None]) -> tuple[int, bool]:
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

    def _output(self, pulse: Callable[[], None]) -> Iterator[str]:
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


class SolverLog(LogLineAnalyzer):  # type: ignore[misc]
    """The iteration reached, and each iteration's largest initial residual of U and p."""

    def __init__(self) -> None:
        super().__init__()
        self.residuals: dict[int, float] = {}
        self.finite = True
        self._analyzer = FoamLogAnalyzer()
        self._analyzer.addAnalyzer("residuals", self)

    @property
    def iteration(self) -> int:
        return round(self._analyzer.time or 0)

    def read(self, line: str) -> None:
        self._analyzer.analyzeLine(line)

    def doAnalysis(self, line: str) -> None:
        if match := _SOLVE.match(line):
            field, residual = match[2], float(match[3])
            self.finite &= math.isfinite(residual)
            if field in ("Ux", "Uy", "Uz", "p"):
                now = self.iteration
                self.residuals[now] = max(residual, self.residuals.get(now, 0.0))
