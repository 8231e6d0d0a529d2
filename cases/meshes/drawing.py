"""What a mesh file holds before any repair, and the wording of its places and faults."""

from dataclasses import dataclass, field

import numpy as np

from cases.errors import CaseError
from solvers.geometry.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Drawing:
    """Finite points (n, 3), triangles (m, 3), quads (q, 4), and segments (k, 2) by their name.

    `rounding` (3,) is the step to which the file's number format limits each axis's coordinates.
    `units` is the length unit that the file itself declares, such as "mm".
    `notes` are sentences on what the file holds that was left out.
    """

    points: Floats
    triangles: Ints
    quads: Ints
    lines: dict[str, Ints] = field(default_factory=dict)
    rounding: Floats = field(default_factory=lambda: np.zeros(3))
    units: str | None = None
    notes: tuple[str, ...] = ()


def at(point: Floats) -> str:
    """A place in metres, as it would be typed in a case."""
    return f"[{', '.join(f'{round(value, 3) + 0.0:.12g}' for value in point.tolist())}]"


def flaw(problem: str) -> CaseError:
    return CaseError(f"roof.file: {problem}")
