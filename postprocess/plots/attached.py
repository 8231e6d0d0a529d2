"""An attached canopy's mean Cp against tributary area, and against the wind's direction."""

from typing import Any

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from cases.codes import asce7, candelario
from cases.codes.provision import GUST_OVER_HOURLY, SURFACES
from cases.errors import did_you_mean
from cases.reading import read_case
from postprocess.design.code_values import attached_provisions
from postprocess.errors import ResultError
from postprocess.plots.figures import DEFORMED, Picture, as_graph, literal, picture_of
from postprocess.quantities.regions import WHOLE
from postprocess.quantities.tables import attached_table
from postprocess.results.result import Result
from postprocess.results.sweep_store import SweepResult

_PEAKS: dict[str, dict[str, Any]] = {
    candelario.ENVELOPE: {"color": "#1d4ed8", "linestyle": "--"},
    asce7.CANOPIES: {"color": "#555555", "linestyle": ":"},
}
_OURS: dict[str, Any] = DEFORMED | {"marker": "o", "markersize": 4}
_ENDS = ["least_mean_Cp", "greatest_mean_Cp"]


def plot_areas(result: Result) -> Picture:
    table, canopy = attached_table(result, "by_area"), read_case(result.case).wall_canopy
    assert canopy
    areas = np.geomspace(table.index.get_level_values("area_m2").min(), canopy.area, 40).tolist()
    peaks = [one for one in attached_provisions(canopy, areas, _PEAKS) if one.rows]
    picture = picture_of(result, 4.2)
    row = picture.subplots(1, 3, sharey=True)
    for axes, side in zip(row, SURFACES, strict=True):
        axes.plot(table.loc[side][_ENDS], **_OURS)
        for one in peaks:
            values = np.array(
                [(p.area_m2, p.GCp_min, p.GCp_max) for p in one.rows if p.surface == side]
            )
            axes.plot(values[:, 0], GUST_OVER_HOURLY * values[:, 1:], **_PEAKS[one.source])
        axes.set(xscale="log", title=side.capitalize())
        axes.xaxis.set_major_locator(LogLocator(subs=(1.0, 3.0)))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda area, _: f"{area:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
        as_graph(axes, "Tributary area [m²]", "", zero_line=True)
    row[0].set_ylabel("Cp on the mean pressure [-]")
    entries = [Line2D([], [], label="canopyfsi: time averages, at this direction", **_OURS)]
    for one in peaks:
        label = f"{one.source}: design peaks x {GUST_OVER_HOURLY:.2f}"
        entries.append(Line2D([], [], label=label, **_PEAKS[one.source]))
    picture.legend(handles=entries, loc="outside lower center", ncols=3, frameon=False)
    return picture


def plot_directions(sweep: SweepResult, canopy: str | None = None) -> Picture:
    table = sweep.by_direction
    known = list(table["canopy"].unique())
    if canopy is None:
        net = table[(table["surface"] == "net") & (table["over"] == WHOLE)]
        canopy = net["canopy"][net["least_mean_Cp"].abs().idxmax()]
    elif canopy not in known:
        raise ResultError(f"this sweep has no canopy {canopy!r}. {did_you_mean(canopy, known)}")
    table = table[table["canopy"] == canopy]
    picture = Picture(4.2)
    row = picture.subplots(1, 3, sharey=True)
    for axes, side in zip(row, SURFACES, strict=True):
        own = table[table["surface"] == side]
        local = own.groupby("direction").agg(dict(zip(_ENDS, ("min", "max"), strict=True)))
        band = axes.vlines(local.index, *local.to_numpy().T, color="#fdba74", linewidth=5)
        whole = own[own["over"] == WHOLE].sort_values("direction")
        (line,) = axes.plot(whole["direction"], whole["least_mean_Cp"], **_OURS)
        axes.set_title(side.capitalize())
        axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 1.5, 3, 4.5, 9, 10]))
        as_graph(axes, "Wind direction [degrees]", "", zero_line=True)
    row[0].set_ylabel("Mean Cp [-]")
    labels = ["time average over the whole canopy", "range of the local time averages"]
    picture.legend([line, band], labels, loc="outside lower center", ncols=2, frameon=False)
    missing = int(table["missing"].iloc[0])
    words = [literal(canopy)[:80]] * (len(known) > 1)
    words += [f"Left out, with no answer: {missing}"] * bool(missing)
    if words:
        picture.suptitle(". ".join(words), color="#b91c1c" if missing else "black")
    return picture
