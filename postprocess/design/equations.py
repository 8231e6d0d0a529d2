"""Eqs 1-22 of Takeda, Yoshino and Uematsu (2015) as plain functions, in SI units and degrees.

Loads may be numbers or NumPy arrays. Lift is positive upward, and the moment CM is positive when
the windward edge lifts. The net coefficients CNW and CNL of the windward and leeward halves are
positive downward.
"""

import math
from typing import TypeVar

from solvers.geometry.arrays import Floats

Load = TypeVar("Load", float, Floats)

GUST_FACTOR = 2.0
# Half the difference between the halves, for a CM of 1: it follows from their centroids.
_HALVES = {"mono-slope": 4.0, "hypar": 3.0 * math.sqrt(2.0)}


def velocity_pressure(speed: float, air_density: float = 1.22) -> float:
    """Compute the velocity pressure `q = air_density speed² / 2`.

    This is the paper's qH, on which Eqs 1-12 base the coefficients. It has no equation number.

    Args:
        speed: The mean wind speed at the roof's mean height, in m/s.
        air_density: The density of the air, in kg/m³.

    Returns:
        The velocity pressure, in Pa.

    Examples:
        >>> round(design.velocity_pressure(31.5))
        605
    """
    return 0.5 * air_density * speed**2


def mono_slope_coefficients(
    drag: Load, lift: Load, mx: Load, my: Load, *, q: float, span: float, width: float, pitch: float
) -> tuple[Load, Load, Load, Load]:
    """Turn the forces and moments on a mono-slope roof into coefficients (Eqs 1-4).

    - Eq. 1: `CD = drag / (q span width sin(pitch))`
    - Eq. 2: `CL = lift / (q span width cos(pitch))`
    - Eq. 3: `CMx = mx / (q span width² cos(pitch))`
    - Eq. 4: `CMy = my / (q span² width)`

    Args:
        drag: The horizontal force in N, positive downwind.
        lift: The vertical force in N, positive upward.
        mx: The moment about the x axis through the roof's centre, in N m, by the right-hand rule.
        my: The moment about the y axis through the roof's centre, in N m, by the right-hand rule.
        q: The velocity pressure at the roof's mean height, in Pa.
        span: The length of the roof along its slope, in m.
        width: The length of the roof along y, in m.
        pitch: The slope, in degrees from the horizontal.

    Returns:
        CD, CL, CMx and CMy, with the signs of the loads. CD is NaN for a level roof.

    Raises:
        ValueError: `q`, `span` or `width` is not positive, or `pitch` is not from 0 to under 90.

    Examples:
        >>> CD, CL, CMx, CMy = design.mono_slope_coefficients(
        ...     45e3, 128e3, 0.0, 320e3, q=605, span=15, width=15, pitch=20
        ... )
        >>> round(CL, 2), round(CMy, 2)
        (1.0, 0.16)
    """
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
    """Turn the forces and moments on a hypar roof into coefficients (Eqs 5-8).

    - Eq. 5: `CD = drag / (q rise side)`
    - Eq. 6: `CL = lift / (q plan_area)`
    - Eq. 7: `CMx = mx / (q plan_area side)`
    - Eq. 8: `CMy = my / (q plan_area side)`

    Args:
        drag: The horizontal force in N, positive downwind.
        lift: The vertical force in N, positive upward.
        mx: The moment about the x axis through the roof's centre, in N m, by the right-hand rule.
        my: The moment about the y axis through the roof's centre, in N m, by the right-hand rule.
        q: The velocity pressure at the roof's mean height, in Pa.
        side: The side of the roof's square plan, in m.
        rise: The height of the high corners above the low corners, in m.
        plan_area: The roof's area in plan, in m². The default is the whole square, `side²`.

    Returns:
        CD, CL, CMx and CMy, with the signs of the loads. CD is NaN if `rise` is 0.

    Raises:
        ValueError: `q`, `side` or `plan_area` is not positive, or `rise` is negative.

    Examples:
        >>> design.hypar_coefficients(13.5e3, 27e3, 0.0, -202.5e3, q=600, side=15, rise=7.5)
        (0.2, 0.2, 0.0, -0.1)
    """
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
    """Turn the normal force on each half of a roof into a net coefficient (Eqs 9-12).

    `CNW = windward / (q area / 2)` and `CNL = leeward / (q area / 2)`. These are Eqs 9-10 for a
    mono-slope, and Eqs 11-12 for a hypar.

    Args:
        windward: The normal force on the upwind half in N, positive downward.
        leeward: The normal force on the downwind half in N, positive downward.
        q: The velocity pressure at the roof's mean height, in Pa.
        area: The area of the whole roof, in m². Measure it along the slope for a mono-slope, and in
            plan for a hypar.

    Returns:
        CNW and CNL, positive downward.

    Raises:
        ValueError: `q` or `area` is not positive.

    Examples:
        >>> design.half_coefficients(-90e3, -30e3, q=600, area=200)
        (-1.5, -0.5)
    """
    _require_positive(q=q, area=area)
    return windward / (q * area / 2.0), leeward / (q * area / 2.0)


