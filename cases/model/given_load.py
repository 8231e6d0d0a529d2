"""A `[load]` table as a pressure on each triangle."""

import numpy as np

from cases.loads.tap_fit import check_fit, face_values
from cases.schema import Case
from solvers.geometry.arrays import Floats, heading
from solvers.geometry.clipping import clip, polygon_areas
from solvers.geometry.surface import Surface


def given_pressure(case: Case, surface: Surface) -> Floats:
    """The net pressure (m,) in Pa, positive downward."""
    load, wind = case.load, case.wind
    if load is not None and load.pressure is not None:
        return np.full(len(surface.triangles), load.pressure)
    if load is not None and load.taps and not load.needs_wind:
        return face_values(load.taps, surface)
    if load is None or wind is None:
        raise ValueError("this case has no [load] table")
    site = case.exposure
    head = site.gust_pressure if site and case.holds_gusts else wind.velocity_pressure
    if load.taps:
        return head * face_values(load.taps, surface)
    assert load.windward is not None
    assert load.leeward is not None
    share = windward_share(surface, wind.direction)
    return head * (share * load.windward + (1.0 - share) * load.leeward)


def check_load(case: Case, surface: Surface) -> None:
    """Raises `CaseError` if the case has taps that do not fit this reference shape."""
    if case.load and case.load.taps:
        check_fit(case.load.taps, surface)


def windward_share(surface: Surface, direction: float) -> Floats:
    """The share of each triangle that is upwind of the cross-wind line through the centroid."""
    plan = (surface.corners - surface.centroid)[..., :2]
    return polygon_areas(clip(plan, -heading(direction)[:2])) / polygon_areas(plan)
