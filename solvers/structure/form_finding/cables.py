"""Form-finding of a fabric together with the cables on its edges or across it, between held nodes.

At each free node of a cable, the pull of the fabric balances the two segments that meet there:

    pull of the fabric + the sum over both segments of (N / l) (x_other - x) = 0

N is a segment's force and l is its length, so N / l is the usual force density. The iteration is
our own. Each step solves for all the nodes with the stress stiffness of the latest shape. Inner
nodes are balanced across the sheet, and within the sheet they only follow the cables. For a cable
with a target sag, each step multiplies its force by the sag that it has over the target.

Along a cable, the force takes up the fabric's shear, so it varies under unequal warp and fill
prestress. A flat sail then has exactly the prestress that was asked for. Ridge and valley cables
are found in the same way, at their given force. A cable that ends on another adds its pull there.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.geometry.arrays import Bools, Floats, Ints, cross, dot, length, sum_by, unit
from solvers.geometry.edges import segments
from solvers.geometry.surface import Surface
from solvers.structure.algebra.assembly import Pattern
from solvers.structure.algebra.linear import solve_linear
from solvers.structure.analyses import newton
from solvers.structure.elements.membrane import Warp
from solvers.structure.form_finding.shape import prestress_forces

_TOLERANCE = 1e-8  # of the surface's size
_SAG_TOLERANCE = 1e-6
_MAX_ITERATIONS = 400
_COLLAPSED = 0.02  # of a triangle's first area
_OPPOSED = np.array([[1.0, -1.0], [-1.0, 1.0]])


class Collapse(newton.NoEquilibrium):
    """The fabric shrinks to nothing at `point`, as where two cables meet."""

    def __init__(self, point: Floats) -> None:
        super().__init__("the fabric collapses")
        self.point = point


@dataclass(frozen=True, eq=False)
class Edge:
    """A cable's nodes from corner to corner, with either its mean force in N or its sag.

    The sag is the cable's greatest distance from its chord, as a share of that chord.
    """

    nodes: Ints
    force: float | None = None
    sag: float | None = None


def sag_of(line: Floats) -> float:
    """The sag of the curve through points (k, 3), as a share of its chord."""
    chord = line[-1] - line[0]
    return float(length(cross(line - line[0], chord)).max() / (chord @ chord))


def find_cabled_shape(
    guess: Surface,
    edges: Sequence[Edge],
    prestress: Floats,
    warp_angle: Warp,
    held: Bools | None = None,
) -> tuple[Surface, Floats]:
    """The shape under a prestress (3,), and the force in every segment, edge after edge.

    The nodes that are `held` (n,) are by default the cables' ends.
    """
    lines, free = lines_of(edges), ~(ends_of(guess, edges) if held is None else held)
    inner = ~np.isin(np.arange(len(free)), lines)
    pattern = Pattern([guess.triangles, lines], free)
    scale = float(np.abs(prestress).max())  # as in `find_shape`
    prestress = prestress / scale
    _, pull = prestress_forces(guess, prestress, warp_angle)
    means = np.array([_first_force(edge, pull, scale) for edge in edges])

    surface = guess
    for _ in range(_MAX_ITERATIONS):
        stiffness, pull = prestress_forces(surface, prestress, warp_angle)
        forces = _forces(surface, edges, means, pull)
        chords = surface.points[lines[:, 1]] - surface.points[lines[:, 0]]
        densities = (forces / length(chords))[:, None, None]
        np.add.at(pull, lines, densities * np.stack([-chords, chords], axis=1))
        normals = surface.node_normals[inner]
        pull[inner] = dot(pull[inner], normals)[:, None] * normals

        step = np.zeros_like(pull)
        step[free] = solve_linear(pattern.matrix([stiffness, densities * _OPPOSED]), -pull[free])
        before, surface = surface, surface.moved(step)
        left = dot(surface.area_vectors, before.normals) / guess.areas
        if not left.min() > _COLLAPSED:
            raise Collapse(guess.centres[left.argmin()])

        # A cable's sag varies nearly as the inverse of its force.
        excess = np.array([sag_of(surface.points[e.nodes]) / e.sag if e.sag else 1 for e in edges])
        means = means * excess
        is_still = np.abs(step).max() <= _TOLERANCE * guess.area**0.5
        if is_still and np.abs(excess - 1.0).max() <= _SAG_TOLERANCE:
            return surface, scale * forces
    raise newton.NoEquilibrium(f"the shape was still moving after {_MAX_ITERATIONS} iterations")


def forces_as_drawn(
    surface: Surface, edges: Sequence[Edge], prestress: Floats, warp_angle: Warp
) -> Floats:
    """The force in every segment of cables that keep their shape.

    One without a force of its own gets that with which its curve holds all that pulls on it.
    """
    _, pull = prestress_forces(surface, prestress, warp_angle)
    means = np.array([edge.force or 0.0 for edge in edges])
    whole = pull + _end_pulls(surface, edges, np.column_stack([means, means]))
    for place, edge in enumerate(edges):
        if edge.force is None:
            directions = unit(np.diff(surface.points[edge.nodes], axis=0))
            turn = directions[-1] - directions[0]
            means[place] = whole[edge.nodes[1:-1]].sum(axis=0) @ turn / (turn @ turn)
    return _forces(surface, edges, means, pull)


def lines_of(edges: Sequence[Edge]) -> Ints:
    return np.concatenate([segments(edge.nodes) for edge in edges])


def ends_of(surface: Surface, edges: Sequence[Edge]) -> Bools:
    return np.isin(np.arange(len(surface.points)), [edge.nodes[[0, -1]] for edge in edges])


def _forces(surface: Surface, edges: Sequence[Edge], means: Floats, pull: Floats) -> Floats:
    """In every segment. A cable that ends on another adds its own pull to the fabric's there."""

    def under(load: Floats) -> list[Floats]:
        return [mean + _shear(surface, edge, load) for edge, mean in zip(edges, means, strict=True)]

    at_ends = np.array([own[[0, -1]] for own in under(pull)])
    forces = np.concatenate(under(pull + _end_pulls(surface, edges, at_ends)))
    if forces.min() <= 0.0:
        raise newton.NoEquilibrium("an edge cable goes slack")
    return forces


def _end_pulls(surface: Surface, edges: Sequence[Edge], forces: Floats) -> Floats:
    """The force (n, 3) that holds each node against these `forces` (k, 2) at the cables' ends."""
    ends, inner = (np.concatenate([edge.nodes[[n, -1 - n]] for edge in edges]) for n in (0, 1))
    outward = unit(surface.points[ends] - surface.points[inner])
    return sum_by(ends, forces.reshape(-1, 1) * outward, len(surface.points))


def _first_force(edge: Edge, pull: Floats, scale: float) -> float:
    """The force asked for, or else a parabola's: the load on it over eight times its sag."""
    if edge.force is not None:
        return edge.force / scale
    if not edge.sag:
        raise ValueError("an edge needs a force or a sag")
    return float(length(pull[edge.nodes[1:-1]]).sum() / (8.0 * edge.sag))


def _shear(surface: Surface, edge: Edge, pull: Floats) -> Floats:
    """How the force in a cable's segments must differ from its mean to balance it lengthwise."""
    chords = np.diff(surface.points[edge.nodes], axis=0)
    directions = unit(chords)
    tangents = directions[:-1] + directions[1:]
    gains = dot(pull[edge.nodes[1:-1]], tangents) / dot(directions[1:], tangents)
    forces = np.concatenate([[0.0], np.cumsum(gains)])
    return np.asarray(forces - np.average(forces, weights=length(chords)))
