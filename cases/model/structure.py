"""The whole structure of a case: its fabric and members as bodies, prestressed and at rest.

Form-finding does not move the supports, so the beams, columns, posts and guys have no forces
yet. They are preloaded by one linear analysis:

    K u = f

K is the stiffness of these members, and f is the pull of the prestressed fabric and its cables.
Each member takes the forces that u causes, but stays where it is. So the reference shape has the
stated dimensions and prestress, whatever the sizes of the members are.

This models a structure that is built with the camber -u, so that prestressing pulls it into place.
A run warns if the camber is large. A structure that buckles under the prestress alone is refused.
"""

from dataclasses import dataclass

import numpy as np

from cases.errors import CaseError
from cases.model.reference_shape import Rigging
from cases.roofs.roof import Sheet
from cases.schema import Case
from cases.steelwork.layout import Group, Steelwork
from cases.steelwork.sections import Section
from solvers.geometry.arrays import Bools, Floats, Ints, cross, dot, length, unit
from solvers.structure.analyses.buckling import buckling_ratio
from solvers.structure.elements.bar import Bars
from solvers.structure.elements.beam import Beams
from solvers.structure.elements.membrane import Membrane
from solvers.structure.form_finding.preload import take_up
from solvers.structure.loads import GRAVITY, self_weight
from solvers.structure.parts import LineBody, Part, StressedBody

WHOLE = "the structure as a whole"


@dataclass(frozen=True, eq=False)
class Structure:
    """`members` holds a body for each of the layout's groups.

    The degrees of freedom are (2, nodes, 3): every node's shift, then every node's rotation.
    `camber` is how far the prestress draws the supports in, in metres.
    """

    layout: Steelwork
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


def assemble(case: Case, membrane: Membrane, rigging: Rigging | None) -> Structure:
    """Put the steelwork under a form-found fabric. With no `rigging`, its edges are straight."""
    if rigging is None:
        assert isinstance(case.roof, Sheet)
        rigging = Rigging(case.roof.cloth(membrane.surface), {})
    surface, mass = membrane.surface, (case.fabric.weight if case.fabric else 0.0) / GRAVITY
    membrane = Membrane(surface, membrane.fabric, membrane.axes, membrane.prestress, mass)
    steelwork = Steelwork(surface.points, rigging.cloth.held)
    forces = [cables.prestress for cables in rigging.lay_out(steelwork, case)]
    points, groups, held, camber = steelwork.points, steelwork.groups, steelwork.held, 0.0

    members = [_body(points, *pair) for pair in zip(groups, forces, strict=False)]
    if unstressed := [_body(points, group) for group in groups[len(members) :]]:
        preloaded, drawn = take_up(unstressed, [membrane, *members], held)
        members += preloaded
        camber = float(length(drawn.reshape(2, -1, 3)[0]).max())

    weights: list[Part] = [self_weight(body, len(points)) for body in (membrane, *members)]
    structure = Structure(steelwork, membrane, members, weights, held, camber)
    if failure := buckled(structure.buckling_ratios(np.zeros(len(held)))):
        tables = " or ".join(f"[{group.table}]" for group in groups if group.kind != "cable")
        raise CaseError(
            f"roof.support: {failure} under the prestress alone. Choose stiffer {tables}, "
            "or lower the fabric's prestress"
        )
    return structure


def _body(points: Floats, group: Group, prestress: Floats | float = 0.0) -> LineBody:
    size, lines, mass = group.size, group.lines, group.size.line_weight / GRAVITY
    if not (group.bends and isinstance(size, Section)):
        return Bars(points, lines, size.stiffness, prestress, group.kind == "cable", mass)
    # A beam's depth is upright, and a column's along x, before the roll about its own axis.
    along = unit(points[lines[:, 1]] - points[lines[:, 0]])
    up = np.eye(3)[0 if group.kind == "column" else 2]
    depth, roll = unit(up - dot(up, along)[:, None] * along), np.radians(size.roll)
    rolled = np.cos(roll) * depth + np.sin(roll) * cross(along, depth)
    return Beams(points, lines, size.rigidity, rolled, line_mass=mass)
