"""Elastic buckling about an equilibrium."""

from collections.abc import Sequence

from solvers.geometry.arrays import Bools, Floats
from solvers.structure.algebra.assembly import Pattern
from solvers.structure.algebra.linear import largest_ratio
from solvers.structure.parts import StressedBody

_TRACE = 1e-6  # of the stabiliser, so that slack fabric does not count as buckled


def buckling_ratio(bodies: Sequence[StressedBody], held: Bools, motion: Floats) -> float:
    """These stresses over the multiple of them at which the structure would buckle elastically.

    It is 1 for an equilibrium that is already unstable, as Newton's method can balance a
    straight strut far past its buckling load. The loads are taken to keep their directions.
    """
    pattern = Pattern([body.dofs for body in bodies], ~held)
    whole = pattern.matrix(body.tangent(motion) + _TRACE * body.stabiliser() for body in bodies)
    unstressed = whole - pattern.matrix(body.stress_tangent(motion) for body in bodies)
    return 1.0 - 1.0 / max(largest_ratio(unstressed, whole), 1.0)
