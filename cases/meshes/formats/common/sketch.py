"""What a reader has found so far, held to the limits, and made into a drawing at the end."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from cases.meshes.drawing import Drawing
from cases.meshes.formats.common.faults import (
    MAX_CORNERS,
    MAX_FACES,
    MAX_SEGMENTS,
    Fault,
    damaged,
    within,
)
from cases.meshes.formats.common.points import Points
from cases.meshes.formats.common.polygons import cut_polygons
from solvers.geometry.arrays import Ints


class Sketch:
    """Faces and lines name their points by `labels`, or else by counting from `first`."""

    def __init__(self, first: int = 0) -> None:
        self.points = Points()
        self.labels = array("q")
        self.first = first
        self.left_out: Counter[str] = Counter()
        self.face_count = 0
        self.segment_count = 0
        # Each row is a face's or a segment's points, and then its line in the file.
        self._faces: dict[int, array[int]] = defaultdict(lambda: array("q"))
        self._segments: dict[str, array[int]] = defaultdict(lambda: array("q"))

    def face(self, corners: Sequence[int], line: int = 0) -> None:
        size = len(corners)
        self._count_faces(1, size, line)
        rows = self._faces[size]
        rows.extend(corners)
        rows.append(line)

    def faces(self, corners: Ints, lines: Ints | int = 0) -> None:
        """Add faces (m, k) at once."""
        count, size = corners.shape
        if not count:
            return
        self._count_faces(count, size, int(np.min(lines)))
        rows = np.column_stack([corners, np.broadcast_to(lines, count)])
        self._faces[size].frombytes(rows.astype(np.int64, copy=False).tobytes())

    def polyline(self, names: Iterable[str], points: Sequence[int], line: int = 0) -> None:
        """Add a chain of segments under each of its names."""
        if len(points) < 2:
            raise damaged("a line has fewer than 2 points", line)
        for name in dict.fromkeys(names) or [""]:
            count = self.segment_count + len(points) - 1
            self.segment_count = within(count, MAX_SEGMENTS, "line segments", line)
            for start, end in pairwise(points):
                self._segments[name].extend((start, end, line))

    def drawing(self) -> Drawing:
        points = self.points.finished()
        index = _Index(np.array(self.labels, dtype=np.int64), self.first, len(points))
        triangles, quads = [np.empty((0, 3), np.int64)], np.empty((0, 4), np.int64)
        for size, values in sorted(self._faces.items()):
            rows = np.frombuffer(values, dtype=np.int64).reshape(-1, size + 1)
            faces = index.of(rows)
            if size == 4:
                quads = faces
            else:
                triangles.append(faces if size == 3 else cut_polygons(points, faces, rows[:, -1]))
        lines = {
            name: index.of(np.frombuffer(values, dtype=np.int64).reshape(-1, 3))
            for name, values in self._segments.items()
        }
        joined = np.concatenate(triangles)
        used = np.zeros(len(points), bool)
        used[joined] = used[quads] = True
        rounding = self.points.rounding(points[used])
        return Drawing(points, joined, quads, lines, rounding, notes=left_out_notes(self.left_out))

    def _count_faces(self, count: int, size: int, line: int) -> None:
        if size < 3:
            raise damaged(f"a face has {size} corners", line)
        if size > MAX_CORNERS:
            cause = f"a polygon has over the limit of {MAX_CORNERS:,} corners"
            raise Fault(f"{cause}. Export the mesh as triangles", line)
        self.face_count += count if size <= 4 else count * (size - 2)
        within(self.face_count, MAX_FACES, "faces", line)


def left_out_notes(left_out: Counter[str]) -> tuple[str, ...]:
    return tuple(
        f"Left out {count:,} of the file's {things}." for things, count in left_out.items()
    )


class _Index:
    """From the file's numbers for its points to their places."""

    def __init__(self, labels: Ints, first: int, count: int) -> None:
        labels = labels if len(labels) else np.arange(first, first + count)
        self._order = np.argsort(labels, kind="stable")
        self._labels = labels[self._order]
        if len(twice := self._labels[1:][self._labels[1:] == self._labels[:-1]]):
            raise Fault(f"it gives node {twice[0]} twice. Renumber the nodes, and export it again")

    def of(self, rows: Ints) -> Ints:
        wanted = rows[:, :-1]
        places = np.searchsorted(self._labels, wanted)
        known = places < len(self._labels)
        known[known] = self._labels[places[known]] == wanted[known]
        if not known.all():
            row, column = np.argwhere(~known)[0]
            cause = f"a face or line uses point {wanted[row, column]}, which the file does not hold"
            raise damaged(cause, int(rows[row, -1]))
        return np.asarray(self._order[places], dtype=np.int64)
