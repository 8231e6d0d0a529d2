"""The error that is left in a figure by the flow's grid, from its values on three grids.

This is Roache's grid convergence index, with a cell that halves from each grid to the next.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

from postprocess.errors import ResultError, require_answer
from postprocess.results.sweep_store import SweepResult
from solvers.flow.domains.box import CELLS_ACROSS

if TYPE_CHECKING:
    import pandas as pd

RESOLUTIONS = tuple(CELLS_ACROSS)
BANDS = ("draft_uncertainty", "standard_uncertainty", "uncertainty")  # of each resolution
_ORDERS = 0.5, 2.0  # the least that shows convergence, and the schemes' own
_SAFETY, _UNSTEADY_SAFETY = 1.25, 3.0
_OF_ANY_ROOF = ("CL_rigid", "CD_rigid", "CM_rigid")
_OF_FABRIC = (
    *("CL", "CD", "CM", "CL_change", "CM_change", "max_displacement_m"),
    *("max_warp_kN_m", "max_fill_kN_m", "max_member_ratio", "mu_d"),
)


class GridEstimate(NamedTuple):
    """`uncertainty` is a band about the fine value. With no order, the other two are NaN."""

    trend: str
    order: float
    extrapolated: float
    uncertainty: float


def grid_estimate(draft: float, standard: float, fine: float) -> GridEstimate:
    """Richardson's extrapolation if the values converge, and otherwise a bound from their steps."""
    first, second = standard - draft, fine - standard
    least, formal = _ORDERS
    if first * second > 0.0 and (order := math.log2(first / second)) >= least:
        gain = 2.0 ** min(order, formal) - 1.0
        # A last step that is smaller than the schemes allow is luck.
        luck = abs(first) - 2.0**formal * abs(second)
        band = max(_SAFETY * abs(second) / gain, luck / 2.0)
        return GridEstimate("converging", order, fine + second / gain, band)
    if first * second > 0.0 or first == 0.0 != second:
        return GridEstimate("drifting", math.nan, math.nan, _UNSTEADY_SAFETY * abs(fine - draft))
    band = max(_UNSTEADY_SAFETY * abs(second), abs(first) / 2.0)
    return GridEstimate("oscillating" if second else "converging", math.nan, math.nan, band)


def is_grid_check(sweep: SweepResult) -> bool:
    key = "flow.resolution"
    return sweep.keys == [key] and sorted(sweep.columns[key]) == sorted(RESOLUTIONS)


def grid_table(sweep: SweepResult) -> pd.DataFrame:
    """A row for each figure of a sweep over the three resolutions.

    `draft_uncertainty` and `standard_uncertainty` add that grid's distance from the fine value.
    """
    import pandas as pd

    if not is_grid_check(sweep):
        raise ResultError(
            f"{sweep.folder} is not a sweep of the three flow.resolution values alone"
        )
    runs = sweep.table.set_index("flow.resolution").loc[list(RESOLUTIONS)]
    for grid, run in runs.iterrows():
        require_answer(f"the {grid} grid", run.status, run.reason)
    rows = {}
    for name in _OF_ANY_ROOF + (_OF_FABRIC if runs["passes"].max() > 1 else ()):
        if runs[name].notna().all():
            values = runs[name].to_dict()
            estimate = grid_estimate(*values.values())
            bands = {
                f"{grid}_uncertainty": abs(values[grid] - values["fine"]) + estimate.uncertainty
                for grid in RESOLUTIONS[:2]
            }
            rows[name] = values | estimate._asdict() | bands
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("figure")
