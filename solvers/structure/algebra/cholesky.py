"""CHOLMOD's supernodal Cholesky factorisation, from CVXOPT's wheel."""

import cvxopt
import numpy as np
from cvxopt import cholmod
from scipy.sparse import csc_array

from solvers.geometry.arrays import Floats


class Cholesky:
    """Factorises the symmetric parts of matrices that all have the entries of `like`.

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
        solution = cvxopt.matrix(right_side)
        cholmod.solve(self._factor, solution)
        return np.asarray(solution).ravel()
