"""The ways to iterate a flow: each one's fvSolution, and how long its loads must hold still.

A converged flow depends a little on the relaxation of U, which scales OpenFOAM's smoothing of the
pressure. So every pass of a run must have the same algorithm.
"""

from dataclasses import dataclass
from typing import Literal

from solvers.flow.files import Entries
from solvers.flow.settling import RESIDUAL_GUARD, WAKE_RESIDUAL_GUARD

AlgorithmName = Literal["simple", "simplec"]

_CARRIED = ("U", "k", "epsilon", "omega")
_GAUSS_SEIDEL = {"solver": "smoothSolver", "smoother": "symGaussSeidel"}
_KRYLOV = {"solver": "PBiCGStab", "preconditioner": "DILU"}
_WINDOW = {"draft": 4, "standard": 6, "fine": 10}  # snapshots; finer grids settle more slowly
# U's relaxation, the window and the patience. Steps are counted in cells, so finer grids need more.
_QUICK = {"draft": (0.87, 2, 100), "standard": (0.92, 2, 150), "fine": (0.97, 3, 200)}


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


def algorithm(name: AlgorithmName, resolution: str = "draft", bluff: bool = False) -> Algorithm:
    """`bluff` says that something besides the roof sheds a wake."""
    window, guard = _WINDOW[resolution], WAKE_RESIDUAL_GUARD if bluff else RESIDUAL_GUARD
    if name == "simple":
        return Algorithm(_solution(_GAUSS_SEIDEL, 0.3, 0.7, 0.7), window, 5 * window, guard)
    if bluff:  # SIMPLE's short steps shed vortices for ever, and the longest ones damp them
        solution = _solution(_GAUSS_SEIDEL, 1.0, 0.95, 0.9, consistent=True)
        return Algorithm(solution, window, 5 * window, guard)
    # SIMPLEC corrects the pressure's finest ripples too little, which over-relaxation makes up.
    velocity, short, patience = _QUICK[resolution]
    solution = _solution(_KRYLOV, 1.25, velocity, 0.9, consistent=True)
    return Algorithm(solution, short, 5 * window, guard, patience)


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
