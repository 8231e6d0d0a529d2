"""A linear model of how the roof answers a change of shape, fitted to the latest passes.

The method is our own. The matrix G is the least-squares fit of

    change in displacement = G (change in the shape that the wind saw)

over the last `_RECENT` passes. With the last residual r = displacement - shape, a further change s
of the shape is taken to creep as

    ds/dt = r + (G - I) s

where t is counted in passes. The matrix exponential solves this exactly. The path comes to rest
only if every eigenvalue of G has a real part below 1.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.linalg import expm

from solvers.geometry.arrays import Floats

_RECENT = 6  # passes, over which the roof is taken to respond linearly
_DISTINCT = 0.05  # a step with less than this that is new tells only of the flow's noise
_DOUBLINGS = 7  # of the passes looked ahead, from 1


class LinearResponse:
    """From the `shapes` that the wind saw and the `displacements` that it gave, each (n, 3).

    The roof is thought to creep towards its displacement: d shape / dt = displacement - shape,
    with t in passes. That path ends only at a stable equilibrium, where Newton's method or
    Aitken's would also find an unstable one.
    """

    def __init__(self, shapes: Sequence[Floats], displacements: Sequence[Floats]) -> None:
        causes, effects = (
            np.diff([one.ravel() for one in series[-_RECENT:]], axis=0)[::-1].T
            for series in (shapes, displacements)
        )
        kept = _distinct(causes)
        causes, effects = causes[:, kept], effects[:, kept]
        residual = (displacements[-1] - shapes[-1]).ravel()
        self._basis = np.linalg.qr(np.column_stack([residual, causes, effects]))[0]
        self._gains = self._basis.T @ effects @ np.linalg.pinv(self._basis.T @ causes)
        self._residual = self._basis.T @ residual

    @property
    def gain(self) -> float:
        """The most that a change of shape is amplified. From 1 upward the roof is unstable."""
        return float(np.linalg.eigvals(self._gains).real.max())

    def path(self) -> Iterator[Floats]:
        """The change of shape (n, 3) that is expected after 1, 2, 4 ... passes of creep."""
        size = len(self._residual)
        rates = np.zeros((size + 1, size + 1))
        rates[:size] = np.column_stack([self._gains - np.eye(size), self._residual])
        for doublings in range(_DOUBLINGS + 1):
            # Far beyond this the model only says that the roof runs away, and overflows.
            passes = min(2.0**doublings, 30.0 / max(self.gain - 1.0, 1e-9))
            yield (self._basis @ expm(passes * rates)[:size, size]).reshape(-1, 3)

    @property
    def still_to_come(self) -> Floats:
        *_, last = self.path()
        return last


def _distinct(steps: Floats) -> list[int]:
    """The columns that add something to those before them."""
    kept: list[int] = []
    for index, step in enumerate(steps.T):
        known = np.linalg.qr(steps[:, kept])[0]
        if np.linalg.norm(step - known @ (known.T @ step)) > _DISTINCT * np.linalg.norm(step):
            kept.append(index)
    return kept
