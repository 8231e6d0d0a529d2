"""Small vibrations about an equilibrium: the standard eigenvalue problem

    M x = K x / omega^2

It is solved for the largest 1 / omega^2, so that freedoms with no mass do no harm. K is the tangent
of the bodies, with the symmetric part of that of the loads. That part says nothing of stability if
the rest is large, so it is left out if K would not be positive with it.

`Vibration.ritz` gives Wilson's load-dependent vectors instead. They span the static deflection
under some loads, the deflection under the inertia of that, and so on. So they hold the modes that
those loads excite, however many other modes lie between them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh
from scipy.sparse import coo_array, csr_array
from scipy.sparse.linalg import LinearOperator, eigsh

from solvers.geometry.arrays import Bools, Floats, Ints
from solvers.structure.algebra.assembly import pattern_of
from solvers.structure.algebra.linear import Cholesky
from solvers.structure.analyses.newton import NoEquilibrium
from solvers.structure.parts import Body, Part

Mass = Callable[[Floats], Floats]  # the mass matrix times motions (dofs, k)

_TRACE = 1e-6  # of the stabiliser, with which slack parts follow their neighbours
_MASSLESS = 1e-12  # of the largest 1 / omega^2
_DENSE = 200  # freedoms
_ACCURACY = 1e-5
_NEW = 1e-10  # of a vector's energy: what is left of one that adds nothing


class Unstable(NoEquilibrium):
    """The equilibrium is not stable, so nothing vibrates about it."""


@dataclass(frozen=True, eq=False)
class Modes:
    """Rising `frequencies` (k,) in Hz, and `shapes` (dofs, k) whose modal mass is 1 kg."""

    frequencies: Floats
    shapes: Floats


def mass_matrix(blocks: Sequence[tuple[Ints, Floats]], size: int) -> csr_array:
    """The sum over all `size` freedoms of element matrices (m, k, k), each with its dofs (m, k)."""
    total = csr_array((size, size))
    for dofs, block in blocks:
        element, row, column = np.nonzero(block)
        places = dofs[element, row], dofs[element, column]
        total = total + coo_array((block[element, row, column], places), shape=total.shape).tocsr()
    return total


class Vibration:
    """The tangent of an equilibrium, factorised once for several masses. Raises `Unstable`."""

    def __init__(
        self, bodies: Sequence[Body], loads: Sequence[Part], held: Bools, motion: Floats
    ) -> None:
        self._free = ~held
        pattern = pattern_of([part.dofs for part in (*bodies, *loads)], self._free)
        own = sum(
            pattern.values(n, body.tangent(motion) + _TRACE * body.stabiliser())
            for n, body in enumerate(bodies)
        )
        following = sum(
            pattern.values(n, load.tangent(motion)) for n, load in enumerate(loads, len(bodies))
        )
        self._factors = Cholesky(pattern.holding(np.asarray(own)))
        for values in (own + following, own):
            matrix = pattern.holding(np.asarray(values))
            if self._factors.factorise(matrix):
                self._stiffness = csr_array(0.5 * (matrix + matrix.T))
                return
        raise Unstable("the equilibrium is not stable")

    def lowest(self, mass: Mass, count: int) -> Modes:
        """There are fewer than `count` if fewer freedoms have mass."""
        size, inertia = self._stiffness.shape[0], self._on_free(mass)
        if not inertia(np.random.default_rng(0).normal(size=(size, 1))).any():
            return self._modes(np.empty(0), np.empty((size, 0)))
        if size <= max(_DENSE, 3 * count):
            values, vectors = eigh(inertia(np.eye(size)), self._stiffness.toarray())
            return self._modes(values[-count:], vectors[:, -count:])
        values, vectors = self._largest(inertia, count, np.empty(0), np.empty((size, 0)))
        # Lanczos's method can miss one of two like modes, so look for any that is left.
        while True:
            value, vector = self._largest(inertia, 1, values, vectors)
            if value[0] <= max(1.001 * np.sort(values)[-count], _MASSLESS * values.max()):
                break
            values, vectors = np.append(values, value), np.hstack([vectors, vector])
        kept = np.argsort(values)[-count:]
        return self._modes(values[kept], vectors[:, kept])

    def ritz(self, mass: Mass, loads: Floats, rounds: int) -> Modes:
        """Up to `rounds` vectors for each of the `loads` (dofs, k)."""
        inertia, forces = self._on_free(mass), loads[self._free]
        basis = inertias = np.empty((len(forces), 0))
        for _ in range(rounds):
            if not (forces := forces[:, forces.any(axis=0)]).size:
                break
            block = np.column_stack([self._factors.solve(one.copy()) for one in forces.T])
            block /= np.sqrt(np.einsum("ik,ik->k", block, forces))
            for _ in range(2):  # once leaves too much rounding
                block = block - basis @ (basis.T @ (self._stiffness @ block))
                energies, turns = np.linalg.eigh(block.T @ (self._stiffness @ block))
                block = block @ turns[:, energies > _NEW] / np.sqrt(energies[energies > _NEW])
            forces = inertia(block)
            basis, inertias = np.hstack([basis, block]), np.hstack([inertias, forces])
        values, turns = np.linalg.eigh(basis.T @ inertias)
        return self._modes(values, basis @ turns)

    def _largest(
        self, inertia: Mass, count: int, values: Floats, vectors: Floats
    ) -> tuple[Floats, Floats]:
        """The largest 1 / omega^2 besides these `values`, with vectors for which x'Kx is 1."""
        shape, forces = self._stiffness.shape, self._stiffness @ vectors

        def left(motion: Floats) -> Floats:
            return np.asarray(
                inertia(motion[:, None])[:, 0] - forces @ (values * (motion @ forces))
            )

        return eigsh(
            LinearOperator(shape, left, dtype=np.float64),
            count,
            self._stiffness,
            which="LA",
            v0=np.random.default_rng(len(values)).normal(size=shape[0]),
            tol=_ACCURACY,
            Minv=LinearOperator(shape, self._factors.solve, dtype=np.float64),
        )

    def _on_free(self, mass: Mass) -> Mass:
        return lambda vectors: mass(self._whole(vectors))[self._free]

    def _whole(self, vectors: Floats) -> Floats:
        motions = np.zeros((len(self._free), vectors.shape[1]))
        motions[self._free] = vectors
        return motions

    def _modes(self, values: Floats, vectors: Floats) -> Modes:
        """From rising values of 1 / omega^2."""
        kept = np.flatnonzero(values > _MASSLESS * values.max(initial=0.0))[::-1]
        roots = np.sqrt(values[kept])
        return Modes(1.0 / (2.0 * np.pi * roots), self._whole(vectors[:, kept] / roots))
