"""Walls and buildings for the tests, as quads (q, 4 corners, 3)."""

import numpy as np

from tests.mesh_files import write_mesh

_CUBE = np.array(
    [
        [(0, 0, 0), (0, 0, 1), (0, 1, 1), (0, 1, 0)],
        [(1, 0, 0), (1, 1, 0), (1, 1, 1), (1, 0, 1)],
        [(0, 0, 0), (1, 0, 0), (1, 0, 1), (0, 0, 1)],
        [(0, 1, 0), (0, 1, 1), (1, 1, 1), (1, 1, 0)],
        [(0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)],
        [(0, 0, 0), (0, 1, 0), (1, 1, 0), (1, 0, 0)],
    ]
)


def box(low, high, floor=True):
    return np.where(_CUBE[: 5 + floor], high, low).astype(float)


def wall(start, end, top, bottom=0.0):
    """Of no thickness, between two points of the plan."""
    return np.array([[(*start, bottom), (*end, bottom), (*end, top), (*start, top)]], dtype=float)


def slab(half, z):
    return box((-half, -half, z), (half, half, z))[4:5]


def write_parts(path, *parts, **options):
    """With no point shared between faces. Returns the table that names the file."""
    faces = np.concatenate(parts)
    numbers = np.arange(faces.size // 3).reshape(faces.shape[:2])
    return {"file": str(write_mesh(path, faces.reshape(-1, 3), numbers, **options))}


def level_roof(neighbours=None, side=6.0, height=3.0, direction=0.0, **tables):
    """The tables of a rigid, level, square canopy."""
    roof = {"shape": "mono-slope", "span": side, "width": side, "pitch": 0, "height": height}
    case = {"roof": roof, "wind": {"speed": 20.0, "direction": direction}} | tables
    return case | ({"neighbours": neighbours} if neighbours else {})
