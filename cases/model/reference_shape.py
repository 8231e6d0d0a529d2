"""What form-finding gives: the reference shape, its fabric, and what holds it."""

from dataclasses import dataclass

import numpy as np

from cases.meshes.cloth import Cloth
from cases.schema import Case
from cases.steelwork.layout import Layout
from cases.steelwork.presets import SUPPORTS
from solvers.geometry.arrays import Floats, Ints
from solvers.geometry.polygon import side_names
from solvers.geometry.surface import Surface
from solvers.structure.elements.bar import Bars
from solvers.structure.elements.membrane import Membrane
from solvers.structure.parts import LineBody

SAME_SHAPE = 2e-5  # of the roof's size
_DECIMALS = 8  # of a metre


@dataclass(frozen=True, eq=False)
class Rigging:
    """A fabric's edge cables at their prestress, and each one's nodes from corner to corner."""

    cables: Bars
    edges: list[Ints]

    def lay_out(self, layout: Layout, case: Case) -> list[LineBody]:
        """Add the cables and all that holds them, and give the bodies that are prestressed."""
        names = [f"edge cable {side}" for side in side_names(len(self.edges))]
        layout.add_group("cables", "cable", case.cables, dict(zip(names, self.edges, strict=True)))
        SUPPORTS[case.roof.system].build(layout, case, np.array([edge[0] for edge in self.edges]))
        return [self.cables]


@dataclass(frozen=True, eq=False)
class MeshRigging:
    """What holds a roof from a file. It has `cables` for each table that sizes some."""

    cloth: Cloth
    cables: dict[str, Bars]

    def lay_out(self, layout: Layout, case: Case) -> list[LineBody]:
        for table in self.cables:
            members = {run.name: run.nodes for run in self.cloth.runs if run.role == table}
            layout.add_group(table, "cable", getattr(case, table), members)
        layout.supports |= self.cloth.held
        return list(self.cables.values())


@dataclass(frozen=True, eq=False)
class Imported:
    """What became of a roof's file. `moved` is how far form-finding took it from the drawing.

    `out_of_balance` and `settlement` are as in a result's `Form`.
    """

    cloth: Cloth
    is_remeshed: bool
    warnings: list[str]
    moved: float = 0.0
    out_of_balance: Floats | None = None
    settlement: float | None = None


@dataclass(frozen=True, eq=False)
class FoundForm:
    """The reference shape, with the nodes that were `held`: its rim, or its corners.

    `ideal` is the shape before the fabric's own stretch, which the prestress alone decides.
    """

    surface: Surface
    held: Ints
    membrane: Membrane | None = None
    rigging: Rigging | MeshRigging | None = None
    ideal: Surface | None = None
    imported: Imported | None = None

    @property
    def for_flow(self) -> Surface:
        """The same to the last digit for shapes that are as good as the same.

        The mesher turns the least change in its input into a change of up to 1% in Cf, which
        would pass for an effect of the fabric or its prestress.
        """
        shape, size = self.surface, self.surface.area**0.5
        if self.ideal and np.abs(self.ideal.points - shape.points).max() <= SAME_SHAPE * size:
            shape = self.ideal
        return Surface(np.round(shape.points, _DECIMALS) + 0.0, shape.triangles)
