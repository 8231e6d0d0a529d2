"""Immovable edges or corners."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cases.steelwork.layout import Layout
from solvers.geometry.arrays import Ints

if TYPE_CHECKING:
    from cases.schema import Case


def fix_rim(layout: Layout, case: Case, rim: Ints) -> None:
    layout.supports |= dict.fromkeys(rim.tolist(), "edge")


def fix_corners(layout: Layout, case: Case, corners: Ints) -> None:
    layout.supports |= {node: f"corner {n}" for n, node in enumerate(corners.tolist(), start=1)}
