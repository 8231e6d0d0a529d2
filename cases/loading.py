"""A `[load]` table as a pressure on each triangle."""

import numpy as np

from cases.schema import Case
from solvers.arrays import Floats, heading
from solvers.clipping import clip, polygon_areas
from solvers.surface import Surface


def given_pressure(case: Case, surface: Surface) -> Floats:
    """The net pressure (m,) in Pa, positive downward."""
    load, wind = case.load, case.wind
    if load is not None and load.pressure is not None:
        return np.full(len(surface.triangles), load.pressure)
    if load is None or load.windward is None or load.leeward is None or wind is None:
        raise ValueError("this case has no [load] table")
    share = windward_share(surface, wind.direction)
    site = case.exposure
    head = site.gust_pressure if site and case.holds_gusts else wind.velocity_pressure
    return head * (share * load.windward + (1.0 - share) * load.leeward)


def windward_share(surface: Surface, direction: float) -> Floats:
    """The share of each triangle that is upwind of the cross-wind line through the centroid."""
    plan = (surface.corners - surface.centroid)[..., :2]
    return polygon_areas(clip(plan, -heading(direction)[:2])) / polygon_areas(plan)
