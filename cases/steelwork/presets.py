"""What holds a roof up. A new support is a file here and a line in `SUPPORTS`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from cases.steelwork.fixed import fix_corners, fix_rim
from cases.steelwork.frame import add_frame, add_frame_with_cross
from cases.steelwork.guyed import add_guyed_posts
from cases.steelwork.layout import Layout
from solvers.geometry.arrays import Ints

if TYPE_CHECKING:
    from cases.schema import Case


@dataclass(frozen=True)
class Support:
    """`build` adds it to a layout, given the nodes that form-finding held.

    With `cables` among its `tables`, the edges are cables and those nodes are the corners.
    """

    description: str
    tables: tuple[str, ...]
    build: Callable[[Layout, Case, Ints], None]


SUPPORTS = {
    "fixed": Support("fixed edges", (), fix_rim),
    "F1": Support("frame F1", ("girders", "binding_beams", "columns"), add_frame_with_cross),
    "F2": Support("frame F2", ("girders", "columns"), add_frame),
    "S1": Support("guyed posts S1", ("cables", "posts", "guys"), add_guyed_posts),
    "corners": Support("fixed corners", ("cables",), fix_corners),
    "cables": Support("edge cables", ("cables",), fix_corners),
}
MEMBER_TABLES = tuple(dict.fromkeys(name for one in SUPPORTS.values() for name in one.tables))
