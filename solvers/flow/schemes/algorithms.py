"""The ways to iterate a flow: each one's fvSolution, and how long its loads must hold still.

A converged flow depends a little on the relaxation of U, which scales OpenFOAM's smoothing of the
pressure. So every pass of a run must have the same algorithm.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

from solvers.flow.schemes.settling import LONG_WINDOWS, RESIDUAL_GUARD, WAKE_RESIDUAL_GUARD

if TYPE_CHECKING:  # reading a case or a result needs only the names, and not PyFoam
    from solvers.flow.openfoam.files import Entries

AlgorithmName = Literal["simplec", "simple"]

_CARRIED = ("U", "k", "epsilon", "omega")
_GAUSS_SEIDEL = {"solver": "smoothSolver", "smoother": "symGaussSeidel"}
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
    if name == "simple":
        return Algorithm(_solution(_GAUSS_SEIDEL, 0.3, 0.7, 0.7), window, long, guard)
    if bluff:  # SIMPLE's short steps shed vortices for ever, and the longest ones damp them
        solution = _solution(_GAUSS_SEIDEL, 1.0, 0.95, 0.9, consistent=True)
        return Algorithm(solution, window, long, guard)
    # SIMPLEC corrects the pressure's finest ripples too little, which over-relaxation makes up.
    quick = _QUICK[resolution]
    solution = _solution(_KRYLOV, 1.25, quick.relaxation, 0.9, consistent=True)
    short = quick.cold_window if cold else quick.window
    return Algorithm(solution, short, long, guard, quick.patience)


def safe_algorithm(bluff: bool) -> AlgorithmName:
    """The one that needs no fall-back, and that solved every result before format 5."""
    return "simplec" if bluff else "simple"


def _solution(
    solver: Entries, pressure: float, velocity: float, turbulence: float, consistent: bool = False
) -> Entries:
    return {
        "solvers": {
            "p": {"solver": "GAMG", "smoother": "GaussSeidel", "tolerance": 1e-8, "relTol": 0.1},
            **dict.fromkeys(_CARRIED, solver | {"tolerance": 1e-9, "relTol": 0.1}),
        },
        "SIMPLE": {"nNonOrthogonalCorrectors": 0, "consistent": consistent},
        "relaxationFactors": {
            "fields": {"p": pressure},
            "equations": dict.fromkeys(_CARRIED, turbulence) | {"U": velocity},
        },
        # Or OpenFOAM transposes it in place, which a compiler may get wrong without a word:
        # on conda-forge's v2412, the attached canopy's lift was then 6% too large.
        "cache": {"grad(U)": ""},
    }
