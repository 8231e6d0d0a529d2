"""The loop's progress, Step by Step."""

import numpy as np
from matplotlib.ticker import MaxNLocator, NullFormatter

from postprocess.errors import ResultError
from postprocess.plots.figures import DEFORMED, Picture, as_graph, picture_of
from postprocess.quantities.labels import axis_label
from postprocess.results.result import Result

_CHANGES = {"displacement_change": "largest displacement (Eq. 19)", "node_change": "any node"}
_LEAST_CHANGE = 1e-9  # a logarithmic axis has no zero


def plot_convergence(result: Result) -> Picture:
    if len(result.passes) < 2:
        raise ResultError("a plot of convergence needs two passes, and this run has fewer")
    passes, picture = result.summary["passes"], picture_of(result, 3.6)
    names = ("CL", "CM", "max_displacement_m", *_CHANGES)
    table = {name: np.array([one[name] for one in passes], float) for name in names}
    flow_steps = 2 * np.arange(len(passes)) + 1
    loads, peak, change = picture.subplots(1, 3)

    for name, marker in (("CL", "o"), ("CM", "s")):
        loads.plot(flow_steps, table[name], marker=marker, label=name)
    as_graph(loads, "Step [-]", "Coefficient [-]", zero_line=True)

    peak.plot(flow_steps + 1, table["max_displacement_m"], marker="o", **DEFORMED)
    peak.set_ylim(0.0, max(1.15 * np.nanmax(table["max_displacement_m"]), 1e-3))
    as_graph(peak, "Step [-]", axis_label("max_displacement_m"))

    for (name, label), marker in zip(_CHANGES.items(), "o^", strict=True):
        values = table[name].clip(min=_LEAST_CHANGE)
        change.semilogy(flow_steps + 1, values, marker=marker, label=label)
    tolerance = result.case["coupling"]["tolerance"]
    change.axhline(
        tolerance, color="black", linestyle=":", label=f"tolerance, 1/{1.0 / tolerance:.0f}"
    )
    as_graph(change, "Step [-]", "Change in displacement / span [-]")

    for axes in (loads, peak, change):
        axes.set_xlim(0.5, 2 * len(passes) + 0.5)
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=True))
    loads.legend(fontsize="small")
    change.legend(fontsize="x-small", loc="upper left")
    low, high = np.log10(change.get_ylim())
    change.set_ylim(10.0 ** np.floor(low), 10.0 ** np.ceil(high + 0.5 * (high - low)))
    change.yaxis.set_minor_formatter(NullFormatter())
    change.yaxis.set_major_formatter("{x:g}")
    return picture
