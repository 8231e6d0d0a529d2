"""The gust that brings a load effect to its peak, by the inverse first-order reliability method.

The gusts are a Gaussian field over the roof, which is held at `_NODES` points. The covariance C of
each component is the integral of its cross-spectrum, so it holds the reduction for the roof's size.
With independent standard normal vectors z, and the correlation r of u and w,

    u = sqrt(C_u) z_1,   v = sqrt(C_v) z_2,   w = sqrt(C_w) (r z_1 + sqrt(1 - r^2) z_3)

Each place answers to its own gust, as `AngleResponse` says. The worst gust is the field that makes
the effect largest on the sphere |z| = g. The peak factor g is Davenport's, at the rate of the
effect as it is linearised there. For a linear effect, this is the method of load-response
correlation. The worst gust is not uniform: for a moment, it is stronger on one side of the axis.

Gusts shorter than `SHORTEST` are left out. That is the only reduction of a local peak.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy
from scipy.spatial.distance import cdist

from solvers.flow.gusts.response import AngleResponse
from solvers.flow.gusts.spectra import CORRELATION, Gusts, peak_factor
from solvers.geometry.arrays import Floats, unit

SHORTEST = 1.0  # m
_NODES = 64
_FREQUENCIES = 160
_LONGEST = 1e4  # integral lengths
_FIRST_FACTOR = 3.5
_DIRECTIONS, _AT_ONCE = 2000, 50  # of the gusts that are tried for the local peaks
_MIXING = np.array(
    [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [CORRELATION, 0.0, math.sqrt(1.0 - CORRELATION**2)]]
)


@dataclass(frozen=True, eq=False)
class GustField:
    """The `gusts` over m places, with these `centres` (m, 3) in the wind's axes and `areas`."""

    gusts: Gusts
    centres: Floats
    areas: Floats

    @property
    def deviations(self) -> Floats:
        """The standard deviation (3,) of each component's mean over the roof."""
        shares = self.areas @ self._blend / self.areas.sum()
        return np.asarray(np.sqrt(self._moments[0] @ shares @ shares))

    def worst(self, response: AngleResponse, weights: Floats, per_gust: float = 0.0) -> Floats:
        """The gust (m, 3) at the peak of `weights` @ Cf + `per_gust` times the mean of |V|^2."""
        values = response.values * weights + per_gust * self.areas / self.areas.sum()
        lumped = values @ self._blend
        effect = replace(response, values=lumped / (np.abs(lumped).sum() or 1.0))
        # The effect may have a peak on either side of the mean wind, so each side is tried.
        uniform = np.kron(np.vstack([np.eye(3), -np.eye(3)]), np.ones(len(self._nodes)))
        found = [self._climb(effect, start, _FIRST_FACTOR) for start in uniform]
        best = max(found, key=lambda z: effect.local(self._field(z)).sum())
        slopes = effect.slopes(self._field(best))
        variance, second = np.einsum("ck,nckl,cl->n", slopes, self._moments, slopes)
        factor = peak_factor(math.sqrt(second / variance) if variance else 0.0, self.gusts.period)
        return np.asarray(self._blend @ self._field(self._climb(effect, best, float(factor))))

    def local_peaks(self, response: AngleResponse) -> tuple[Floats, Floats]:
        """The least and the greatest value (m,) that each place has, in its own worst gusts."""
        variances, seconds = self._moments[:, :, 0, 0]
        directions = _sphere(_DIRECTIONS)
        factors = peak_factor(np.sqrt(directions**2 @ (seconds / variances)), self.gusts.period)
        gusts = factors[:, None] * directions @ _MIXING.T * np.sqrt(variances)
        least, most = response.values[0], response.values[0]
        for some in response.factors(gusts).reshape(-1, _AT_ONCE, len(response.values)):
            values = some @ response.values
            least, most = (
                np.minimum(least, values.min(axis=0)),
                np.maximum(most, values.max(axis=0)),
            )
        return least, most

    def _climb(self, effect: AngleResponse, start: Floats, radius: float) -> Floats:
        """The z of the nearest peak on the sphere."""

        def loss(free: Floats) -> tuple[float, Floats]:
            size = float(np.linalg.norm(free))
            gusts = self._field(radius * free / size)
            slope = radius / size * effect.slopes(gusts).ravel() @ self._root
            return -float(effect.local(gusts).sum()), free * (slope @ free) / size**2 - slope

        return np.asarray(
            radius * unit(scipy.optimize.minimize(loss, unit(start), jac=True, method="L-BFGS-B").x)
        )

    def _field(self, z: Floats) -> Floats:
        return np.asarray(self._root @ z).reshape(3, -1).T

    @cached_property
    def _root(self) -> Floats:
        """The matrix (3 k, 3 k) that turns z into u, v and w at the nodes."""
        values, vectors = np.linalg.eigh(self._moments[0])
        roots = vectors * np.sqrt(np.maximum(values, 0.0))[:, None] @ vectors.transpose(0, 2, 1)
        return np.block([[k * root for k in row] for root, row in zip(roots, _MIXING, strict=True)])

    @cached_property
    def _moments(self) -> Floats:
        """The integrals (2, 3, k, k) of the cross-spectra, and of those times f^2."""
        gusts, shortest = self.gusts, min(SHORTEST, math.sqrt(self.areas.sum()))
        low, high = np.log(gusts.speed / np.array([_LONGEST * gusts.length, shortest]))
        edges = np.linspace(low, high, _FREQUENCIES + 1)
        middles = np.exp((edges[1:] + edges[:-1]) / 2.0)
        spectra = [[gusts.cross_spectrum(c, f, self._nodes) for c in range(3)] for f in middles]
        return np.tensordot(np.diff(edges) * [middles, middles**3], np.array(spectra), axes=1)

    @cached_property
    def _nodes(self) -> Floats:
        """Points (k, 3) that are spread evenly: each is the middle of the places nearest to it."""
        picked, gaps = [0], cdist(self.centres[:1], self.centres)[0]
        while len(picked) < _NODES and gaps.any():
            picked.append(int(gaps.argmax()))
            gaps = np.minimum(gaps, cdist(self.centres[picked[-1:]], self.centres)[0])
        nearest = cdist(self.centres[picked], self.centres).argmin(axis=0)
        shares = (nearest == np.arange(len(picked))[:, None]) * self.areas
        return np.asarray(shares @ self.centres / shares.sum(axis=1, keepdims=True))

    @cached_property
    def _blend(self) -> Floats:
        """Each place's shares (m, k) of the nodes' gusts, which leave no steps in a pattern."""
        squares = cdist(self.centres, self._nodes, "sqeuclidean")
        nearest = squares.min(axis=1, keepdims=True)
        shares = np.exp((nearest - squares) / max(2.0 * nearest.mean(), 1e-12))
        return np.asarray(shares / shares.sum(axis=1, keepdims=True))


def _sphere(count: int) -> Floats:
    """Unit vectors (count, 3), spread evenly along Fibonacci's spiral."""
    steps = np.arange(count) + 0.5
    height, turn = 1.0 - 2.0 * steps / count, math.pi * (3.0 - math.sqrt(5.0)) * steps
    ring = np.sqrt(1.0 - height**2)
    return np.column_stack([height, ring * np.cos(turn), ring * np.sin(turn)])
