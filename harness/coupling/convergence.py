"""Judging the coupling: has it converged, and if not, what is it doing?

Takeda, Yoshino and Uematsu (2015) stop when the largest displacement d changes little (Eq. 19):

    |d - d of the pass before| / span <= tolerance, which is 1/300 in the paper

The other rules here are our own. The loads can still be moving by 10% when Eq. 19 holds. So a
case's default criterion, `loads`, asks for Eq. 19 and for two more things:

- In the last pass, CL, CNW and CNL each changed by no more than `LAST_CHANGE`. No node moved by
  more than that share of the largest displacement.
- The change that is still to come in each of them is no more than `CHANGE_TO_COME`. It is estimated
  from `LinearResponse`.

A coefficient near zero is judged on the size that `_NEAR_ZERO` gives. If the flow keeps swinging,
its range is added to both limits, up to `_MOST_NOISE`. A flow that swings enough for the run to
warn of its `load_spread` gives a slightly different mean in every pass. Such a run also stops when
`_SCATTERED` passes lie within that swing, and the shape no longer moves in one direction.

The criterion `peak` is Eq. 19 alone, and `any-node` applies its tolerance to every node. With
either, a run warns if it stops while the loads are still changing. Eq. 19 can hold far from
equilibrium, so even these two criteria continue in three cases:

- The change is growing, as it does at first on a roof that lies along the wind.
- A pass leaves more than `STALLED` of the change, and the changes still to come exceed the
  tolerance. They are summed as a geometric series.
- The roof has flipped to its mirror image, which has the same largest displacement.

A run that does not converge is called divergent if the linear model amplifies a change of shape by
a factor of 1 or more, and the displacement is growing.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from harness.coupling.response import LinearResponse
from postprocess.checks.run import CHECKS
from solvers.geometry.arrays import Floats, length

STALLED = 0.5  # a pass that leaves more than this share of the change has stalled
# For the loads to have settled: their change in the last pass, and that which is still to come.
LAST_CHANGE, CHANGE_TO_COME = 0.005, 0.002
_NEAR_ZERO = 0.2  # of the mean size of Cf: a smaller coefficient is judged as one of this size
_NO_DISPLACEMENT = 1e-4  # of the span, likewise
_LEAST_CIRCUIT = 6  # passes; a shorter one is an overshoot, which smaller steps cure
_RETURN = 0.25  # of the farthest that the roof went from a shape, to count as back there
_ROUNDING = 0.02  # of `CHANGE_TO_COME`: in a change so small, no trend can be seen
_MOST_NOISE = 0.005  # of the load: the most that a swinging flow adds to the limits
_SCATTERED = 3  # passes on the deformed roof that tell scatter from a trend


class Coefficients(NamedTuple):
    """The `values` that must settle, the mean `size` of Cf, and the flow's `swing` on that size."""

    values: Floats
    size: float
    swing: float = 0.0


@dataclass(frozen=True, eq=False)
class Trial:
    """The displacement (n, 3) that the wind saw, and the one that its load then gave.

    `relaxation` is the size of the step that led to `shape`, over that of a plain step.
    """

    shape: Floats
    displacement: Floats
    relaxation: float = 1.0
    coefficients: Coefficients | None = None

    @property
    def residual(self) -> Floats:
        """The unrelaxed change, which a small relaxation factor cannot disguise."""
        return self.displacement - self.shape

    @property
    def peak(self) -> float:
        return float(length(self.displacement).max())

    @property
    def peak_change(self) -> float:
        return float(abs(self.peak - length(self.shape).max()))

    @property
    def node_change(self) -> float:
        return float(length(self.residual).max())


