"""Taps on a roof: whether they fit it, and the load that they give each triangle.

Each triangle takes the mean of the field that `cases.loads.interpolation` gives in plan. The
constants below set the limits. The taps are refused in these cases:

- A tap is off the roof in plan, or off the surface if it has a z.
- Too much of the roof lies to one side of all the taps. The rows of a half model must be mirrored.
- Too much of the roof is upright or overhangs, so that a position in plan does not locate a tap.

A warning is given for a single tap, for taps in one line, and for a part of the roof that is far
from every tap.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from cases.errors import CaseError
from cases.loads.interpolation import interpolate, line_of
from cases.loads.taps import Taps
from solvers.geometry.arrays import Floats, dot, heading
from solvers.geometry.projection import project
from solvers.geometry.surface import Surface

# Of the roof's size, the root of its area. A model is never quite the form-found shape.
_OFF_PLAN, _OFF_SURFACE, _FAR = 0.02, 0.05, 0.3
_MOST_BEYOND = 0.4  # of the area, on one side of all the taps; 2 x 2 even taps leave a quarter
_UPRIGHT, _MOST_UPRIGHT = 0.05, 0.05  # a normal's z, and a share of the area
_SAMPLES, _MOST_DIVISIONS = 60_000, 6
_AXES = "Give positions at full scale and in the roof's axes, with their unit in the headings"


def face_values(taps: Taps, surface: Surface) -> Floats:
    """The mean (m,) of the taps' field over each triangle, so that a coarse mesh misses no tap."""
    check_fit(taps, surface)
    divisions = min(max(math.isqrt(_SAMPLES // len(surface.triangles)), 1), _MOST_DIVISIONS)
    places = _sample_weights(divisions) @ surface.corners[..., :2]
    field = interpolate(taps.plan, np.array(taps.values), places.reshape(-1, 2))
    return np.asarray(field.reshape(len(places), -1).mean(axis=1))


def check_fit(taps: Taps, surface: Surface) -> None:
    """Raises `CaseError` for taps that cannot be this roof's."""
    if (upright := surface.mean(surface.normals[:, 2] < _UPRIGHT)) > _MOST_UPRIGHT:
        raise CaseError(
            f"load.taps: taps are placed in plan, and {upright:.0%} of this roof is upright or "
            "overhangs. Use a flow run, or load.pressure"
        )
    _refuse_strays(taps, surface)
    if len(taps.values) > 1 and (beyond := _share_beyond(taps.plan, surface)) > _MOST_BEYOND:
        raise CaseError(
            f"load.taps: {taps.source or 'this list'} covers too little of the roof: {beyond:.0%} "
            f"of it lies to one side of all the taps. {_extents(taps, surface)} {_AXES}. If only "
            "one side of a symmetric roof was tapped, add the mirrored rows"
        )


def coverage_warnings(taps: Taps, surface: Surface) -> Iterator[str]:
    gaps = np.asarray(KDTree(taps.plan).query(surface.centres[:, :2])[0])
    if len(taps.values) == 1:
        yield "There is one tap, so its load is applied to the whole roof."
    elif line_of(taps.plan) is not None:
        yield "The taps are in one line, so the load is taken not to vary across that line."
    elif gaps.max() > _FAR * surface.area**0.5:
        x, y, _ = np.round(surface.centres[gaps.argmax()], 1) + 0.0
        yield (
            f"The taps cover the roof poorly: at x = {x:.1f}, y = {y:.1f} m the nearest tap is "
            f"{gaps.max():.3g} m away, so the load there is a guess."
        )


def _refuse_strays(taps: Taps, surface: Surface) -> None:
    points, size = np.array(taps.points), surface.area**0.5
    facing = Surface(surface.points, surface.triangles[surface.normals[:, 2] > 1e-3])
    plan = Surface(facing.points * [1.0, 1.0, 0.0], facing.triangles)
    under = project(np.pad(taps.plan, ((0, 0), (0, 1))), plan)
    if (off := under.distances > _OFF_PLAN * size).any():
        worst = int(under.distances.round(6).argmax())  # the first of equals
        raise CaseError(
            f"load.taps: {taps.place(worst)}: {taps.name(worst)} is "
            f"{under.distances[worst]:.4g} m off the roof in plan{_others(off.sum())}. "
            f"{_extents(taps, surface)} {_AXES}"
        )
    if points.shape[1] == 3:
        heights = dot(under.weights, facing.corners[under.triangles, :, 2])
        gaps = np.abs(points[:, 2] - heights) * facing.normals[under.triangles, 2]
        if (off := gaps > _OFF_SURFACE * size).any():
            worst = int(gaps.argmax())
            raise CaseError(
                f"load.taps: {taps.place(worst)}: {taps.name(worst)} has z = "
                f"{points[worst, 2]:.4g} m, and the roof there is {heights[worst]:.4g} m above the "
                f"ground{_others(off.sum())}. Check the axes: x or y may be reversed or "
                "exchanged. If only z has another datum, leave that column out"
            )


def _others(strays: int) -> str:
    return f" ({strays:,} taps are off it)" if strays > 1 else ""


def _extents(taps: Taps, surface: Surface) -> str:
    def box(points: Floats) -> str:
        (x0, y0), (x1, y1) = (np.round(end(points[:, :2], 0), 3) + 0.0 for end in (np.min, np.max))
        return f"x = {x0:.10g} to {x1:.10g} and y = {y0:.10g} to {y1:.10g} m"

    return f"The taps span {box(taps.plan)}, and the roof {box(surface.points)}."


def _share_beyond(plan: Floats, surface: Surface) -> float:
    """The most of the area that a straight line parts from all the taps.

    Taps in one line stand for a section, so only the ends of that line count.
    """
    along = line_of(plan)
    ways = [heading(n)[:2] for n in range(0, 360, 5)] if along is None else [along, -along]
    places = _sample_weights(2) @ (surface.corners[..., :2] - plan[0])
    reaches = [((plan - plan[0]) @ way).max() for way in ways]
    return max(
        surface.mean((places @ way > reach).mean(axis=1))
        for way, reach in zip(ways, reaches, strict=True)
    )


def _sample_weights(divisions: int) -> Floats:
    """The corner weights (divisions^2, 3) of the centres of a triangle's equal parts."""
    centres = [
        (i + third, j + third)
        for third, rows in ((1 / 3, divisions), (2 / 3, divisions - 1))
        for i in range(rows)
        for j in range(rows - i)
    ]
    weights = np.array(centres) / divisions
    return np.column_stack([1.0 - weights.sum(axis=1), weights])
