"""The cross-spectra of several forces on a roof, from the site's gusts or from a record.

In quasi-steady theory, each point's load follows the gust at that point. Two forces a and b then
have the cross-spectrum

    S_ab = the sum over u, v and w, and over all pairs of points, of a b' S coherence exp(-i lag)

The correlation of u with w is left out, since it fades at high frequencies.

A record's spectra are Welch's, averaged over half an octave. Above the frequency that the record
resolves, they follow that theory. Each force's is raised to meet the record's at that frequency,
but never lowered, since a mesh weakens the smallest gusts that it carries. The law f^(-5/3) of the
gusts alone would give three to five times too much resonance: small gusts also cover less roof.
"""

from collections.abc import Callable, Iterable, Iterator

import numpy as np
import scipy

from solvers.flow.gusts.spectra import Gusts
from solvers.geometry.arrays import Floats, heading
from solvers.geometry.coarsening import coarsened, thirds_of
from solvers.geometry.surface import Surface

Spectra = Callable[[float], Floats]  # one-sided, per Hz: a Hermitian matrix (k, k) at a frequency

_POINTS = 600  # the most at which the gusts are sampled
_PER_OCTAVE = 2.0  # samples of a spectrum
_WINDOW = 512  # samples of a record
_INERTIAL = -5.0 / 3.0


def gust_spectra(
    gusts: Gusts, direction: float, surface: Surface, loads: Floats, band: tuple[float, float]
) -> Spectra:
    """`loads` (3, k, m) is what each triangle adds to each force for a unit of u, v and w over U.

    The spectra hold within the `band`, in Hz.
    """
    coarse, spread = coarsened(surface, _POINTS)
    forces = [(thirds_of(surface) @ spread).T @ one.T for one in loads]
    axes = np.array([heading(direction), heading(direction + 90.0), [0.0, 0.0, 1.0]])
    points = coarse.points @ axes.T
    offsets = points[:, None] - points

    def sampled(frequency: float) -> Floats:
        lag = np.exp(-2j * np.pi * frequency * points[:, :1] / gusts.speed)
        total = np.zeros((loads.shape[1],) * 2, complex)
        for component, force in enumerate(forces):
            coherence, lagged = gusts.coherence(component, frequency, offsets), lag * force
            felt = coherence @ lagged.real - 1j * (coherence @ lagged.imag)
            total += gusts.spectrum(component, frequency) * lagged.T @ felt
        return total

    frequencies = _spaced(*band)
    return _between(frequencies, np.array([sampled(one) for one in frequencies.tolist()]))


def recorded_spectra(
    forces: Iterable[Floats], interval: float, resolved: float, theory: Spectra
) -> Spectra:
    """Of a record that has a sample every `interval` seconds, and is `resolved` up to so many Hz.

    `forces` are its parts (t, k) in order. Only one is held at a time.
    """
    high = min(resolved, 0.5 / interval) / 2.0 ** (0.5 / _PER_OCTAVE)
    frequencies = _spaced(min(2.0 / (_WINDOW * interval), high / 2.0), high)
    total, count = np.zeros(()), 0
    for window in _windows(forces):
        total, count = total + _periodogram(window, interval, frequencies), count + 1
    known = _between(frequencies, total / count)
    gains = np.sqrt(np.maximum(np.diag(known(high)).real / _powers(theory(high)), 1.0))
    raised = np.outer(gains, gains)
    return lambda f: known(max(f, frequencies[0])) if f <= high else raised * theory(f)


def _windows(parts: Iterable[Floats]) -> Iterator[Floats]:
    """They overlap by half. A record that is shorter than one is its own."""
    held, is_short = None, True
    for part in parts:
        held = part if held is None else np.vstack([held, part])
        while len(held) >= _WINDOW:
            yield held[:_WINDOW]
            held, is_short = held[_WINDOW // 2 :], False
    if is_short and held is not None:
        yield held


def _periodogram(forces: Floats, interval: float, frequencies: Floats) -> Floats:
    """The cross-spectra (f, k, k) of one window."""
    taper, lines = np.hanning(len(forces) + 1)[:-1], np.fft.rfftfreq(len(forces), interval)[1:]
    waves = np.fft.rfft((forces - forces.mean(axis=0)).T * taper)[:, 1:]
    spectra = []
    for frequency in frequencies:
        gaps = np.abs(np.log2(lines / frequency))
        near = gaps <= max(0.5 / _PER_OCTAVE, gaps.min())
        level = waves[:, near] * (lines[near] / frequency) ** (-0.5 * _INERTIAL)
        spectra.append(level @ level.conj().T / near.sum())
    return np.asarray(2.0 * interval / (taper @ taper) * np.array(spectra))


def _spaced(low: float, high: float) -> Floats:
    return np.geomspace(low, high, int(_PER_OCTAVE * np.log2(high / low)) + 2)


def _powers(spectra: Floats) -> Floats:
    """The diagonals (..., k), which are never zero."""
    return np.asarray(np.maximum(np.einsum("...kk->...k", spectra).real, 1e-100))


def _between(frequencies: Floats, samples: Floats) -> Spectra:
    """Spectra that follow a power law between a few `samples` (f, k, k)."""
    octaves, sizes = np.log2(frequencies), np.sqrt(_powers(samples))
    size = scipy.interpolate.make_interp_spline(octaves, np.log(sizes), 1)
    shape = scipy.interpolate.make_interp_spline(
        octaves, samples / (sizes[:, :, None] * sizes[:, None]), 1
    )

    def spectra(frequency: float) -> Floats:
        own = np.exp(size(np.log2(frequency)))
        return np.asarray(shape(np.log2(frequency)) * np.outer(own, own))

    return spectra
