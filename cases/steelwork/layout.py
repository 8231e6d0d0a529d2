"""A structure's steelwork, as one list of members and one of restraints.

The nodes are the fabric's, and then the members' own.
"""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cases.errors import CaseError
from cases.steelwork.ropes import Rope
from cases.steelwork.sections import Section
from solvers.geometry.arrays import Bools, Floats, Ints, length
from solvers.geometry.edges import segments

Kind = Literal["cable", "beam", "column", "post"]
FREEDOMS = FIXED = ("x", "y", "z", "rx", "ry", "rz")
PINNED = FREEDOMS[:3]
_SAME_POINT = 1e-6  # in metres


@dataclass(frozen=True, eq=False)
class Member:
    """Beams and columns bend, and have rigid joints. A post is pinned at both ends.

    `table` is the case's table that gives its `size`. There is an element between each two `nodes`.
    """

    name: str
    kind: Kind
    table: str
    size: Section | Rope
    nodes: Ints


@dataclass(frozen=True)
class Restraint:
    """A node's tie to the ground, in some of its `FREEDOMS`."""

    name: str
    node: int
    holds: Collection[str] = FIXED


@dataclass(frozen=True, eq=False)
class Group:
    """Members of one kind and size, which are solved as one body: each name with its nodes."""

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


class Steelwork:
    """It begins empty, on a fabric's `points`. Members may join the fabric at its `boundary`."""

    def __init__(self, points: Floats, boundary: Collection[int] = ()) -> None:
        self.points, self._joints = points, list(boundary)
        self.members: list[Member] = []
        self.restraints: list[Restraint] = []

    def nodes_at(self, path: Floats) -> Ints:
        """A node for each point (k, 3): the boundary's or another member's, or else a new one."""
        nodes = []
        for point in path:
            gaps = length(self.points[self._joints] - point)
            if gaps.min(initial=np.inf) > _SAME_POINT:
                self._joints.append(len(self.points))
                self.points, gaps = np.vstack([self.points, point]), np.append(gaps, 0.0)
            nodes.append(self._joints[gaps.argmin()])
        return np.array(nodes)

    def restrain(self, name: str, node: int, holds: Collection[str] = FIXED) -> None:
        self.restraints.append(Restraint(name, int(node), holds))

    @property
    def supports(self) -> dict[int, str]:
        """The restraints' names by their nodes."""
        return {restraint.node: restraint.name for restraint in self.restraints}

    @property
    def groups(self) -> list[Group]:
        groups: dict[tuple[str, Kind, int], Group] = {}
        names = Counter(one.name for one in self.members)
        for one in self.members:
            if names[one.name] > 1:
                raise CaseError(f"{one.table}: {names[one.name]} members are called {one.name}")
            if not np.diff(one.nodes).all():
                raise CaseError(f"{one.table}: {one.name} is too short to tell its points apart")
            empty = Group(one.table, one.kind, one.size, {})
            groups.setdefault((one.table, one.kind, id(one.size)), empty).members[one.name] = (
                one.nodes
            )
        return list(groups.values())

    @property
    def held(self) -> Bools:
        """The degrees of freedom that are at rest: every node's shift, then its rotation."""
        held = np.zeros((2, len(self.points), 3), dtype=bool)
        held[1] = True  # a node has no rotation, unless a beam meets it
        for group in self.groups:
            held[1, group.lines] &= not group.bends
        for restraint in self.restraints:
            held[:, restraint.node] |= np.isin(FREEDOMS, list(restraint.holds)).reshape(2, 3)
        return held.ravel()
