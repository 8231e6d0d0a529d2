"""What `check` and a result's warnings say of a case's measurements."""

from collections.abc import Iterator

from cases.loads.tap_fit import coverage_warnings
from cases.schema import Case
from cases.wind.table import MeasuredWind
from solvers.flow.domains.inflow.profiles import STEEPEST
from solvers.geometry.surface import Surface

_BELOW, _ABOVE = 0.5, 1.5  # of the reference height: the wind between them is what meets the roof
_SMOOTH = 0.01  # a turbulence intensity
_MAST = 100.0  # m, taller than most


def in_brief(case: Case) -> dict[str, str]:
    """A few words for each of the case's dotted keys that holds rows."""
    held = {
        "wind.profile": case.wind and case.wind.profile,
        "load.taps": case.load and case.load.taps,
    }
    return {key: str(rows) for key, rows in held.items() if rows}


def describe_measured(case: Case) -> dict[str, str]:
    """Headings and their lines; empty for a case with no measurements."""
    lines = {}
    if isinstance(wind := case.wind, MeasuredWind):
        profile, height = wind.profile, case.wind_height
        below, above = profile.inflow(height).end_exponents
        speeds = " to ".join(f"{wind.scale * end(profile.speeds):.4g}" for end in (min, max))
        scaled = f" (the file times {wind.scale:.4g}, to match wind.speed)" * bool(wind.given.speed)
        lines["Profile"] = (
            f"measured at {profile}, {speeds} m/s{scaled}, exponent {below:.3g} below them and "
            f"{above:.3g} above"
        )
    if case.load and case.load.taps:
        lines["Taps"] = f"{case.load.taps}, net and positive downward"
    return lines


def measured_warnings(case: Case, surface: Surface) -> Iterator[str]:
    """For a case on this reference shape."""
    if case.load and case.load.taps:
        yield from case.load.taps.warnings
        yield from coverage_warnings(case.load.taps, surface)
        if case.wind and case.wind.direction % 360.0 and case.load.taps.direction is None:
            yield (
                "wind.direction does not rotate the taps. Check that they were measured for "
                f"{case.wind.direction:g} degrees, and say so in a column headed direction."
            )
    if isinstance(case.wind, MeasuredWind):
        yield from case.wind.profile.warnings
    if isinstance(case.wind, MeasuredWind) and case.load is None:
        yield from _profile_warnings(case.wind, case.wind_height, surface)


def _profile_warnings(wind: MeasuredWind, height: float, surface: Surface) -> Iterator[str]:
    lowest, highest = wind.profile.heights[0], wind.profile.heights[-1]
    bottom = min(_BELOW * height, surface.points[:, 2].min())
    top = max(_ABOVE * height, surface.points[:, 2].max())
    if lowest > 1.001 * bottom:
        yield (
            f"The wind's profile starts at {lowest:.3g} m, but the wind down to "
            f"{bottom:.3g} m affects the roof. The profile is extrapolated to that height."
            + f" Are its heights, up to {highest:.4g}, really in m?"
            * (highest > _MAST)
        )
    if highest < 0.999 * top:
        yield (
            f"The wind's profile ends at {highest:.3g} m, but the wind up to "
            f"{top:.3g} m affects the roof. The profile is extrapolated to that height."
        )
    if wind.turbulence_intensity < _SMOOTH:
        yield (
            f"The profile's turbulence intensity of {wind.turbulence_intensity:.2%} is far below a "
            "natural wind's. Does the file give fractions in a column whose heading says %?"
        )
    if wind.exponent == STEEPEST:
        yield (
            f"Near the roof's height the profile is steeper than an exponent of {STEEPEST}, as "
            "in a wake. No ground roughness can maintain such a profile, so it changes between the "
            "flow's inlet and the roof."
        )
