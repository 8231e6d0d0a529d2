"""A large-eddy simulation's record: against time, against frequency, and as CL against CM."""

from typing import Any

import numpy as np
import scipy
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter

from cases.reading import read_case
from postprocess.errors import ResultError
from postprocess.plots.design import ROUND
from postprocess.plots.figures import DEFORMED, RIGID, Picture, as_graph
from postprocess.plots.gusts.loads import peak_picture
from postprocess.quantities.peaks import PEAKED
from postprocess.quantities.tables import peaks_of, record_of
from postprocess.results.result import Result
from solvers.geometry.arrays import Floats

_RECORD, _PEAK = "#1d4ed8", DEFORMED["color"]
_GUSTS = ("u, along the wind", "v, across the wind", "w, upward")
_BANDS_PER_DECADE = 5
_FIRST_BAND = 2  # which joins the lowest three lines, since one alone is mostly chance
_DECADES_SHOWN = 4


def plot_histories(result: Result) -> Picture:
    record, extremes = record_of(result), peaks_of(result).extremes
    shown = {name: own for name in PEAKED if (own := extremes.get(name))}
    picture = peak_picture(result, 0.9 + 1.6 * len(shown))
    times = record.interval * np.arange(len(record.coefficients))
    column = picture.subplots(len(shown), 1, sharex=True)
    words = "record" + ", without resonance" * bool(result.modes)
    for axes, (name, own) in zip(column, shown.items(), strict=True):
        values = record.coefficients[:, PEAKED.index(name)]
        axes.plot(times, values, color=_RECORD, linewidth=0.6, label=words)
        axes.axhline(own["mean"], **RIGID, label="mean")
        for end in ("min", "max"):
            peak, error, mark = own[end], own.get(f"{end}_error"), "_" * (end == "min")
            axes.axhline(peak, color=_PEAK, label=f"{mark}peak in {_period(result):g} s")
            if error is not None:
                look = {"color": _PEAK, "alpha": 0.18, "linewidth": 0.0}
                axes.axhspan(peak - error, peak + error, label=f"{mark}± 1 standard error", **look)
        axes.use_sticky_edges = False
        axes.margins(0.0, 0.08)
        as_graph(axes, "Full-scale time [s]" * (axes is column[-1]), f"{name} [-]")
    picture.align_ylabels()
    picture.supylabel("Coefficients on the mean pressure", fontsize="medium")
    _legend(picture, column[0])
    return picture


def plot_spectra(result: Result) -> Picture:
    record, gusts = record_of(result), read_case(result.case).gusts
    assert gusts
    picture = peak_picture(result, 6.4)
    above, below = picture.subfigures(2, 1, squeeze=False)[:, 0]
    row = above.subplots(1, 3, sharey=True)
    for component, (axes, title) in enumerate(zip(row, _GUSTS, strict=True)):
        frequency, density = banded_spectrum(record.wind[:, component], record.interval)
        fine = np.geomspace(frequency[0], frequency[-1], 100)
        axes.loglog(frequency, frequency * density, ".-", color=_RECORD, label="simulated")
        axes.loglog(
            fine, fine * gusts.spectrum(component, fine), **RIGID, label="the site's target"
        )
        _frame_spectrum(axes, title)
    _trim(row[0], "f S(f) of speed / mean speed [-]")
    row[0].legend(fontsize="small", loc="lower left")

    names = [name for name in PEAKED if peaks_of(result).extremes.get(name)]
    lowest = result.modes.frequencies[:1] if result.modes else np.empty(0)
    row = below.subplots(1, len(names), sharey=True)
    for axes, name in zip(row, names, strict=True):
        values = record.coefficients[:, PEAKED.index(name)]
        frequency, density = banded_spectrum(values, record.interval)
        axes.loglog(frequency, frequency * density, ".-", color=_RECORD)
        if len(lowest):
            axes.axvline(lowest[0], color=_PEAK, label="lowest mode, in air")
        _frame_spectrum(axes, name)
    _trim(row[0], "f S(f) of the coefficient [-]", _DECADES_SHOWN + 2)
    if len(lowest):
        row[0].legend(fontsize="small", loc="lower left")
    return picture


def banded_spectrum(values: Floats, interval: float) -> tuple[Floats, Floats]:
    """Frequencies in Hz and the one-sided density, averaged in bands of equal frequency ratio.

    The high bands then average many lines, and the low ones still reach the record's own length.
    """
    frequency, density = (
        part[1:] for part in scipy.signal.periodogram(values, 1.0 / interval, "hann")
    )
    bands = np.floor(_BANDS_PER_DECADE * np.log10(np.arange(1, len(frequency) + 1)))
    bands = np.maximum(bands, _FIRST_BAND)
    _, band, counts = np.unique(bands, return_inverse=True, return_counts=True)
    return np.bincount(band, frequency) / counts, np.bincount(band, density) / counts


def plot_hexagon(result: Result) -> Picture:
    record, peaks = record_of(result), peaks_of(result)
    if peaks.apexes is None:
        raise ResultError("this run's record gave no hexagon")
    picture = peak_picture(result, 5.6)
    picture.set_figwidth(8.5)
    axes = picture.subplots()
    lift, moment = (record.coefficients[:, PEAKED.index(name)] for name in ("CL", "CM"))
    axes.plot(
        lift, moment, color=_RECORD, linewidth=0.4, alpha=0.6, label="record", rasterized=True
    )
    middle = lift.mean(), moment.mean()
    axes.plot(*middle, "P", color="black", label="mean")
    axes.plot(*peaks.apexes[ROUND].T, marker="o", **DEFORMED, label="hexagon")
    for number, apex in enumerate(peaks.apexes, start=1):
        outward = 11.0 * np.sign(np.round(apex - middle, 9))
        place: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "va": "center"}
        axes.annotate(str(number), apex, tuple(outward), color=_PEAK, **place)
    markers = {"uplift": "^", "downward": "v", "pitch_max": "s", "pitch_min": "D"}
    for load in peaks.loads:
        if load.response and load.name in markers:
            point = [load.response.coefficients[name] or 0.0 for name in ("CL", "CM")]
            look: dict[str, Any] = {"color": "black", "fillstyle": "none", "markersize": 8}
            axes.plot(*point, markers[load.name], label=f"peak load {load.name}", **look)
    axes.margins(0.1)
    across = "CL on the mean pressure [-], positive upward"
    as_graph(axes, across, "CM [-], positive when the windward edge lifts")
    _legend(picture, axes)
    return picture


def _period(result: Result) -> float:
    return float(result.case["peaks"]["period"])


def _legend(picture: Picture, axes: Axes) -> None:
    entries = axes.get_legend_handles_labels()
    picture.legend(*entries, loc="outside lower center", ncols=4, frameon=False, fontsize="small")


def _frame_spectrum(axes: Axes, title: str) -> None:
    axes.set_title(title, fontsize="medium")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(NullFormatter())
    as_graph(axes, "Frequency f [Hz]", "")


def _trim(axes: Axes, label: str, decades: int = _DECADES_SHOWN) -> None:
    """A spectrum falls without end beyond what the mesh resolves."""
    low, high = axes.get_ylim()
    axes.set(ylim=(max(low, high / 10.0**decades), high), ylabel=label)
