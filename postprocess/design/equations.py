"""Eqs 1-22 as plain functions, in SI units and degrees. Loads may be numbers or arrays.

Lift is positive upward, and a moment when the windward edge lifts. The net coefficients CNW and
CNL of the windward and leeward halves are positive downward.
"""

import math
from typing import TypeVar

from solvers.geometry.arrays import Floats

Load = TypeVar("Load", float, Floats)

GUST_FACTOR = 2.0
# Half the difference between the halves, for a CM of 1: it follows from their centroids.
_HALVES = {"mono-slope": 4.0, "hypar": 3.0 * math.sqrt(2.0)}


def velocity_pressure(speed: float, air_density: float = 1.22) -> float:
    """qH, from the mean speed at the roof's mean height."""
    return 0.5 * air_density * speed**2


def mono_slope_coefficients(
    drag: Load, lift: Load, mx: Load, my: Load, *, q: float, span: float, width: float, pitch: float
) -> tuple[Load, Load, Load, Load]:
    """CD, CL, CMx and CMy (Eqs 1-4). `span` is along the slope. A level roof's CD is NaN."""
    _require_positive(q=q, span=span, width=width)
    if not 0.0 <= pitch < 90.0:
        raise ValueError(f"pitch must be from 0 to under 90 degrees, not {pitch}")
    rise, run = span * math.sin(math.radians(pitch)), span * math.cos(math.radians(pitch))
    return (
        drag / (q * rise * width or math.nan),
        lift / (q * run * width),
        mx / (q * run * width**2),
        my / (q * span**2 * width),
    )


def hypar_coefficients(
    drag: Load,
    lift: Load,
    mx: Load,
    my: Load,
    *,
    q: float,
    side: float,
    rise: float,
    plan_area: float | None = None,
) -> tuple[Load, Load, Load, Load]:
    """CD, CL, CMx and CMy (Eqs 5-8). `plan_area` defaults to the whole square's."""
    area = side**2 if plan_area is None else plan_area
    _require_positive(q=q, side=side, plan_area=area)
    if not rise >= 0.0:
        raise ValueError(f"rise must be at least 0, not {rise}")
    return (
        drag / (q * rise * side or math.nan),
        lift / (q * area),
        mx / (q * area * side),
        my / (q * area * side),
    )


def half_coefficients(windward: Load, leeward: Load, *, q: float, area: float) -> tuple[Load, Load]:
    """CNW and CNL from the normal force on each half (Eqs 9-12).

    `area` is the whole roof's: along the slope for a mono-slope, and in plan for a hypar.
    """
    _require_positive(q=q, area=area)
    return windward / (q * area / 2.0), leeward / (q * area / 2.0)


def halves(CL: Load, CM: Load, shape: str) -> tuple[Load, Load]:
    """CNW and CNL of a "mono-slope" (Eqs 13-14) or a "hypar" (Eqs 15-16)."""
    couple = _halves_factor(shape) * CM
    return -CL - couple, -CL + couple


def lift_and_moment(CNW: Load, CNL: Load, shape: str) -> tuple[Load, Load]:
    """CL and CM: the inverse of `halves`."""
    return -(CNW + CNL) / 2.0, (CNL - CNW) / (2.0 * _halves_factor(shape))


def design_coefficient(
    basic: Load, *, gamma: float = 1.0, mu: float = 1.0, gust_factor: float = GUST_FACTOR
) -> Load:
    """C* = gamma mu C0 / Gf (Eqs 20-21). With mu = 1 it is a rigid roof's (Eqs 17-18).

    The design pressure is q Gf C*, since C0 is a peak.
    """
    _require_positive(gamma=gamma, mu=mu, gust_factor=gust_factor)
    return gamma * mu * basic / gust_factor


def has_converged(displacement: float, before: float, span: float) -> bool:
    """Eq. 19, on the size of the change in the largest displacement."""
    _require_positive(span=span)
    return abs(displacement - before) / span <= 1.0 / 300.0


def membrane_factor(mu_s: float, mu_d: float) -> float:
    """mu, from the factors for the supports and for the deformation (Eq. 22)."""
    _require_positive(mu_s=mu_s, mu_d=mu_d)
    return mu_s * mu_d


def _halves_factor(shape: str) -> float:
    if shape not in _HALVES:
        raise ValueError(f'Eqs 13-16 hold for a "mono-slope" or a "hypar", not {shape!r}')
    return _HALVES[shape]


def _require_positive(**values: float) -> None:
    for name, value in values.items():
        if not 0.0 < value < math.inf:
            raise ValueError(f"{name} must be a positive number, not {value}")
