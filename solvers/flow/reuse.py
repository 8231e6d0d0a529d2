"""A solved case as the start of another, and clearing one's bulk away."""

import shutil
from pathlib import Path

from solvers.flow.files import scale_field
from solvers.flow.times import discard_after
from solvers.flow.turbulence import RNG, Turbulence

# At a high Reynolds number, each field goes as this power of the wind speed.
_POWERS = {"U": 1, "phi": 1, "nut": 1, "p": 2, "k": 2, "epsilon": 3, "omega": 1}


def copy_solution(
    source: Path, time: int, case: Path, speed_ratio: float, turbulence: Turbulence = RNG
) -> int:
    """Give a new `case` the mesh and the fields of an unmorphed solution; returns their time.

    At another wind speed the fields are rescaled, and are only a start: time 0.
    """
    if speed_ratio == 1.0:
        shutil.copytree(source, case)
        return time
    shutil.copytree(source, case, ignore=shutil.ignore_patterns("[0-9]*", "*-from-*"))
    (case / "0").mkdir()
    for name in ("phi", *turbulence.fields):
        scale_field(source / str(time) / name, case / "0" / name, speed_ratio ** _POWERS[name])
    return 0


def discard_bulk(case: Path) -> None:
    """Remove the fields and the mesh, and keep the dictionaries and the logs."""
    if case.is_dir():
        discard_after(case, -1)
        for bulky in ("constant/polyMesh", "constant/triSurface", "remesh"):
            shutil.rmtree(case / bulky, ignore_errors=True)
