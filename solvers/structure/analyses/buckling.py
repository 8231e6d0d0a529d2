"""Elastic buckling about an equilibrium, as the standard linear eigenvalue problem.

The tangent is split into Ks, which is in proportion to the stresses, and the rest, K0. The
structure buckles at the lowest positive factor f for which

    (K0 + f Ks) x = 0

has a solution x other than zero. The buckling ratio is 1 / f. Every equilibrium of a frame or of
guyed posts is tested in this way. The stiffness of the follower pressure is left out.
"""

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
