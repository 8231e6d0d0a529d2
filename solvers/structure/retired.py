"""Released names that canopyfsi itself no longer uses. `solvers/moved.txt` leads here."""

from collections.abc import Sequence

import numpy as np

from solvers.geometry.arrays import Bools, Floats, Ints, length
from solvers.geometry.surface import Surface
from solvers.structure.analyses import newton
from solvers.structure.elements.bar import Bars
from solvers.structure.elements.fabric import Fabric
from solvers.structure.elements.membrane import Membrane, Warp, fabric_axes
from solvers.structure.form_finding.cables import Edge, ends_of, find_cabled_shape, lines_of
from solvers.structure.form_finding.shape import find_shape
from solvers.structure.loads import DeadLoad


class Weight(DeadLoad):
    """A weight in N per square metre of the reference surface, acting along -z."""

    def __init__(self, surface: Surface, weight: float) -> None:
        super().__init__(3 * surface.triangles + 2, -weight * surface.areas[:, None] / 3.0)


class LineWeight(DeadLoad):
    """A weight in N per metre of `lines` (m, 2), acting along -z."""

    def __init__(self, points: Floats, lines: Ints, weight: float) -> None:
        super().__init__(3 * lines + 2, -weight * length(np.diff(points[lines], axis=1)) / 2.0)


def form_find(
    guess: Surface, held: Bools, fabric: Fabric, prestress: Floats, warp_angle: Warp
) -> Membrane:
    shape = find_shape(guess, held, prestress, warp_angle)
    return release(shape, held, fabric, prestress, warp_angle)


def release(
    shape: Surface, held: Bools, fabric: Fabric, prestress: Floats, warp_angle: Warp
) -> Membrane:
    membrane = Membrane(shape, fabric, fabric_axes(shape, warp_angle), prestress)
    return membrane.rebased(newton.solve([membrane], [], np.repeat(held, 3)).motion)


def form_find_cabled(
    guess: Surface,
    edges: Sequence[Edge],
    fabric: Fabric,
    cable_stiffness: float,
    prestress: Floats,
    warp_angle: Warp,
) -> tuple[Membrane, Bars]:
    found = find_cabled_shape(guess, edges, prestress, warp_angle)
    return release_cabled(*found, edges, fabric, cable_stiffness, prestress, warp_angle)


def release_cabled(
    shape: Surface,
    forces: Floats,
    edges: Sequence[Edge],
    fabric: Fabric,
    cable_stiffness: float,
    prestress: Floats,
    warp_angle: Warp,
) -> tuple[Membrane, Bars]:
    membrane = Membrane(shape, fabric, fabric_axes(shape, warp_angle), prestress)
    cables = Bars(shape.points, lines_of(edges), cable_stiffness, forces, tension_only=True)
    motion = newton.solve([membrane, cables], [], np.repeat(ends_of(shape, edges), 3)).motion
    return membrane.rebased(motion), cables.rebased(motion)