def halves(CL: Load, CM: Load, shape: str) -> tuple[Load, Load]:
    """Find the uniform loads on the two halves of a roof that give a lift and a moment (Eqs 13-16).

    `CNW = -CL - k CM` and `CNL = -CL + k CM`. The factor k is 4 for a mono-slope (Eqs 13-14), and
    3√2 for a hypar (Eqs 15-16). The equations hold for straight edges, with the wind along the span
    of a mono-slope or along a diagonal of a hypar.

    Args:
        CL: The lift coefficient, positive upward.
        CM: The moment coefficient, positive when the windward edge lifts. It is CMy at a wind
            direction of 0 degrees, -CMx at 90 degrees, and -CMy at 180 degrees.
        shape: `"mono-slope"` or `"hypar"`.

    Returns:
        CNW and CNL, the net coefficients of the windward and leeward halves, positive downward.

    Raises:
        ValueError: `shape` is neither of the two.

    Examples:
        >>> design.halves(1.0, 0.125, "mono-slope")
        (-1.5, -0.5)
    """
    couple = _halves_factor(shape) * CM
    return -CL - couple, -CL + couple


def lift_and_moment(CNW: Load, CNL: Load, shape: str) -> tuple[Load, Load]:
    """Find the lift and the moment of uniform loads on the two halves of a roof.

    This is the inverse of Eqs 13-16: `CL = -(CNW + CNL) / 2` and `CM = (CNL - CNW) / (2 k)`. The
    factor k is 4 for a mono-slope, and 3√2 for a hypar.

    Args:
        CNW: The net coefficient of the windward half, positive downward.
        CNL: The net coefficient of the leeward half, positive downward.
        shape: `"mono-slope"` or `"hypar"`.

    Returns:
        CL, positive upward, and CM, positive when the windward edge lifts.

    Raises:
        ValueError: `shape` is neither of the two.

    Examples:
        >>> design.lift_and_moment(-1.5, -0.5, "mono-slope")
        (1.0, 0.125)
    """
    return -(CNW + CNL) / 2.0, (CNL - CNW) / (2.0 * _halves_factor(shape))


def design_coefficient(
    basic: Load, *, gamma: float = 1.0, mu: float = 1.0, gust_factor: float = GUST_FACTOR
) -> Load:
    """Compute the design coefficient `C* = gamma mu C0 / Gf` (Eqs 20-21).

    With `mu = 1` this is the coefficient of a rigid roof (Eqs 17-18). The design pressure is
    `q Gf C*`, where q is the mean velocity pressure at the roof's height.

    Args:
        basic: The peak coefficient C0 of one half of the roof, positive downward.
        gamma: The correction factor for the wind direction.
        mu: The correction factor for a membrane roof, from Eq. 22.
        gust_factor: The gust effect factor Gf.

    Returns:
        The design coefficient, positive downward.

    Raises:
        ValueError: `gamma`, `mu` or `gust_factor` is not positive.

    Examples:
        >>> round(design.design_coefficient(-2.45, mu=1.3), 2)
        -1.59
    """
    _require_positive(gamma=gamma, mu=mu, gust_factor=gust_factor)
    return gamma * mu * basic / gust_factor


def has_converged(displacement: float, before: float, span: float) -> bool:
    """Test the paper's stopping rule, `|displacement - before| / span <= 1/300` (Eq. 19).

    The paper prints the change with its sign. This function takes its size, so that a large
    decrease does not count as converged.

    Args:
        displacement: The largest displacement of the roof in this pass, in m.
        before: The largest displacement in the pass before, in m.
        span: The span of the roof, in m.

    Returns:
        True if the rule holds.

    Raises:
        ValueError: `span` is not positive.

    Examples:
        >>> design.has_converged(0.69, 0.68, span=15)
        True
    """
    _require_positive(span=span)
    return abs(displacement - before) / span <= 1.0 / 300.0


def membrane_factor(mu_s: float, mu_d: float) -> float:
    """Compute the correction factor for a membrane roof, `mu = mu_s mu_d` (Eq. 22).

    Args:
        mu_s: The factor for the supporting structure.
        mu_d: The factor for the roof's deformation.

    Returns:
        The factor mu, which has no unit.

    Raises:
        ValueError: A factor is not a positive, finite number.

    Examples:
        >>> round(design.membrane_factor(1.1, 1.2), 2)
        1.32
    """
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
