"""Steps 1-4 of Takeda, Yoshino and Uematsu (2015), and onward."""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol, TypeVar

import numpy as np

from harness.coupling.acceleration import next_step, relaxation
from harness.coupling.convergence import Coefficients, Criterion, Trial, has_come_round
from solvers.geometry.arrays import Floats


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
