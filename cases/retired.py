"""Released names that canopyfsi itself no longer uses. `solvers/moved.txt` leads here."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from cases.meshes.cloth import Cloth
from cases.model import reference_shape
from cases.model.cable_edged import cable_edged
from cases.model.form_finding import find_form
from cases.roofs.mesh import MeshRoof
from cases.roofs.roof import Sheet
from cases.schema import Case
from cases.steelwork import presets
from cases.steelwork.layout import FIXED, Group, Kind, Member, Steelwork
from cases.steelwork.ropes import Rope
from cases.steelwork.sections import Section
from solvers.geometry.arrays import Floats, Ints
from solvers.geometry.edges import segments
from solvers.geometry.surface import Surface
from solvers.structure.elements.bar import Bars


class Layout(Steelwork):
    """Steelwork whose restraints are all fixed, and are a plain table of names."""

    points: Floats
    supports: dict[int, str] = {}  # noqa: RUF012, since it only hides the property

    def __init__(
        self, points: Floats, groups: Iterable[Group] = (), supports: Iterable[tuple[int, str]] = ()
    ) -> None:
        super().__init__(points, range(len(points)))
        self.supports = dict(supports)
        for group in groups:
            self.add_group(group.table, group.kind, group.size, group.members)

    def restrain(self, name: str, node: int, holds: Collection[str] = FIXED) -> None:
        self.supports[int(node)] = name

    def add_points(self, points: Floats) -> Ints:
        self.points = np.vstack([self.points, points])
        return np.arange(len(self.points) - len(points), len(self.points))

    def add_group(
        self, table: str, kind: Kind, size: Section | Rope | None, members: dict[str, Ints]
    ) -> None:
        if size is None:
            raise ValueError(f"the case has no [{table}] table")
        self.members += [Member(name, kind, table, size, nodes) for name, nodes in members.items()]


class Rigging(reference_shape.Rigging):
    def __init__(self, cables: Bars, edges: list[Ints]) -> None:
        cloth = cable_edged(_NO_SURFACE, edges)
        super().__init__(cloth, reference_shape.Cables(cables=cables))


@dataclass(frozen=True)
class Support:
    description: str
    tables: tuple[str, ...]
    build: Callable[[Layout, Case, Ints], None]


def fix_rim(layout: Layout, case: Case, rim: Ints) -> None:
    layout.supports |= dict.fromkeys(rim.tolist(), "edge")


def fix_corners(layout: Layout, case: Case, corners: Ints) -> None:
    layout.supports |= {node: f"corner {n}" for n, node in enumerate(corners.tolist(), start=1)}


def add_frame(layout: Layout, case: Case, rim: Ints) -> None:
    presets.SUPPORTS["F2"].build(layout, _straight_edged(case), case.sizes)


def add_frame_with_cross(layout: Layout, case: Case, rim: Ints) -> None:
    presets.SUPPORTS["F1"].build(layout, _straight_edged(case), case.sizes)


def add_guyed_posts(layout: Layout, case: Case, corners: Ints) -> None:
    cloth = cable_edged(_NO_SURFACE, list(segments(np.append(corners, corners[0]))))
    presets.SUPPORTS["S1"].build(layout, cloth, case.sizes)


def _straight_edged(case: Case) -> Cloth:
    roof = case.roof.model_copy(update={"support": "F1"})  # for its creases
    assert isinstance(roof, Sheet)
    return roof.cloth(roof.surface())


def find_mesh_form(case: Case, roof: MeshRoof) -> reference_shape.FoundForm:
    return find_form(case.model_copy(update={"roof": roof}))


_NO_SURFACE = Surface(np.empty((0, 3)), np.empty((0, 3), np.int64))  # only its edges are needed
_BUILDS = {"fixed": fix_rim, "F1": add_frame_with_cross, "F2": add_frame, "S1": add_guyed_posts}
# Read-only, since a change here would not reach the presets.
SUPPORTS = MappingProxyType(
    {
        name: Support(one.description, one.tables, _BUILDS.get(name, fix_corners))
        for name, one in presets.SUPPORTS.items()
    }
)
