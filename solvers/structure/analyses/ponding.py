"""Where water would stand on a roof.

Water at a node rises until it can flow to the rim. So

    level = the least, over all paths to the rim, of the greatest height on the path
    depth = level - the node's height

This check is our own, and uses only the geometry. The weight of the water is not added to the load,
so a real pond would become deeper.
"""

import heapq
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from solvers.geometry.arrays import Floats
from solvers.geometry.edges import sides
from solvers.geometry.surface import Surface


@dataclass(frozen=True)
class Pond:
    """The deepest point of standing water, and how deep it would be before it spilt, in metres."""

    position: Floats
    depth: float


def deepest_pond(surface: Surface) -> Pond:
    """Flood the surface from its rim, lowest node first, as far as each node can drain.

    Water leaves a triangle no lower than along its sides, so following the sides is exact.
    """
    heights, count = surface.points[:, 2], len(surface.points)
    starts, ends = sides(surface.triangles).T
    links = csr_array((np.ones(len(starts)), (starts, ends)), shape=(count, count))
    links = links + links.T
    first, neighbours, ground = links.indptr.tolist(), links.indices.tolist(), heights.tolist()

    levels = {node: ground[node] for node in surface.rim_nodes.tolist()}
    shore = sorted((level, node) for node, level in levels.items())
    while shore:
        level, node = heapq.heappop(shore)
        for other in neighbours[first[node] : first[node + 1]]:
            if other not in levels:
                levels[other] = max(level, ground[other])
                heapq.heappush(shore, (levels[other], other))
    depths = np.array([levels[node] for node in range(count)]) - heights
    return Pond(surface.points[depths.argmax()], float(depths.max()))
