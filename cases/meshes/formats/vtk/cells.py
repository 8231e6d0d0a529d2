"""VTK's kinds of cell, which its legacy and XML files share."""

from typing import NamedTuple

import numpy as np

from cases.meshes.formats.common.faults import MAX_FACES, Fault, damaged, volume, within
from cases.meshes.formats.common.sketch import Sketch
from solvers.geometry.arrays import Ints

VERTICES, POLYLINE, STRIP, POLYGON = 2, 4, 6, 7
MAX_INDICES = 10 * MAX_FACES
# Cells of higher order list their corners, or their ends, first.
_CORNERS = {
    **dict.fromkeys((3, 21, 35, 68, 75), (0, 1)),
    **dict.fromkeys((5, 22, 34, 69, 76), (0, 1, 2)),
    **dict.fromkeys((9, 23, 28, 30, 70, 77), (0, 1, 2, 3)),
    8: (0, 1, 3, 2),
}
_SIZES = {3: 2, 5: 3, 8: 4, 9: 4, 21: 3, 22: 6, 23: 8, 28: 9, 30: 6, 34: 7, 35: 4}
_VOLUMES = {*range(10, 17), *range(24, 28), 29, 31, 32, 33, 37, 41, 42, *range(71, 75)}
_VOLUMES |= set(range(78, 82))


class Cells(NamedTuple):
    """Each cell is `sizes` of the `indices`, from `starts`. `lines` gives each index's line."""

    indices: Ints
    lines: Ints
    starts: Ints
    sizes: Ints


def from_offsets(indices: Ints, lines: Ints, offsets: Ints) -> Cells:
    """`offsets` has the start of each cell, and then the end of the last."""
    if offsets[0] != 0 or offsets[-1] != len(indices) or (offsets[1:] < offsets[:-1]).any():
        raise damaged("the offsets of its cells do not fit their points")
    return Cells(indices, lines, offsets[:-1], np.diff(offsets))


def add_cells(sketch: Sketch, cells: Cells, kinds: Ints | int) -> None:
    if not isinstance(kinds, int) and len(kinds) != len(cells.sizes):
        raise damaged(f"it has {len(cells.sizes):,} cells but {len(kinds):,} cell types")
    each = np.broadcast_to(kinds, len(cells.sizes))
    for kind in np.unique(each).tolist():
        if kind in _VOLUMES:
            raise volume(f"VTK cells of type {kind}; ParaView's Extract Surface gives its skin")
        if 0 <= kind <= VERTICES:
            continue
        for size in np.unique(cells.sizes[each == kind]).tolist():
            starts = cells.starts[(each == kind) & (cells.sizes == size)]
            if size:
                rows = cells.indices[starts[:, None] + np.arange(size)]
                _add_alike(sketch, kind, rows, cells.lines[starts])


def _add_alike(sketch: Sketch, kind: int, rows: Ints, lines: Ints) -> None:
    size = rows.shape[1]
    if kind in _CORNERS:
        if size != _SIZES.get(kind, size) or size < len(_CORNERS[kind]):
            raise damaged(f"a cell of type {kind} has {size} points", int(lines[0]))
        rows = rows[:, _CORNERS[kind]]
    elif kind == STRIP and size >= 3:
        within(len(rows) * (size - 2), MAX_FACES, "faces")
        first = np.arange(size - 2)
        corners = np.column_stack([first + first % 2, first + 1 - first % 2, first + 2])
        rows, lines = rows[:, corners].reshape(-1, 3), np.repeat(lines, size - 2)
    elif kind not in (POLYLINE, POLYGON, STRIP):
        raise Fault(f"its cells of type {kind} cannot be read. Export it as triangles")
    if kind == POLYLINE or len(_CORNERS.get(kind, ())) == 2:
        for row, line in zip(rows, lines.tolist(), strict=True):
            sketch.polyline([], row.tolist(), line)
    else:
        sketch.faces(rows, lines)
