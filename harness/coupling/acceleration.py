"""Choosing the next shape: the paper's plain iteration, and then steps along the roof's path."""

from collections.abc import Sequence
from itertools import pairwise, takewhile

import numpy as np

from harness.coupling.convergence import STALLED, Trial, response_of
from solvers.geometry.arrays import Floats

# Fabric stiffens as it bulges, so a step is at most this share of the largest displacement so
# far, or this many plain steps if that is more.
_TRUSTED_SHARE, _TRUSTED_STEPS = 0.3, 1.5


def next_step(trials: Sequence[Trial], hurry: bool = False) -> Floats:
    """The change from the last trial's shape. It is plain until that stalls, or with no `hurry`."""
    plain, sizes = trials[-1].residual, [np.linalg.norm(trial.residual) for trial in trials]
    has_stalled = any(after > STALLED * before for before, after in pairwise(sizes))
    if not (has_stalled or hurry) or len(trials) < 2:
        return plain
    largest = max(np.linalg.norm(trial.displacement) for trial in trials)
    reach = max(_TRUSTED_SHARE * largest, _TRUSTED_STEPS * sizes[-1])
    steps = takewhile(lambda step: np.linalg.norm(step) <= reach, response_of(trials).path())
    return [plain, *steps][-1]


def relaxation(trials: Sequence[Trial], hurry: bool = False) -> float:
    """The size of the next step over that of a plain one. It is 1 for Steps 1-4."""
    plain = float(np.linalg.norm(trials[-1].residual)) if trials else 0.0
    return float(np.linalg.norm(next_step(trials, hurry))) / plain if plain else 1.0
