"""Several drawings, each put in its place, as one."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from cases.meshes.drawing import Drawing
from cases.meshes.formats.common import faults
from cases.meshes.formats.common.faults import damaged, within
from cases.meshes.formats.common.sketch import Sketch
from solvers.geometry.arrays import Floats, Ints, cross, length


def size_of(drawing: Drawing) -> tuple[int, int, int]:
    """Its points, faces and segments."""
    segments = sum(map(len, drawing.lines.values()))
    return len(drawing.points), len(drawing.triangles) + len(drawing.quads), segments


def check_size(points: int, faces: int, segments: int) -> None:
    within(faces, faults.MAX_FACES, "faces")
    within(segments, faults.MAX_SEGMENTS, "line segments")
    faults.point_count(points)


def checked(points: Floats) -> Floats:
    if not (np.abs(points) < faults.MAX_COORDINATE).all():
        raise damaged("a part is placed or scaled beyond any site")
    return points


def placed(drawing: Drawing, axes: Floats, origin: Floats) -> Drawing:
    """The drawing with its x, y and z along the rows of `axes`, from `origin`."""
    points = checked(drawing.points @ axes + origin)
    rounding = (drawing.rounding[:, None] * np.abs(axes)).max(axis=0)
    return replace(drawing, points=points, rounding=rounding)


def direction(vector: Floats, line: int) -> Floats:
    if (size := float(length(vector))) < 1e-12:
        raise damaged("an axis has no direction", line)
    return vector / size


def axes_from(z: Floats, towards_x: Floats, line: int) -> Floats:
    """Right-handed unit axes (3, 3), with `towards_x` in their x-z plane."""
    z = direction(z, line)
    y = direction(cross(z, towards_x), line)
    return np.array([cross(y, z), y, z])


def turn(axis: Floats, degrees: float) -> Floats:
    """The axes (3, 3) after a right-handed turn about a unit vector."""
    # Rounding makes the quarter turns exact.
    cosine, sine = (round(float(part(np.radians(degrees))), 15) for part in (np.cos, np.sin))
    return cosine * np.eye(3) + sine * cross(axis, np.eye(3)) + (1 - cosine) * np.outer(axis, axis)


class Assembly:
    def __init__(self) -> None:
        self._size = np.zeros(3, np.int64)
        self._parts = [Sketch().drawing()]  # an empty one, for a file that has no parts
        self._lines: dict[str, list[Ints]] = defaultdict(list)

    def add(self, part: Drawing) -> None:
        start = int(self._size[0])
        self._size += size_of(part)
        check_size(*self._size.tolist())
        triangles, quads = part.triangles + start, part.quads + start
        self._parts.append(replace(part, triangles=triangles, quads=quads))
        for name, segments in part.lines.items():
            self._lines[name].append(segments + start)

    def drawing(self) -> Drawing:
        return Drawing(
            np.concatenate([part.points for part in self._parts]),
            np.concatenate([part.triangles for part in self._parts]),
            np.concatenate([part.quads for part in self._parts]),
            {name: np.concatenate(parts) for name, parts in self._lines.items()},
            np.max([part.rounding for part in self._parts], axis=0),
            notes=tuple(dict.fromkeys(note for part in self._parts for note in part.notes)),
        )
