"""Following a solver's log with PyFoam's analyzers."""

import math
import re

from PyFoam.LogAnalysis.FoamLogAnalyzer import FoamLogAnalyzer
from PyFoam.LogAnalysis.LinearSolverLineAnalyzer import linearRegExp
from PyFoam.LogAnalysis.LogLineAnalyzer import LogLineAnalyzer

_SOLVE = re.compile(linearRegExp)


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
