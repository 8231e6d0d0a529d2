"""Named members, and where they run among a structure's nodes."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from cases.steelwork.ropes import Rope
from cases.steelwork.sections import Section
from solvers.geometry.arrays import Floats, Ints
from solvers.geometry.edges import segments

Kind = Literal["cable", "beam", "column", "post"]


@dataclass(frozen=True, eq=False)
class Group:
    """The members that one table of the case sizes: each name with its nodes, end to end."""

    table: str
    kind: Kind
    size: Section | Rope
    members: dict[str, Ints]

    @property
    def lines(self) -> Ints:
        """The elements (m, 2), member after member."""
        return np.concatenate([segments(nodes) for nodes in self.members.values()])

    @property
    def bends(self) -> bool:
        return self.kind in ("beam", "column")


@dataclass(eq=False)
class Layout:
    """A structure as it is put together. `points` begins as the fabric's nodes.

    `supports` names the nodes that cannot move. Where a beam meets one, it cannot turn either.
    """

    points: Floats
    groups: list[Group] = field(default_factory=list)
    supports: dict[int, str] = field(default_factory=dict)

    def add_points(self, points: Floats) -> Ints:
        """Append points (k, 3), and give their node numbers."""
        self.points = np.vstack([self.points, points])
        return np.arange(len(self.points) - len(points), len(self.points))

    def add_group(
        self, table: str, kind: Kind, size: Section | Rope | None, members: dict[str, Ints]
    ) -> None:
        if size is None:
            raise ValueError(f"the case has no [{table}] table")
        self.groups.append(Group(table, kind, size, members))
