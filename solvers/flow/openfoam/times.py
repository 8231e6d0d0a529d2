"""The time folders of an OpenFOAM case, whole or split over MPI ranks."""

import re
import shutil
from pathlib import Path

import numpy as np

from solvers.flow.openfoam.files import read_field, read_labels, read_points
from solvers.geometry.arrays import Floats, Ints


class Times:
    """Reads and discards what a solver writes on `ranks` ranks, on the mesh in force at `start`."""

    def __init__(self, case: Path, cells: int, ranks: int = 1, start: int = 0) -> None:
        self._cells = cells
        self._parts: list[tuple[Path, Ints | slice]] = [(case, slice(None))]
        if ranks > 1:
            self._parts = [
                (part, read_labels(mesh_folder(part, start) / "cellProcAddressing")[0])
                for part in (case / f"processor{rank}" for rank in range(ranks))
            ]

    def read(self, time: int, field: str, width: int = 1) -> Floats:
        values = np.empty((self._cells, width))
        for part, cells in self._parts:
            values[cells] = read_field(part / str(time) / field, width)
        return values

    def discard(self, time: int) -> None:
        for part, _ in self._parts:
            shutil.rmtree(part / str(time))


def mesh_folder(case: Path, time: int, holding: str = "faces") -> Path:
    """The folder of the whole mesh that is in force at `time`, or of just one of its files."""
    made = [file.parts[-3] for file in case.glob(f"*/polyMesh/{holding}")]
    times = [int(name) for name in made if name.isdigit() and int(name) <= time]
    return case / str(max(times, default="constant")) / "polyMesh"


def holds_points(part: Path, time: int, points: Floats) -> bool:
    """Whether a rank's part of the mesh has its share of these points at `time`."""
    (share,) = read_labels(mesh_folder(part, time) / "pointProcAddressing")
    own = read_points(mesh_folder(part, time, "points") / "points")
    return bool(np.abs(own - points[share]).max() < 1e-6 * np.abs(points).max())


def discard_after(case: Path, time: int) -> None:
    """Remove the time folders later than `time`, and the ranks' copies of the case."""
    for folder in case.iterdir():
        later = folder.name.isdigit() and int(folder.name) > time
        if folder.is_dir() and (later or re.fullmatch(r"processor\d+", folder.name)):
            shutil.rmtree(folder)
