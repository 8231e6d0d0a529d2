"""The solver's dictionaries: steady SIMPLE or SIMPLEC with a two-equation turbulence model.

Momentum is convected by the second-order linear upwind scheme. The turbulence is convected by the
first-order upwind scheme, because that keeps k and epsilon positive. The guidelines of the AIJ and
COST 732 ask for second order, which changes the lift by about 1% at most.
"""

import time
from collections.abc import Sequence
from pathlib import Path

from solvers.flow.openfoam.files import Entries, vector, write_dictionary
from solvers.flow.openfoam.installation import Dialect
from solvers.flow.turbulence import RNG, Turbulence

SNAPSHOT_INTERVAL = 5  # iterations between the written fields on which the loads are watched
FUNCTIONS = "system/functionObjects"  # a file that controlDict includes, if it is there
_RELOAD_MARGIN = 60.0  # s; OpenFOAM ignores a change until the file looks 10 s newer

_CARRIED = ("U", "k", "epsilon", "omega")
_GAUSS_SEIDEL = {"solver": "smoothSolver", "smoother": "symGaussSeidel"}
VISCOSITY = 1.5e-5  # of air, in m2/s
SCHEMES = {
    "ddtSchemes": {"default": "steadyState"},
    "gradSchemes": {"default": "Gauss linear", "grad(U)": "cellLimited Gauss linear 1"},
    "divSchemes": {
        "default": "none",
        "div(phi,U)": "bounded Gauss linearUpwind grad(U)",
        "div(phi,k)": "bounded Gauss upwind",
        "div(phi,epsilon)": "bounded Gauss upwind",
        "div(phi,omega)": "bounded Gauss upwind",
        "div((nuEff*dev2(T(grad(U)))))": "Gauss linear",
    },
    "laplacianSchemes": {"default": "Gauss linear limited corrected 0.5"},
    "interpolationSchemes": {"default": "linear"},
    "snGradSchemes": {"default": "limited corrected 0.5"},
    "wallDist": {"method": "meshWave"},
}


def write_settings(
    case: Path, turbulence: Turbulence = RNG, bluff: bool = False, solution: Entries | None = None
) -> None:
    """With no `solution`, fvSolution is the `safe_solution`."""
    # openfoam.org's default cap on the eddy viscosity would clip a full-scale profile.
    model = {"RASModel": turbulence.name, "turbulence": True, "nutMaxCoeff": 1e8}
    write_dictionary(case / "system/fvSchemes", SCHEMES)
    write_dictionary(case / "system/fvSolution", solution or safe_solution(bluff))
    write_dictionary(
        case / "constant/turbulenceProperties", {"simulationType": "RAS", "RAS": model}
    )
    write_air(case)


def write_air(case: Path, viscosity: float = VISCOSITY) -> None:
    entries = {
        "transportModel": "Newtonian",
        "viscosityModel": "constant",  # the same, as openfoam.org has it
        "nu": f"[0 2 -1 0 0 0 0] {viscosity}",
    }
    write_dictionary(case / "constant/transportProperties", entries)


def safe_solution(bluff: bool) -> Entries:
    """An fvSolution that needs no fall-back: SIMPLE's, or SIMPLEC's behind a `bluff` body."""
    if bluff:  # SIMPLE's short steps shed vortices for ever, and the longest ones damp them
        return steady_solution(_GAUSS_SEIDEL, 1.0, 0.95, 0.9, consistent=True)
    return steady_solution(_GAUSS_SEIDEL, 0.3, 0.7, 0.7)


def steady_solution(
    solver: Entries, pressure: float, velocity: float, turbulence: float, consistent: bool = False
) -> Entries:
    """An fvSolution with these relaxation factors. `consistent` makes it SIMPLEC."""
    return {
        "solvers": {
            # Other GAMG smoothers, sweeps and tolerances are no faster.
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


def write_roughness(case: Path, roughness: float, c_mu: float) -> None:
    """For a dialect with a `roughness_file`. The inlet is our own, so the wind here is unused."""
    wind = {"flowDir": "(1 0 0)", "zDir": "(0 0 1)", "Uref": 1, "Zref": 1}
    entries = wind | {"z0": f"constant {roughness}", "zGround": "constant 0", "Cmu": c_mu}
    write_dictionary(case / "constant/atmosphericBoundaryLayerProperties", entries)


def write_decomposition(case: Path, ranks: int, together: Sequence[str] = ()) -> None:
    """Slabs along the wind; Debian's scotch is a stub.

    Each face of the cyclic patches in `together` stays on one rank with its twin.
    """
    split = {"n": vector([ranks, 1, 1]), "order": "xyz", "delta": 0.001}
    entries = {"numberOfSubdomains": ranks, "method": "hierarchical", "hierarchicalCoeffs": split}
    if together:
        entries["constraints"] = {"sides": {"type": "preservePatches", "patches": list(together)}}
    write_dictionary(case / "system/decomposeParDict", entries)


def write_control(
    case: Path,
    dialect: Dialect,
    end: int,
    interval: int = SNAPSHOT_INTERVAL,
    stop_now: bool = False,
    step: float | None = None,
    is_running: bool = False,
) -> None:
    """Iterate from the latest time to `end`. With a `step`, the flow is followed in time.

    A solver that `is_running` takes the new end. With `stop_now`, it writes one more iteration.
    """
    entries = {
        "application": dialect.transient_solver if step else dialect.solver,
        "solver": "incompressibleFluid",  # read by foamRun alone
        "libs": [f'"{library}"' for library in dialect.libraries],
        "startFrom": "latestTime",
        "startTime": 0,
        "stopAt": "writeNow" if stop_now else "endTime",
        "endTime": end,
        "deltaT": step or 1,
        "writeControl": "runTime",
        "writeInterval": interval,
        "writeFormat": "binary",
        "writePrecision": 12,
        "timeFormat": "general",
        "timePrecision": 12,
        "runTimeModifiable": not step,
    }
    if (case / FUNCTIONS).exists():
        entries["#include"] = f'"{Path(FUNCTIONS).name}"'
    modified = time.time() + _RELOAD_MARGIN if is_running or stop_now else None
    write_dictionary(case / "system/controlDict", entries, modified=modified)
