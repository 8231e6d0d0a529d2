"""S1: an upright pinned post at each corner, with a guy in line with each of its two edges."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from cases.steelwork.layout import Layout
from solvers.geometry.arrays import Ints, unit

if TYPE_CHECKING:
    from cases.schema import Case

_PLAN = np.array([1.0, 1.0, 0.0])


def add_guyed_posts(layout: Layout, case: Case, corners: Ints) -> None:
    """Each guy backs up one edge, so whatever that edge's cable pulls, the guy is in tension."""
    if case.guys is None:
        raise ValueError("the case has no [guys] table")
    tops, run = layout.points[corners], 1.0 / np.tan(np.radians(case.guys.slope))
    posts, guys = {}, {}
    for index, (node, top) in enumerate(zip(corners, tops, strict=True)):
        foot, number = top * _PLAN, index + 1
        neighbours = tops[[index - 1, number % len(tops)]]
        anchors = foot + run * top[2] * unit((top - neighbours) * _PLAN)
        base, *ends = layout.add_points(np.vstack([foot, anchors])).tolist()
        posts[f"post {number}"] = np.array([base, node])
        layout.supports[base] = f"base of post {number}"
        for letter, end in zip("ab", ends, strict=True):
            guys[f"guy {number}{letter}"] = np.array([end, node])
            layout.supports[end] = f"anchor of guy {number}{letter}"
    layout.add_group("posts", "post", case.posts, posts)
    layout.add_group("guys", "cable", case.guys, guys)
