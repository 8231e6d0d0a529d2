"""The ways to iterate a flow: each one's fvSolution, and how long its loads must hold still.

A converged flow depends a little on the relaxation of U, which scales OpenFOAM's smoothing of the
pressure. So every pass of a run must have the same algorithm.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from solvers.flow.openfoam.controls import safe_solution, steady_solution
from solvers.flow.openfoam.files import Entries
from solvers.flow.schemes.settling import LONG_WINDOWS, RESIDUAL_GUARD, WAKE_RESIDUAL_GUARD

AlgorithmName = Literal["simplec", "simple"]

_KRYLOV = {"solver": "PBiCGStab", "preconditioner": "DILU"}
_WINDOW = {"draft": 4, "standard": 6, "fine": 10}  # snapshots; finer grids settle more slowly


class _Quick(NamedTuple):
    relaxation: float  # of U; steps are counted in cells, so finer grids need longer ones
    window: int
    cold_window: int  # the loads can pause while a cold start's turbulence crosses the domain
    patience: int


_QUICK = {
    "draft": _Quick(0.87, 2, 2, 100),
    "standard": _Quick(0.92, 2, 4, 150),
    "fine": _Quick(0.97, 3, 5, 200),
}


@dataclass(frozen=True)
class Algorithm:
    """The loads must hold still for `window` snapshots, or their mean over `long_window`.

    With a `patience`, it is trusted only with a flow that holds still within so many iterations.
    """

    solution: Entries
    window: int
    long_window: int
    residual_guard: float
    patience: int | None = None


def algorithm(
    name: AlgorithmName, resolution: str = "draft", bluff: bool = False, cold: bool = True
) -> Algorithm:
    """`bluff` says that more than the roof sheds a wake, and `cold` that no flow came before."""
    window, guard = _WINDOW[resolution], WAKE_RESIDUAL_GUARD if bluff else RESIDUAL_GUARD
    long = LONG_WINDOWS * window
    if name == "simple" or bluff:
        return Algorithm(safe_solution(bluff=name == "simplec"), window, long, guard)
    # SIMPLEC corrects the pressure's finest ripples too little, which over-relaxation makes up.
    quick = _QUICK[resolution]
    solution = steady_solution(_KRYLOV, 1.25, quick.relaxation, 0.9, consistent=True)
    short = quick.cold_window if cold else quick.window
    return Algorithm(solution, short, long, guard, quick.patience)


def safe_algorithm(bluff: bool) -> AlgorithmName:
    """The one that needs no fall-back, and that solved every result before format 5."""
    return "simplec" if bluff else "simple"
