"""Steps 1-4 of Takeda, Yoshino and Uematsu (2015), and then longer steps along the roof's path.

The Steps are those of the paper's section 5.1:

1. Solve the flow round the reference shape, as if the roof were rigid.
2. Solve the structure under those mean pressures.
3. Solve the flow round the deformed roof.
4. Solve the structure again.

Steps 1-2 are the first pass. Steps 3-4 are the next, and repeat until the `Criterion` is met. The
loop seeks a shape x with `x = structure(flow(x))`.

At first, each new shape is the displacement that the last load gave, as in the paper. This is a
plain step. The longer steps are our own. They begin once a pass leaves more than `STALLED` of the
change. With the criterion `loads`, they also begin once Eq. 19 has held. A longer step follows the
path of `LinearResponse`, as far as `_TRUSTED_SHARE` and `_TRUSTED_STEPS` allow. Convergence is
always judged on the plain change.

The search for snap-through is our own too. On a nearly flat roof, the bulge makes much of the load
that holds it. Such a roof may also rest with its bulge the other way, and a gust can take it there.
With the criterion `loads`, a run looks for that second shape if the deformation has reversed the
load's work on the bulge, or has raised it greatly (`harness.runs.verdict.may_snap`). It bulges the
roof under the reversed load, and runs this loop again from that `start`. The roof then comes back,
or settles in a second shape, or the search ends undecided. No other start is tried, so a third
equilibrium would be missed.

A flatter roof may have no stable shape at all. Its bulge travels across it, turns over and comes
round again. The run then ends as not converged, and gives the range of lift and displacement that
it saw. Stability is judged without mass, so a roof that converges can still flutter.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise, takewhile
from typing import Protocol, TypeVar

import numpy as np

from harness.coupling.convergence import (
    STALLED,
    Coefficients,
    Criterion,
    Trial,
    has_come_round,
    response_of,
)
from solvers.geometry.arrays import Floats

# Fabric stiffens as it bulges, so a step is at most this share of the largest displacement so
# far, or this many plain steps if that is more.
_TRUSTED_SHARE, _TRUSTED_STEPS = 0.3, 1.5


class Loads(Protocol):
    @property
    def pressure(self) -> Floats:
        """Net pressure on each triangle (m,) in Pa, positive downward."""


class Deformation(Protocol):
    @property
    def displacement(self) -> Floats:
        """From the reference shape (n, 3), in metres."""


L_co = TypeVar("L_co", bound=Loads, covariant=True)
D_co = TypeVar("D_co", bound=Deformation, covariant=True)


class Flow(Protocol[L_co]):
    def loads(self, shape: Floats) -> L_co:
        """The loads on the roof when its nodes are displaced by `shape`."""


class Structure(Protocol[D_co]):
    def deform(self, pressure: Floats) -> D_co: ...


def iterate(
    flow: Flow[L_co],
    structure: Structure[D_co],
    nodes: int,
    criterion: Criterion,
    max_passes: int,
    history: Sequence[Trial] = (),
    *,
    start: Floats | None = None,
    gauge: Callable[[Floats, L_co], Coefficients | None] = lambda shape, loads: None,
) -> Iterator[tuple[Trial, L_co, D_co]]:
    """Yield each new pass until the criterion is met, the passes run out, or they go round.

    The first shape is `start`, or else the reference shape. The next follows from `history` alone,
    so a resumed run goes on as it would have. `gauge` gives the coefficients that must settle.
    """
    trials = list(history)
    while len(trials) < max_passes and not criterion.is_met(trials) and not has_come_round(trials):
        hurry = criterion.measure == "loads" and criterion.has_held(trials)
        shape = np.zeros((nodes, 3)) if start is None else start
        if trials:
            shape = trials[-1].shape + next_step(trials, hurry)
        loads = flow.loads(shape)
        deformation = structure.deform(loads.pressure)
        factor = relaxation(trials, hurry)
        trials.append(Trial(shape, deformation.displacement, factor, gauge(shape, loads)))
        yield trials[-1], loads, deformation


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
