"""Deciding from the loads when a steady flow has been iterated enough.

The rules are our own. The roof's force and moment are read in a snapshot every few iterations. The
flow is done when their range over a window is within `_STEADY` of the load, and the residuals are
under `RESIDUAL_GUARD`. Round a building or neighbours, `WAKE_RESIDUAL_GUARD` applies, because the
loads can pause 1% short of their final values while the wake still grows. A short window grows
towards that of SIMPLE, as a quarter of the snapshots taken so far.

Just before a separation gives way, the force can pause while the pressures still shift. So the
changes in the pressures must be dying away too. With the last change c, and the largest recent
ratio r of one change to the one before,

    change still to come = c r / (1 - r)

That must be within `_TO_COME` of the change so far in this pass, inside the bounds beside it.

Some separated flows never become steady. Such a flow is done when the means of two successive long
windows agree within `_STATIONARY`. The later mean is the answer, and `load_spread` records the
range. At `flow.max_iterations`, the two means may differ by `_STATIONARY_AT_LIMIT`.

A wide swing whose period does not fit a long window keeps those means apart, however long the
solver runs. So at the limit, the means of the middle third and the last third of the solve are
tried next. They count only if the flow swings about as widely in both. If they too differ by more
than `_STATIONARY_AT_LIMIT`, the run is not converged.
"""

from dataclasses import dataclass

import numpy as np

from solvers.geometry.arrays import Floats, cross, length
from solvers.geometry.surface import LEAST_CF, share_of_load

_STEADY = 1e-3  # the loads' range over the short window
# The pressures' change that is still to come: a share of that in this run, within these bounds.
_TO_COME, _LEAST_TO_COME, _MOST_TO_COME = 0.05, 0.2 * _STEADY, 3.0 * _STEADY
RESIDUAL_GUARD = 1e-3
WAKE_RESIDUAL_GUARD = 2e-4  # a canopy's loads can pause while its building's wake still grows
_STATIONARY = 3e-3  # the difference between the means of two long windows
_STATIONARY_AT_LIMIT = 2e-2
_WIDER_SWING = 2.0  # times that of the third before: more is a change of pattern, and no swing
LONG_WINDOWS = 5  # short windows in a long one, unless that is given


def is_steady(spread: float) -> bool:
    return spread <= _STEADY


@dataclass(frozen=True)
class Verdict:
    """Cp on each wall face, the loads' range as a share of their size, and whether to trust it.

    Unless it is `steady`, Cp is a mean over iterations.
    """

    cp: Floats
    spread: float
    settled: bool
    steady: bool = False


class LoadWatch:
    """Collects snapshots of Cp on the roof's wall faces, `window` of them to a short window.

    A flow is done when force and moment hold still with small residuals, and the change in its
    pressures is dying away. A separated flow may swing for ever; it is done when the mean holds
    still, and that mean is its answer. `changed` is the share by which the pressures have already
    changed on their way to this flow. `slack` multiplies the tolerances on a steady flow.
    """

    def __init__(
        self,
        centres: Floats,
        area_vectors: Floats,
        window: int,
        guard: float = RESIDUAL_GUARD,
        long_window: int | None = None,
        changed: float = 0.0,
        slack: float = 1.0,
    ) -> None:
        self._areas = length(area_vectors)
        arms = centres - self._areas @ centres / self._areas.sum()
        self._influence = np.hstack([area_vectors, cross(arms, area_vectors)])
        self._window, self._guard = window, slack * guard
        self._long = long_window or LONG_WINDOWS * window
        self._snapshots: list[Floats] = []
        self._changes: list[float] = []
        self._long_means: list[Floats] = []
        self._changed, self._slack = changed, slack

    def add(self, cp: Floats, residual: float) -> Verdict | None:
        """Take a snapshot, and give the verdict if the flow is done."""
        if self._snapshots:
            self._changes.append(self._size(cp - self._snapshots[-1]) / self._load(cp))
        self._snapshots = [*self._snapshots[1 - 2 * self._long :], cp]
        if (len(self._changes) + 1) % self._long == 0:
            self._long_means.append(np.mean(self._snapshots[-self._long :], axis=0))
        # A flow that has taken long has slow motions, whose turning points look like rest.
        window = max(self._window, min(len(self._snapshots) // 4, self._long // LONG_WINDOWS))
        recent = self._snapshots[-window - 1 :]
        steady = len(recent) > window and is_steady((spread := self._range(recent)) / self._slack)
        if steady and residual <= self._guard and not self._may_be_pausing(window):
            return Verdict(cp, spread, settled=True, steady=True)
        if len(self._snapshots) == 2 * self._long and (mean := self._mean(_STATIONARY)).settled:
            return mean
        return None

    def at_limit(self) -> Verdict:
        """The best that can be said when the iterations have run out."""
        latest, third = self._mean(_STATIONARY_AT_LIMIT), len(self._long_means) // 3
        if latest.settled or third < 2:
            return latest
        earlier, later = self._long_means[-2 * third : -third], self._long_means[-third:]
        cp, swing = np.mean(later, axis=0), self._range([*later, latest.cp])
        agree = self._range([np.mean(earlier, axis=0), cp]) <= _STATIONARY_AT_LIMIT
        if agree and swing <= _WIDER_SWING * self._range(earlier):
            return Verdict(cp, max(swing, latest.spread), settled=True)
        return latest

    def _may_be_pausing(self, window: int) -> bool:
        """Before a separation gives way, force and moment can rest while the pressures shift.

        Their changes are summed as a geometric series. A few faces may flicker for ever, so no
        pause is suspected once the loads have held still for half of a long window.
        """
        spell = self._snapshots[-self._long // 2 - 1 :]
        if len(spell) > self._long // 2 and is_steady(self._range(spell) / self._slack):
            return False
        changes = np.array(self._changes[-window - 1 :])
        so_far = self._changed + sum(self._changes)
        allowed = np.clip(
            _TO_COME * so_far, *self._slack * np.array([_LEAST_TO_COME, _MOST_TO_COME])
        )
        if changes[-1] <= allowed / 10.0:
            return False
        ratio = (changes[1:] / np.maximum(changes[:-1], np.finfo(float).tiny)).max()
        return bool(changes[-1] * ratio > allowed * (1.0 - ratio))

    def _mean(self, tolerance: float) -> Verdict:
        half = len(self._snapshots) // 2
        earlier, later = self._snapshots[:half], self._snapshots[half:]
        cp = np.mean(later, axis=0)
        settled = (
            half >= self._long // LONG_WINDOWS
            and self._range([np.mean(earlier, axis=0), cp]) <= tolerance
        )
        return Verdict(cp, self._range(later), settled)

    def _range(self, snapshots: list[Floats]) -> float:
        ranges = np.ptp(np.array(snapshots) @ self._influence, axis=0)
        area = self._areas.sum() / 2.0
        return share_of_load(ranges[:3], ranges[3:], area, self._size(snapshots[-1]))

    def _load(self, cp: Floats) -> float:
        return max(self._size(cp), LEAST_CF)

    def _size(self, cp: Floats) -> float:
        """The mean size of the net pressure, as measured from the mean over both sides."""
        mean = np.average(cp, weights=self._areas)
        return 2.0 * float(np.average(np.abs(cp - mean), weights=self._areas))
