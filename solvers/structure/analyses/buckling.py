"""What holds the fabric up: the forces that prestress leaves in it, and whether it buckles."""

from collections.abc import Sequence

import numpy as np

from solvers.geometry.arrays import Bools, Floats
from solvers.structure.algebra.assembly import Pattern
from solvers.structure.algebra.linear import largest_ratio, solve_linear
from solvers.structure.analyses.newton import NoEquilibrium
from solvers.structure.parts import Body, LineBody, StressedBody, sum_forces

_TRACE = 1e-6  # of the stabiliser, so that slack fabric does not count as buckled


def take_up(
    supports: Sequence[LineBody], stressed: Sequence[Body], held: Bools
) -> tuple[list[LineBody], Floats]:
    """Preload `supports` so that, where they stand, they balance the `stressed` bodies.

    Also gives the motion that this pull causes to first order. The supports are taken to be
    built off their lines by the opposite, so that prestressing draws them into place.
    """
    rest = np.zeros(len(held))
    free = ~held & np.isin(np.arange(len(held)), np.concatenate([s.dofs.ravel() for s in supports]))
    pattern = Pattern([support.dofs for support in supports], free)
    motion = rest.copy()
    matrix = pattern.matrix(support.tangent(rest) for support in supports)
    motion[free] = solve_linear(matrix, -sum_forces(stressed, rest)[free])
    if not np.isfinite(motion).all():
        raise NoEquilibrium("the supports form a mechanism")
    return [support.preloaded(motion) for support in supports], motion


def buckling_ratio(bodies: Sequence[StressedBody], held: Bools, motion: Floats) -> float:
    """These stresses over the multiple of them at which the structure would buckle elastically.

    It is 1 for an equilibrium that is already unstable, as Newton's method can balance a
    straight strut far past its buckling load. The loads are taken to keep their directions.
    """
    pattern = Pattern([body.dofs for body in bodies], ~held)
    whole = pattern.matrix(body.tangent(motion) + _TRACE * body.stabiliser() for body in bodies)
    unstressed = whole - pattern.matrix(body.stress_tangent(motion) for body in bodies)
    return 1.0 - 1.0 / max(largest_ratio(unstressed, whole), 1.0)
