"""Steps 1-4 of Takeda, Yoshino and Uematsu (2015), and onward."""

from collections.abc import Iterator, Sequence
from typing import Protocol, TypeVar

import numpy as np

from harness.acceleration import relaxation
from harness.convergence import Criterion, Trial
from solvers.arrays import Floats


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
) -> Iterator[tuple[Trial, L_co, D_co]]:
    """Yield each new pass until the criterion is met or the passes run out.

    The next shape follows from `history` alone, so a resumed run goes on as it would have.
    """
    trials = list(history)
    while len(trials) < max_passes and not criterion.is_met(trials):
        factor = relaxation(trials)
        shape = trials[-1].shape + factor * trials[-1].residual if trials else np.zeros((nodes, 3))
        loads = flow.loads(shape)
        deformation = structure.deform(loads.pressure)
        trials.append(Trial(shape, deformation.displacement, factor))
        yield trials[-1], loads, deformation
