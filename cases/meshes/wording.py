"""Places and faults of a mesh, in words."""

from cases.errors import CaseError
from solvers.geometry.arrays import Floats


def at(point: Floats) -> str:
    """A place in metres, as it would be typed in a case."""
    return f"[{', '.join(f'{round(value, 3) + 0.0:.12g}' for value in point.tolist())}]"


def flaw(problem: str) -> CaseError:
    return CaseError(f"roof.file: {problem}")
