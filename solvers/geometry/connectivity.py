"""Things that are linked in pairs."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from solvers.geometry.arrays import Ints


def joined(count: int, first: Ints, second: Ints) -> Ints:
    """Number the groups into which links between `first` and `second` join `count` things."""
    links = coo_array((np.ones(first.size, bool), (first.ravel(), second.ravel())), (count, count))
    return np.asarray(connected_components(links, directed=False)[1], np.int64)
