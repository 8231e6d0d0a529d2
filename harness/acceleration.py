"""Choosing the next shape: plain iteration, and Aitken's relaxation once that stalls."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from harness.convergence import STALLED, Trial

_SMALLEST, _LARGEST = 0.05, 5.0


def relaxation(trials: Sequence[Trial]) -> float:
    """The factor on the last trial's residual. It is 1 for Steps 1-4, and always positive.

    Aitken's factor turns negative where the fixed point repels along the residual. Following it
    there would settle on an unstable shape, so the roof is left to move as the load pushes it.
    """
    sizes = [np.linalg.norm(trial.residual) for trial in trials]
    if not any(after > STALLED * before for before, after in pairwise(sizes)):
        return 1.0
    before = trials[-2].residual
    difference = trials[-1].residual - before
    projection = -float(np.vdot(before, difference))
    if projection <= 0.0:
        return 1.0
    factor = trials[-1].relaxation * projection / float(np.vdot(difference, difference))
    return min(max(factor, _SMALLEST), _LARGEST)
