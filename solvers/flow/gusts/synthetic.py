"""Random gusts on the inlet's grid, free of divergence, with the site's spectra and shear stress.

The method is our own combination of Veers's spectral synthesis and a Helmholtz projection.

1. At each frequency, white noise on the grid is given the coherence of each component. Part of the
   noise of u also enters w, which makes the shear stress.
2. The gusts are taken as frozen in the mean wind, so d/dx = -(1/U) d/dt. The part that has
   divergence is then removed. No gust is left that crosses the ground, the sides or the top, and
   the flow through the whole inlet is constant. Either would cause false pressures.
3. The projection takes energy away and moves it between the components. So the four amplitudes of
   step 1 are solved for, in each band of frequency, to give the three spectra and the co-spectrum
   of u and w at the roof's place. Nothing is fitted to a load. Continuity ties w to v, so where
   the integral length is under about five heights, the slow gusts can meet these only roughly.

Gusts shorter than `_SHORTEST` samples are left out, since the grid cannot carry them. The record is
made in blocks that overlap by half, each from its own seed. Any part of it can therefore be made
again, in memory that does not depend on the record's length.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
import scipy
from numpy.typing import NDArray
from scipy.linalg import eigh

from solvers.flow.gusts.calibration import NO_GAINS, band_of
from solvers.flow.gusts.spectra import CORRELATION, Gusts
from solvers.geometry.arrays import Floats

Waves = NDArray[np.complex128]
_BLOCK = 100.0  # integral time scales; the slower gusts hold 2% of the variance
_SHORTEST = 3.0
_BANDS_PER_OCTAVE = 3
_TRIALS = 400  # random fields, from which a band's amplitudes are solved
_MOST_GAIN = 4.0  # where the grid cannot hold a component, more would only add to the others
# The sources of step 1: the noise that each takes, and the component that it feeds.
_SOURCES = ((0, 0), (1, 1), (2, 2), (0, 2))


def memory_bytes(gusts: Gusts, interval: float, cells: int) -> int:
    """For an inlet of so many cells. Making a block takes about five times its size."""
    return round(5 * _BLOCK * gusts.time_scale / interval * cells * 3 * 4)


class _Axis:
    """Cells between `lines`, with a closed wall at each end."""

    def __init__(self, lines: Floats) -> None:
        self.centres, self.sizes = (lines[1:] + lines[:-1]) / 2.0, np.diff(lines)
        steps, gaps = np.diff(np.eye(len(self.sizes)), axis=0), np.diff(self.centres)
        self.to_faces = np.abs(steps) * self.sizes / (2.0 * gaps[:, None])
        self.to_cells = np.abs(steps.T) / 2.0
        self.gradient, self.divergence = steps / gaps[:, None], -steps.T / self.sizes[:, None]
        self.stiffnesses, self.modes = eigh(steps.T @ self.gradient, np.diag(self.sizes))
        self.to_modes = self.modes.T * self.sizes


class SyntheticGusts:
    """On the cells between the lines `y` and `z`, with a sample every `interval` seconds.

    `strength` gives the size of the gusts at any heights, over that at the reference height. The
    spectra, times the `gains` of a calibration, are met in the cell `site`, whose indices are along
    y and z.
    """

    def __init__(
        self,
        gusts: Gusts,
        y: Floats,
        z: Floats,
        strength: Callable[[Floats], Floats],
        site: tuple[int, int],
        interval: float,
        seed: int,
        gains: Floats = NO_GAINS,
    ) -> None:
        self._gusts, self._y, self._z, self._site = gusts, _Axis(y), _Axis(z), site
        self._strength, self._seed = strength(self._z.centres), seed
        self._half = scipy.fft.next_fast_len(
            max(round(_BLOCK * gusts.time_scale / interval / 2.0), 16)
        )
        self._frequencies = np.asarray(scipy.fft.rfftfreq(2 * self._half, interval), np.float64)
        kept = np.arange(1, int(2 * self._half / _SHORTEST))
        bands = np.floor(_BANDS_PER_OCTAVE * np.log2(kept))
        self._bands = [kept[bands == band] for band in np.unique(bands)]
        self._amplitudes = [
            self._solve_amplitudes(band, gains[band_of(band * interval)].mean(axis=0))
            for band in (self._frequencies[lines] for lines in self._bands)
        ]
        self._block = lru_cache(maxsize=2)(self._make_block)

    @property
    def points(self) -> Floats:
        """The y and z (y cells times z cells, 2) of the cells' middles."""
        grid = np.meshgrid(self._y.centres, self._z.centres, indexing="ij")
        return np.stack(grid, axis=-1).reshape(-1, 2)

    def at_site(self, sample: int) -> Floats:
        """The gust (3,) in the cell `site`, scaled to the reference height."""
        return np.asarray(self.at(sample)[self._site] / self._strength[self._site[1]])

    def at(self, sample: int) -> Floats:
        """The gusts (y cells, z cells, 3) of a sample, over the mean speed."""
        number, place = divmod(sample, self._half)
        angle = np.pi / 2.0 * place / self._half
        fading, rising = self._block(number)[self._half + place], self._block(number + 1)[place]
        return np.asarray(np.cos(angle) * fading + np.sin(angle) * rising, np.float64)

    def _make_block(self, number: int) -> NDArray[np.float32]:
        random, shape = np.random.default_rng([self._seed, number]), self._shape
        waves = np.zeros((len(self._frequencies), *shape, 3), np.complex64)
        for band, amplitudes in zip(self._bands, self._amplitudes, strict=True):
            frequencies = self._frequencies[band]
            spectra = np.array([self._gusts.spectrum(n, frequencies) for n in range(3)])
            sizes = self._half * np.sqrt(spectra * self._frequencies[1])
            fields = np.zeros((3, len(band), *shape), complex)
            sources = zip(_SOURCES, amplitudes, self._sources(random, frequencies), strict=True)
            for (_, component), amplitude, source in sources:
                fields[component] += amplitude * sizes[component, :, None, None] * source
            waves[band] = np.moveaxis(self._solenoidal(fields, frequencies), 0, -1)
        return np.asarray(scipy.fft.irfft(waves, axis=0, overwrite_x=True), np.float32)

    @property
    def _shape(self) -> tuple[int, int]:
        return len(self._y.sizes), len(self._z.sizes)

    def _sources(self, random: np.random.Generator, frequencies: Floats) -> list[Waves]:
        """Each (frequencies, y cells, z cells), with a mean square of 2 at the reference height."""
        noise = random.standard_normal((3, len(frequencies), *self._shape, 2)) @ np.array([1, 1j])
        middle = float(np.median(frequencies))

        def root(component: int, axis: _Axis, along: int) -> Floats:
            offsets = (axis.centres[:, None] - axis.centres)[..., None] * np.eye(3)[along]
            values, vectors = np.linalg.eigh(self._gusts.coherence(component, middle, offsets))
            return np.asarray(vectors * np.sqrt(np.maximum(values, 0.0)) @ vectors.T)

        return [
            root(component, self._y, 1) @ noise[n] @ root(component, self._z, 2) * self._strength
            for n, component in _SOURCES
        ]

    def _solenoidal(self, fields: Waves, frequencies: Floats) -> Waves:
        """Of `fields` (3, frequencies, y cells, z cells), by a potential on a staggered grid."""
        y, z = self._y, self._z
        along = (-2j * np.pi * frequencies / self._gusts.speed)[:, None, None]
        u, v, w = fields[0], y.to_faces @ fields[1], fields[2] @ z.to_faces.T
        divergence = along * u + y.divergence @ v + w @ z.divergence.T
        laplacian = along**2 - y.stiffnesses[:, None] - z.stiffnesses
        potential = y.modes @ (y.to_modes @ divergence @ z.to_modes.T / laplacian) @ z.modes.T
        v, w = v - y.gradient @ potential, w - potential @ z.gradient.T
        return np.array([u - along * potential, y.to_cells @ v, w @ z.to_cells.T])

    def _solve_amplitudes(self, band: Floats, gains: Floats) -> Floats:
        """Of the four sources, each as a share of its component's own spectrum."""
        frequencies, (j, k) = np.resize(band, _TRIALS), self._site
        sizes = np.sqrt([self._gusts.spectrum(n, frequencies) for n in range(3)])
        responses = []
        sources = self._sources(np.random.default_rng(round(1e6 * band[0])), frequencies)
        for (_, component), source in zip(_SOURCES, sources, strict=True):
            fields = np.zeros((3, *source.shape), complex)
            fields[component] = sizes[component, :, None, None] * source
            at_site = self._solenoidal(fields, frequencies)[..., j, k]
            responses.append(at_site / sizes / self._strength[k] / np.sqrt(gains[:, None]))
        covariances = np.einsum("sin,tjn->ijst", responses, np.conj(responses)).real / (2 * _TRIALS)
        shear = float(np.mean(self._shear_coherence(band)))

        def misses(amplitudes: Floats) -> Floats:
            found = covariances @ amplitudes @ amplitudes
            # The along-wind gusts count most, where the grid cannot give all four.
            return np.append((np.diag(found) - 1.0) * [3.0, 1.0, 1.0], found[0, 2] - shear)

        limits = _MOST_GAIN * np.array([[0.0, 0.0, 0.0, -1.0], [1.0, 1.0, 1.0, 1.0]])
        return np.asarray(
            scipy.optimize.least_squares(misses, [1.0, 1.0, 1.0, shear], bounds=tuple(limits)).x
        )

    def _shear_coherence(self, frequency: Floats) -> Floats:
        """Of u and w at one point. It fades for the small gusts, which are nearly isotropic."""
        gusts = self._gusts

        def fading(at: Floats) -> Floats:
            return np.asarray(1.0 / np.sqrt(1.0 + 0.4 * (at * gusts.time_scale) ** 2))

        every = np.geomspace(1e-4, 1e3, 500) / gusts.time_scale
        both = np.sqrt(gusts.spectrum(0, every) * gusts.spectrum(2, every)) * fading(every)
        stress = CORRELATION * gusts.intensities[0] * gusts.intensities[2]
        return np.asarray(
            stress / ((both[1:] + both[:-1]) / 2.0 @ np.diff(every)) * fading(frequency)
        )
