"""Whether a roof that has come to rest could also rest bulged the other way."""

from collections.abc import Sequence

import numpy as np

from harness.coupling.convergence import Trial
from postprocess.records.run import Pass
from solvers.geometry.arrays import Floats
from solvers.geometry.surface import Surface

# A reversed bulge holds itself only if its own load outweighs the rigid roof's, which takes a
# growth of 2 in a linear roof. The rest is a margin.
_LEAST_GROWTH = 1.5
_LEAST_BULGE = 1e-3  # of the span
_BACK = 0.5  # of the first bulge


def may_snap(surface: Surface, span: float, passes: Sequence[Pass]) -> bool:
    """Whether the bulge itself makes much of the load that holds it."""
    if (fabric := passes[-1].structure) is None or fabric.max_displacement < _LEAST_BULGE * span:
        return False
    moved = fabric.displacement[surface.triangles].mean(axis=1)
    swept = np.einsum("ij,ij->i", surface.area_vectors, moved)
    rigid, deformed = (float(passes[end].pressure @ swept) for end in (0, -1))
    return rigid * deformed <= 0.0 or abs(deformed) >= _LEAST_GROWTH * abs(rigid)


def has_fallen_back(trials: Sequence[Trial], first: Floats) -> bool:
    """Whether the search has come most of the way back to the `first` equilibrium."""
    return any(np.vdot(one.displacement, first) > _BACK * np.vdot(first, first) for one in trials)
