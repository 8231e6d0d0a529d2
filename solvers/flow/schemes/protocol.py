"""What a simulation asks of the way in which its flow is solved."""

from collections.abc import Callable
from pathlib import Path
from typing import Protocol

from solvers.flow.openfoam.polymesh import PolyMesh
from solvers.flow.openfoam.runner import Runner
from solvers.flow.schemes.algorithms import AlgorithmName
from solvers.flow.schemes.settling import Verdict

Report = Callable[[str], None]


class Scheme(Protocol):
    @property
    def algorithm(self) -> AlgorithmName | None:
        """The steady algorithm of the last flow, if it had one."""

    def write_settings(self, case: Path) -> None:
        """Write fvSchemes, fvSolution and the turbulence model."""

    def advance(
        self, runner: Runner, case: Path, mesh: PolyMesh, start: int, cold: bool, report: Report
    ) -> tuple[int, Verdict]:
        """Solve on from the time folder `start`, until the scheme itself decides to stop.

        `cold` says that the folder holds only the undisturbed wind. Returns the last time folder,
        which holds the turbulence model's fields, and the verdict on the roof's faces.
        """
