"""A profile's turbulence intensity Iu, as it is given or from another column.

If no column gives Iu, the first of these that the file allows is used. U is the mean speed.

    Iu = rms / U
    Iu = sqrt(variance) / U
    Iu = sqrt(k) / U

The last formula is assumed to hold in a natural wind, and a warning says so.
"""

import math

from cases.parsing.csv.cells import Series
from cases.parsing.csv.headings import NUMBER, SHARE, SPEED, SPEED_SQUARED, Column, words_of
from cases.parsing.csv.readings import Readings

_RMS = r"(rms|std(dev)?|stdev|sd|sig(ma)?|\u03c3|standarddev(iation)?)"
_U = r"(u|ux|ws|(wind)?(speed|velocity))"
_U_RMS = rf"({_U}(prime)?{_RMS}|{_RMS}(of)?{_U}(prime)?|uprime)"
_GIVEN = "turbulence_intensity"
# In the order of preference.
_SPREADS = {
    "rms": (SPEED, rf"{_U_RMS}|{_RMS}"),
    "rms_ratio": (NUMBER, rf"{_U_RMS}u(r|ref|h|g|0|inf)"),
    "variance": (
        SPEED_SQUARED,
        rf"{_U}?var(iance)?|var(iance)?(of)?{_U}|{_U_RMS}2|uu|(uprime){{2}}",
    ),
    "k": (SPEED_SQUARED, r"k|tke|turbulen(t|ce)kineticenergy"),
    "v_rms": (SPEED, rf"v{_RMS}|{_RMS}v"),
}
TURBULENCE = (
    Column(
        _GIVEN,
        SHARE,
        r"iu?|tiu?|tu|(turb(ulence)?|(turb(ulence|ulent)?)?intensity)(iu|ti)?",
    ),
    Column("rms_over_mean", SHARE, rf"{_U_RMS}u", unless=(_GIVEN,), is_mean=False),
    *(
        Column(key, kind, names, (_GIVEN, "rms_over_mean", *list(_SPREADS)[:n]), is_mean=False)
        for n, (key, (kind, names)) in enumerate(_SPREADS.items())
    ),
)


def intensities_of(
    table: Readings, mean: Series, are_ratios: bool
) -> tuple[tuple[float, ...], tuple[str, ...]]:
    """One for each row, and any warnings. The `mean` speeds may be ratios."""
    if given := table.series.get(_GIVEN) or table.series.get("rms_over_mean"):
        return given.values, ()
    key = next((key for key in _SPREADS if key in table.series), None)
    if key is None or (key == "v_rms" and words_of(mean.heading)[0] != "v"):  # v is across u
        raise table.missing("turbulence intensity, or the speed's rms, its variance or k")
    spread = table.series[key]
    if are_ratios:
        is_alike = key == "rms_ratio" and _divisor(spread) == _divisor(mean)
    else:
        is_alike = key != "rms_ratio" and not spread.is_ratio
    if not is_alike:
        raise table.header_fault(
            f"{spread.heading!r} and {mean.heading!r} may not be on one scale, so their ratio is "
            "not known. Give both in m/s, or add a column of turbulence intensity"
        )
    if (least := min(spread.values)) < 0.0:
        problem = f"{spread.heading!r} cannot be negative. Fix it, or delete the row"
        raise table.fault(spread.values.index(least), problem)
    is_squared = _SPREADS[key][0] is SPEED_SQUARED
    intensities = tuple(
        float(f"{(math.sqrt(value) if is_squared else value) / speed:.13g}") if speed else 0.0
        for value, speed in zip(spread.values, mean.values, strict=True)
    )
    warning = (
        f"The turbulence intensity is taken as sqrt(k) / U from {spread.heading!r}, as in a "
        "natural wind. Isotropic turbulence would have 18% less: give the intensity if it is known."
    )
    return intensities, (warning,) * (key == "k")


def _divisor(series: Series) -> str:
    return "".join(words_of(series.heading.partition("/")[2]))
