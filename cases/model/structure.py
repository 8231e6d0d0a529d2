"""The whole structure of a case: its fabric and members as bodies, prestressed and at rest."""

from dataclasses import dataclass

import numpy as np

from cases.errors import CaseError
from cases.model.reference_shape import MeshRigging, Rigging
from cases.schema import Case
from cases.steelwork.layout import Group, Layout
from cases.steelwork.presets import SUPPORTS
from cases.steelwork.sections import Section
from solvers.geometry.arrays import Bools, Floats, Ints, cross, dot, length, unit
from solvers.structure.analyses.buckling import buckling_ratio, take_up
from solvers.structure.elements.bar import Bars
from solvers.structure.elements.beam import Beams
from solvers.structure.elements.membrane import Membrane
from solvers.structure.loads import LineWeight, Weight
from solvers.structure.parts import LineBody, Part, StressedBody

WHOLE = "the structure as a whole"


@dataclass(frozen=True, eq=False)
class Structure:
    """`members` holds a body for each of the layout's groups.

    The degrees of freedom are (2, nodes, 3): every node's shift, then every node's rotation.
    `camber` is how far the prestress draws the supports in, in metres.
    """

    layout: Layout
    membrane: Membrane
    members: list[LineBody]
    weights: list[Part]
    held: Bools
    camber: float

    @property
    def bodies(self) -> list[StressedBody]:
        return [self.membrane, *self.members]

    @property
    def supports(self) -> Ints:
        return np.array(list(self.layout.supports))

    def buckling_ratios(self, motion: Floats) -> dict[str, float]:
        """Shares of the elastic buckling load, of each post and of the `WHOLE`."""
        if all(group.kind == "cable" for group in self.layout.groups):
            return {}
        ratios = {WHOLE: buckling_ratio(self.bodies, self.held, motion)}
        for group, body in zip(self.layout.groups, self.members, strict=True):
            if group.kind == "post" and isinstance(group.size, Section):
                spans = length(np.diff(self.layout.points[group.lines], axis=1))[:, 0]
                pushes = np.maximum(-body.forces(motion)[:, 0, 0], 0.0)
                for name, span, push in zip(group.members, spans, pushes, strict=True):
                    ratios[name] = float(push / group.size.euler_load(span))
        return ratios


def buckled(ratios: dict[str, float]) -> str | None:
    """What buckles at these `buckling_ratios`, in words."""
    name, ratio = max(ratios.items(), key=lambda item: item[1], default=("", 0.0))
    if ratio < 1.0:
        return None
    return f"{name} buckles" + ("" if name == WHOLE else f" ({ratio:.2f} times its Euler load)")


def assemble(case: Case, membrane: Membrane, rigging: Rigging | MeshRigging | None) -> Structure:
    """Put the supports under a form-found fabric, at the nodes that form-finding held."""
    layout, members = Layout(membrane.surface.points), list[LineBody]()
    if rigging:
        members = rigging.lay_out(layout, case)
    else:
        SUPPORTS[case.roof.system].build(layout, case, membrane.surface.rim_nodes)

    fixed, camber = _held_dofs(layout), 0.0
    if supports := [_body(layout.points, group) for group in layout.groups[len(members) :]]:
        preloaded, drawn = take_up(supports, [membrane, *members], fixed)
        members += preloaded
        camber = float(length(drawn.reshape(2, -1, 3)[0]).max())

    weights: list[Part] = [Weight(membrane.surface, case.fabric.weight if case.fabric else 0.0)]
    weights += [LineWeight(layout.points, g.lines, g.size.line_weight) for g in layout.groups]
    structure = Structure(layout, membrane, members, weights, fixed, camber)
    if failure := buckled(structure.buckling_ratios(np.zeros(len(fixed)))):
        tables = " or ".join(f"[{g.table}]" for g in layout.groups if g.kind != "cable")
        raise CaseError(
            f"roof.support: {failure} under the prestress alone. Choose stiffer {tables}, "
            "or lower the fabric's prestress"
        )
    return structure


def _held_dofs(layout: Layout) -> Bools:
    held = np.zeros((2, len(layout.points), 3), dtype=bool)
    held[1] = True  # a node has no rotation, unless a beam meets it
    for group in layout.groups:
        held[1, group.lines] &= not group.bends
    held[:, list(layout.supports)] = True
    return held.ravel()


def _body(points: Floats, group: Group) -> LineBody:
    size, lines = group.size, group.lines
    if not (group.bends and isinstance(size, Section)):
        return Bars(points, lines, size.stiffness, tension_only=group.kind == "cable")
    # A beam's depth is upright, and a column's along x, before the roll about its own axis.
    along = unit(points[lines[:, 1]] - points[lines[:, 0]])
    up = np.eye(3)[0 if group.kind == "column" else 2]
    depth, roll = unit(up - dot(up, along)[:, None] * along), np.radians(size.roll)
    rolled = np.cos(roll) * depth + np.sin(roll) * cross(along, depth)
    return Beams(points, lines, size.rigidity, rolled)