@dataclass(frozen=True)
class Criterion:
    """Eq. 19 of Takeda et al. (2015) on the `peak` displacement, or the same at `any-node`.

    With `loads`, Eq. 19 must hold, and the coefficients and the shape must have settled too.
    """

    span: float
    tolerance: float
    measure: Literal["loads", "peak", "any-node"] = "peak"

    def change(self, trial: Trial) -> float:
        """The change that is held against the tolerance, as a share of the span."""
        # A roof that snaps through to its mirror image keeps its peak, and has not converged.
        turned_over = trial.node_change > trial.peak
        by_node = self.measure == "any-node" or turned_over
        return (trial.node_change if by_node else trial.peak_change) / self.span

    def is_met(self, trials: Sequence[Trial]) -> bool:
        if len(trials) < 2 or self.change(trials[-1]) > self.tolerance:
            return False
        if self.measure == "loads":
            return self._has_settled(trials) or _only_scatters(trials)
        return _still_to_come(trials[-2], trials[-1]) <= self.tolerance * self.span

    def has_held(self, trials: Sequence[Trial]) -> bool:
        """Whether Eq. 19 has been met, after which the paper's own Steps are over."""
        return any(trial.peak_change <= self.tolerance * self.span for trial in trials[1:])

    def _has_settled(self, trials: Sequence[Trial]) -> bool:
        before, last = trials[-2:]
        peak = max(last.peak, _NO_DISPLACEMENT * self.span)
        changes, noise = np.array([last.node_change / peak]), np.zeros(1)
        if before.coefficients and (now := last.coefficients):
            scales = np.maximum(np.abs(now.values), _NEAR_ZERO * now.size)
            changes = np.append(changes, np.abs(now.values - before.coefficients.values) / scales)
            swing = max(now.swing, before.coefficients.swing)
            noise = min(swing, _MOST_NOISE) * np.append(1.0, now.size / scales)
        if changes[0] <= _ROUNDING * CHANGE_TO_COME:
            return bool(np.all(changes <= LAST_CHANGE + noise))
        ahead = response_of(trials).still_to_come
        # The coefficients are taken to follow the shape as they did in the last step.
        step = max(float(np.linalg.norm(last.shape - before.shape)), np.finfo(float).eps * peak)
        to_come = changes * np.linalg.norm(ahead) / step
        to_come[0] = length(ahead).max() / peak
        return bool(np.all((changes <= LAST_CHANGE + noise) & (to_come <= CHANGE_TO_COME + noise)))


def _only_scatters(trials: Sequence[Trial]) -> bool:
    """Whether the passes differ only because each has another mean of a swinging flow.

    More passes would not bring them closer. The swing must be one that the run warns of.
    """
    latest = trials[1:][-_SCATTERED:]
    loads = [one.coefficients for one in latest if one.coefficients]
    if len(loads) < _SCATTERED or CHECKS["load_spread"].holds(swing := min(c.swing for c in loads)):
        return False
    scatter = np.ptp([one.values for one in loads], axis=0).max() / loads[-1].size
    is_close = scatter <= swing and latest[-1].node_change <= swing * latest[-1].peak
    creeps = all(np.vdot(one.residual, then.residual) > 0.0 for one, then in pairwise(latest))
    return bool(is_close and not creeps)


def response_of(trials: Sequence[Trial]) -> LinearResponse:
    return LinearResponse([one.shape for one in trials], [one.displacement for one in trials])


def has_come_round(trials: Sequence[Trial]) -> bool:
    """Whether the roof has snapped through and back, so that it will never come to rest.

    It is back at an earlier shape, and moves on from there in the same way and no more slowly.
    """
    norm = np.linalg.norm
    for count in range(_LEAST_CIRCUIT, len(trials) + 1):
        first, *_, last = latest = trials[-count:]
        fullest = max((one.displacement for one in latest), key=lambda moved: float(norm(moved)))
        has_snapped = any(np.vdot(one.displacement, fullest) < 0.0 for one in latest)
        farthest = max(norm(one.shape - first.shape) for one in latest)
        is_back = norm(last.shape - first.shape) < _RETURN * farthest
        goes_on = np.vdot(last.residual, first.residual) > STALLED * norm(first.residual) ** 2
        if has_snapped and is_back and goes_on:
            return True
    return False


def _still_to_come(before: Trial, last: Trial) -> float:
    """The sum in metres of the changes ahead, if the iteration has stalled; otherwise 0.

    A small change means little unless it is dying away. A roof that lies along the wind starts
    with small changes that grow.
    """
    old, new = (float(np.linalg.norm(trial.residual)) for trial in (before, last))
    if new >= old:
        return math.inf if new else 0.0
    removed = (1.0 - new / old) / last.relaxation  # by each pass of plain iteration
    return last.node_change / removed if removed < 1.0 - STALLED else 0.0


def diagnose(trials: Sequence[Trial]) -> str:
    """What an unconverged iteration of two passes or more was seen to do."""
    peaks = ", ".join(f"{trial.peak:.3g}" for trial in trials[-4:])
    before, last = trials[-2].residual, trials[-1].residual
    # The first residual is the whole deflection, so one reversal of it means little.
    reverses = np.vdot(before, last) < -0.5 * np.linalg.norm(before) * np.linalg.norm(last)
    if reverses and np.linalg.norm(last) > STALLED * np.linalg.norm(before):
        seen = "oscillating from pass to pass, so the roof may have no steady shape in this wind"
    elif response_of(trials).gain >= 1.0:
        has_grown = trials[-1].peak > trials[-2].peak
        seen = (
            "growing, so the wind may be overpowering the prestress (static divergence)"
            if has_grown
            else "not dying away, though the displacement falls, so the fabric may be snapping "
            "through to another shape: raise coupling.max_passes to follow it"
        )
    else:
        seen = "shrinking, but too slowly: raise coupling.max_passes to continue"
    return f"The change is {seen}. The latest peak displacements were {peaks} m."
