"""Elastic buckling about an equilibrium, as the standard linear eigenvalue problem.

The tangent is split into Ks, which is in proportion to the stresses, and the rest, K0. The
structure buckles at the lowest positive factor f for which

    (K0 + f Ks) x = 0

has a solution x other than zero. The buckling ratio is 1 / f. Every equilibrium with beams, struts
or posts is tested in this way. The stiffness of the follower pressure is left out.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.sparse import csc_array

from solvers.geometry.arrays import Bools, Floats
from solvers.structure.algebra.assembly import pattern_of
from solvers.structure.algebra.linear import Cholesky, dominant
from solvers.structure.parts import StressedBody

_TRACE = 1e-6  # of the stabiliser, so that slack fabric does not count as buckled


def buckling_ratio(bodies: Sequence[StressedBody], held: Bools, motion: Floats) -> float:
    """These stresses over the multiple of them at which the structure would buckle elastically.

    It is 1 for an equilibrium that is already unstable, as Newton's method can balance a
    straight strut far past its buckling load. The loads are taken to keep their directions.
    """
    return next(Buckling(bodies, held, motion).modes())[0]


class Buckling:
    """The tangent of an equilibrium, factorised once for several questions."""

    def __init__(self, bodies: Sequence[StressedBody], held: Bools, motion: Floats) -> None:
        self._free, self._dofs = ~held, [body.dofs for body in bodies]
        self._pattern = pattern_of(self._dofs, self._free)
        self._tangents = [body.tangent(motion) + _TRACE * body.stabiliser() for body in bodies]
        self._stresses = [body.stress_tangent(motion) for body in bodies]
        self._whole = self._pattern.matrix(self._tangents)

    def modes(self) -> Iterator[tuple[float, Floats]]:
        """Each `buckling_ratio` with its mode, from the largest. An unstable one has no mode."""
        whole, factors = self._whole, Cholesky(self._whole)
        if not factors.factorise(whole):
            yield 1.0, np.zeros(len(self._free))
            return
        for value, own in dominant(whole - self._pattern.matrix(self._stresses), factors):
            mode = np.zeros(len(self._free))
            mode[self._free] = own
            yield 1.0 - 1.0 / max(value, 1.0), mode

    def energies(self, mode: Floats, body: int) -> Floats:
        """For each element of a body (m, 2): how far its stress drives a mode, and its strain."""
        own, stress = mode[self._dofs[body]], self._stresses[body]
        blocks = np.stack([-stress, self._tangents[body] - stress], axis=1)
        return np.asarray(np.einsum("mi,mkij,mj->mk", own, blocks, own))

    def is_stiffer_than(self, springs: Floats) -> bool:
        """Whether it would be stable with these springs (dofs,) taken from its stiffness."""
        softened = self._with(self._whole, -springs)
        return Cholesky(softened).factorise(softened)

    def weakest(self, is_taut: Sequence[bool], springs: Floats) -> Floats:
        """The movement that is least stable, or zeros if none is found.

        Its energy is 1 with the `springs`, and with the stresses of only the taut bodies.
        """
        pairs = zip(self._stresses, is_taut, strict=True)
        loose = self._pattern.matrix(stress * (not taut) for stress, taut in pairs)
        steadied = self._with(self._pattern.holding(self._whole.data - loose.data), springs)
        factors, mode = Cholesky(steadied), np.zeros(len(self._free))
        if factors.factorise(steadied):
            driving = self._with(self._pattern.holding(-loose.data), 2.0 * springs)
            mode[self._free] = next(dominant(driving, factors))[1]
        return mode

    def _with(self, matrix: csc_array, springs: Floats) -> csc_array:
        stiffer = matrix.copy()
        stiffer.setdiag(matrix.diagonal() + springs[self._free])
        return stiffer
