"""Newton-Raphson with a line search and automatic load stepping.

Takeda, Yoshino and Uematsu (2015) also use Newton-Raphson (section 4.2). This module solves

    r(u) = bodies(u) + factor loads(u) = 0

on the free degrees of freedom, up to a factor of 1. Each iteration solves `K du = -r` with the
consistent tangent `K = dr/du`, to `_STEP_ACCURACY`. A line search shortens a step that overshoots.
The iteration stops when r is within `_TOLERANCE` of the applied forces, apart from rounding. If the
whole load fails, it is applied in steps that halve on failure.

The stabiliser for slack fabric is our own addition. It changes only K, and never the answer.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.geometry.arrays import Bools, Floats
from solvers.structure.algebra.assembly import pattern_of
from solvers.structure.algebra.linear import Succession
from solvers.structure.loads import DeadLoad, factored
from solvers.structure.parts import Body, Part, sum_forces

_TOLERANCE = 1e-9  # of the applied forces
_ROUND_OFF = 1e-12  # of the element forces, which dwarf a light load
_LAST_DIGITS = 1e-15  # of the motion, which stiff steel turns into a sizeable force
_STEP_ACCURACY = 1e-3  # of the residual; a finer step would seldom save an iteration
_SMALLEST_LOAD_STEP = 2.0**-8
_SEARCH_STEPS = 40


class NoEquilibrium(RuntimeError):
    """The structure could not be brought into balance."""


@dataclass(frozen=True)
class Equilibrium:
    """Motion, applied force and support reaction at every degree of freedom."""

    motion: Floats
    applied: Floats
    reactions: Floats
    iterations: int
    load_steps: int


def solve(
    bodies: Sequence[Body],
    loads: Sequence[Part],
    held: Bools,
    start: Floats | None = None,
    max_iterations: int = 80,
) -> Equilibrium:
    """Find the equilibrium, with the `held` degrees of freedom at rest.

    The whole load is tried first, from `start` if given. Failing that, it is applied from
    rest in steps that halve on failure and double on success.
    """
    newton = Newton(bodies, loads, held, max_iterations)
    if start is not None and (found := newton.iterate(start, 1.0)) is not None:
        return newton.equilibrium(found, 1)
    motion, reached, step, steps = np.zeros(len(held)), 0.0, 1.0, 0
    while reached < 1.0:
        step = min(step, 1.0 - reached)
        if (found := newton.iterate(motion, reached + step)) is not None:
            motion, reached, step, steps = found, reached + step, 2.0 * step, steps + 1
        elif not loads:  # a smaller step would be the same problem again
            raise NoEquilibrium("no equilibrium was found")
        elif step > _SMALLEST_LOAD_STEP:
            step /= 2.0
        else:
            raise NoEquilibrium(f"no equilibrium was found beyond {reached:.0%} of the load")
    return newton.equilibrium(motion, steps)


class Newton:
    """Keeps its matrix's pattern and factor from one `iterate` to the next."""

    def __init__(
        self, bodies: Sequence[Body], loads: Sequence[Part], held: Bools, max_iterations: int
    ) -> None:
        self._bodies = bodies
        self._following = [load for load in loads if not isinstance(load, DeadLoad)]
        dead = [load for load in loads if isinstance(load, DeadLoad)]
        self._dead = sum_forces(dead, np.zeros(len(held)))
        self._free = ~held
        self._max_iterations = max_iterations
        self._pattern = pattern_of([part.dofs for part in (*bodies, *self._following)], self._free)
        self._stabiliser = self._pattern.zeros()
        for index, body in enumerate(bodies):
            self._pattern.add(self._stabiliser, index, body.stabiliser())
        self._systems = Succession()
        self._iterations = 0

    def equilibrium(self, motion: Floats, load_steps: int) -> Equilibrium:
        applied = -self._loads(motion)
        reactions = np.where(self._free, 0.0, sum_forces(self._bodies, motion) - applied)
        return Equilibrium(motion, applied, reactions, self._iterations, load_steps)

    def iterate(self, motion: Floats, factor: float) -> Floats | None:
        """The balanced motion at one load factor, or None if it is out of reach."""
        applied = factor * _size(self._loads(motion))
        internal = sum(_size(body.residual(motion)) for body in self._bodies)
        residual = self._residual(motion, factor)
        scale = max(applied, _size(residual))
        damping, noise = 1.0, 0.0
        for _ in range(self._max_iterations):
            if _size(residual) <= _TOLERANCE * applied + _ROUND_OFF * max(internal, scale) + noise:
                return motion
            self._iterations += 1
            # Slack fabric has no stiffness. The stabiliser lends it some in the matrix alone, and
            # fades with the residual, so the answer and the quadratic convergence are untouched.
            shift = damping * min(1.0, _size(residual) / scale)
            direction, noise = self._direction(motion, factor, residual, shift)
            slope = float(direction @ residual)
            if not slope < 0.0:
                damping *= 100.0
                continue
            share, residual = self._search(motion, factor, direction, slope)
            motion = motion + share * direction
            damping *= 0.5 if share == 1.0 else 2.0
        return None

    def _direction(
        self, motion: Floats, factor: float, residual: Floats, shift: float
    ) -> tuple[Floats, float]:
        """Newton's step, and the residual that the motion's last digits are worth."""
        values, noise = shift * self._stabiliser, 0.0
        for index, body in enumerate(self._bodies):
            tangent = body.tangent(motion)
            noise += _LAST_DIGITS * _size(np.einsum("mii->mi", tangent) * motion[body.dofs])
            self._pattern.add(values, index, tangent)
            del tangent  # so that the next one, and the factor, can have its memory
        for index, load in enumerate(self._following, start=len(self._bodies)):
            self._pattern.add(values, index, factored(load, factor).tangent(motion))
        matrix, direction = self._pattern.holding(values[:-1]), np.zeros_like(motion)
        direction[self._free] = self._systems.solve(matrix, -residual[self._free], _STEP_ACCURACY)
        return direction, noise

    def _search(
        self, motion: Floats, factor: float, direction: Floats, slope: float
    ) -> tuple[float, Floats]:
        """Shorten a step that overshoots, until the residual does little work along it.

        Follower pressure has no potential, so this uses the slope and not an energy.
        """
        low, high, share = 0.0, 1.0, 1.0
        for _ in range(_SEARCH_STEPS):
            taken, residual = share, self._residual(motion + share * direction, factor)
            overshoot = direction @ residual / -slope
            if abs(overshoot) <= 0.5 or (share == 1.0 and overshoot < 0.0):
                break
            low, high = (share, high) if overshoot < 0.0 else (low, share)
            share = 0.5 * (low + high)
        return taken, residual

    def _residual(self, motion: Floats, factor: float) -> Floats:
        total = sum_forces(self._bodies, motion) + factor * self._loads(motion)
        return np.where(self._free, total, 0.0)

    def _loads(self, motion: Floats) -> Floats:
        return self._dead + sum_forces(self._following, motion)


def _size(values: Floats) -> float:
    return float(np.linalg.norm(values))
