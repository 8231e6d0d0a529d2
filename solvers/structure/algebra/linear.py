"""Sparse systems `K x = b` that are symmetric, or nearly so.

Follower pressure makes the tangent K slightly unsymmetric. Each Newton step is therefore solved on
the true K by the generalised conjugate residual method. The preconditioner is CHOLMOD's Cholesky
factor of `(K + K') / 2`. A factor is kept for later steps for as long as `_MOST_SOLVES` solves with
it are enough. SuperLU solves the system if the symmetric part is not positive definite, or if a new
factor is not enough either.

The methods are standard. The rule for keeping a factor is our own.
"""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import cycle

import cvxopt
import numpy as np
from cvxopt import cholmod
from scipy.sparse import csc_array
from scipy.sparse.linalg import LinearOperator, eigsh, splu

from solvers.geometry.arrays import Floats, Ints

_MOST_SOLVES = 6  # a new factorisation costs about as much
_AT_ONCE = 12  # eigenvalues
_WHOLE, _LOWER, _UPPER, _ORDER = 0, 4, 5, 7  # CHOLMOD's numbers for what it solves


class Succession:
    """Solves one system after another, whose matrices have the same entries and change gradually.

    Cholesky's factor of the symmetric part is only a preconditioner, and serves for as long as it
    is a good one. The residual is always that of the true matrix.
    """

    def __init__(self) -> None:
        self._cholesky: Cholesky | None = None
        self._is_factorised = False

    def solve(self, matrix: csc_array, right_side: Floats, accuracy: float) -> Floats:
        """At most `accuracy` of the right side is left. A singular matrix gives NaN."""
        cholesky = self._cholesky = self._cholesky or Cholesky(matrix)
        if self._is_factorised:
            for solves, solution, left in _approach(matrix, right_side, cholesky.solve):
                if left <= accuracy:
                    return solution
                if left > accuracy ** (solves / _MOST_SOLVES):  # too slow to get there
                    break
        self._is_factorised = cholesky.factorise(matrix)
        if self._is_factorised:
            for _, solution, left in _approach(matrix, right_side, cholesky.solve):
                if left <= accuracy:
                    return solution
        # Far from equilibrium a tangent may be indefinite, and pressure may make it lopsided.
        return solve_linear(matrix, right_side)


def _approach(
    matrix: csc_array, right_side: Floats, precondition: Callable[[Floats], Floats]
) -> Iterator[tuple[int, Floats, float]]:
    """The solves so far, the solution, and the share of the right side that it leaves.

    This is the generalised conjugate residual method. SciPy's GMRES cannot be left early, and
    spends two more solves on each system.
    """
    solution, residual = np.zeros_like(right_side), right_side
    earlier: list[tuple[Floats, Floats]] = []
    for solves in range(1, _MOST_SOLVES + 1):
        step = precondition(residual)
        effect = matrix @ step
        if not np.isfinite(effect).all():
            return
        for old_step, old_effect in earlier:
            overlap = effect @ old_effect
            step, effect = step - overlap * old_step, effect - overlap * old_effect
        if not (size := np.linalg.norm(effect)):
            return
        earlier.append((step / size, effect / size))
        solution = solution + (residual @ effect) / size**2 * step
        residual = right_side - matrix @ solution
        yield solves, solution, float(np.linalg.norm(residual) / np.linalg.norm(right_side))


def solve_linear(matrix: csc_array, right_side: Floats) -> Floats:
    """Solve a nearly symmetric system. A singular one gives NaN."""
    return factorised(matrix)(right_side)


def factorised(matrix: csc_array) -> Callable[[Floats], Floats]:
    """As `solve_linear`, for one right side after another."""
    try:
        factors = splu(
            matrix,
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0.0,
            options={"SymmetricMode": True},
        )
    except RuntimeError:
        return lambda right_side: np.full_like(right_side, np.nan)
    return lambda right_side: np.asarray(factors.solve(right_side), dtype=np.float64)


def largest_ratio(other: csc_array, matrix: csc_array) -> float:
    """The most that x'(other)x can be over x'(matrix)x, for two symmetric matrices.

    It is infinite unless `matrix` is positive definite.
    """
    factors = Cholesky(matrix)
    return next(dominant(other, factors))[0] if factors.factorise(matrix) else math.inf


def dominant(other: csc_array, factors: "Cholesky") -> Iterator[tuple[float, Floats]]:
    """The `largest_ratio` to the factorised matrix K, and then the next, until they fall to 1.

    Each comes with its x, for which x'Kx is 1. Lanczos's method finds several ratios at once for
    little more than one, but may miss one of two that are equal. So those found are lowered to 1,
    and wait until a search from a new start has found nothing larger.
    """
    size = other.shape[0]
    found, waiting = np.empty((0, size)), list[tuple[float, Floats]]()

    def product(vector: Floats) -> Floats:
        return factors.forward(other @ factors.backward(vector)) - found @ vector @ found

    problem = LinearOperator(other.shape, product, dtype=np.float64)
    for seed, count in enumerate(cycle((1, _AT_ONCE))):
        if (count := min(count, size - 1 - len(found))) < 1:
            break
        start = np.random.default_rng(seed).normal(size=size)
        values, vectors = eigsh(problem, count, which="LA", v0=start, tol=1e-4)
        waiting += zip(values.tolist(), map(factors.backward, vectors.T), strict=True)
        waiting.sort(key=lambda pair: pair[0])
        while waiting and waiting[-1][0] >= values.max():
            yield waiting.pop()
        found = np.vstack([found, (np.sqrt(np.maximum(values - 1.0, 0.0)) * vectors).T])
    yield from reversed(waiting)


class Cholesky:
    """CHOLMOD, from CVXOPT's wheel, on the symmetric parts of matrices with the entries of `like`.

    The ordering and the symbolic analysis are done once, here.
    """

    def __init__(self, like: csc_array) -> None:
        numbered = csc_array((np.arange(like.nnz), like.indices, like.indptr), shape=like.shape)
        columns = np.repeat(np.arange(like.shape[1]), np.diff(like.indptr))
        self._lower = np.flatnonzero(like.indices >= columns)
        self._upper = numbered.T.tocsc().data[self._lower]
        rows, columns = like.indices[self._lower].astype(np.int64), columns[self._lower]
        self._matrix = cvxopt.spmatrix(0.0, cvxopt.matrix(rows), cvxopt.matrix(columns), like.shape)
        self._factor = cholmod.symbolic(self._matrix)

    def factorise(self, matrix: csc_array) -> bool:
        """Whether it is positive definite. If not, there is nothing to `solve` with."""
        self._matrix.V = cvxopt.matrix(0.5 * (matrix.data[self._lower] + matrix.data[self._upper]))
        try:
            cholmod.numeric(self._matrix, self._factor)
        except ArithmeticError:
            return False
        return True

    def solve(self, right_side: Floats) -> Floats:
        return self._apply(right_side, _WHOLE)

    def forward(self, right_side: Floats) -> Floats:
        """`inverse(C) b`, where the matrix is `C C'`."""
        return self._apply(right_side[self._order], _LOWER)

    def backward(self, right_side: Floats) -> Floats:
        """`inverse(C') b`."""
        solution = np.empty_like(right_side)
        solution[self._order] = self._apply(right_side, _UPPER)
        return solution

    @cached_property
    def _order(self) -> Ints:
        return self._apply(np.arange(float(self._matrix.size[0])), _ORDER).astype(np.int64)

    def _apply(self, right_side: Floats, system: int) -> Floats:
        solution = cvxopt.matrix(right_side)
        cholmod.solve(self._factor, solution, system)
        return np.asarray(solution).ravel()
