"""A measured profile of the wind: its mean speed U and turbulence intensity Iu at each height z.

Between two neighbouring rows, U follows the power law through both, and so does Iu. A power law
never overshoots the readings.

    U = U1 (z / z1)^a, where a = ln(U2 / U1) / ln(z2 / z1)

Beyond the lowest or the highest row, U follows the power law of the last factor of two in height.
That exponent is limited to the range that `wind.exponent` allows. There, Iu U varies as z^-0.05,
which is also assumed for a wind with no measured profile.

The turbulent kinetic energy is k = (Iu U)². The ground's roughness length is that of a log law with
the profile's own exponent at the reference height. `MeasuredInflow` computes all of these.

The rows must include the reference height in their range. `cases.model.measurement_notes` warns if
the roof meets wind that is extrapolated.
"""

from dataclasses import dataclass, field
from typing import Annotated, Any

from pydantic import BeforeValidator, InstanceOf, PlainSerializer

from cases.parsing.csv.directions import in_degrees, is_same
from cases.parsing.csv.headings import DIRECTION, LENGTH, NUMBER, SPEED, Column
from cases.parsing.csv.readings import Layout, Readings, read_table
from cases.parsing.csv.remarks import Doubt, refuse_doubtful_remarks, remarks_of
from cases.parsing.csv.unused import name_unused, parting, refuse_doubtful_columns, spare_columns
from cases.wind.turbulence import TURBULENCE, intensities_of
from solvers.flow.domains.inflow.profiles import MeasuredInflow

_SPEED = r"(longitudinal|streamwise)?(u|ux|v|ws|(wind)?(speed|velocity)[uv]?)"
_LAYOUT = Layout(
    (
        Column("height", LENGTH, r"z|h|height[zh]?(aboveground|agl)?|elevation"),
        Column("height_ratio", NUMBER, r"z(h|href|zref|zr|zg|δ|delta)|heightratio", ("height",)),
        Column("speed", SPEED, _SPEED),
        Column(
            "speed_ratio",
            NUMBER,
            rf"uu(r|ref|h|g|0|inf)|vv(r|ref|h|g|0)|{_SPEED}ratio",
            unless=("speed",),
        ),
        *TURBULENCE,
        DIRECTION,
    ),
    "height [m], speed [m/s], turbulence intensity [%]",
    order=("height", "speed", "turbulence_intensity"),
)
_SETS = r"station|mast|site|location|position|profile|terrain|exposure|fetch|x|y"
_VEER = 30.0  # degrees: one wind turns no more than this with height
_DOUBTS = (
    Doubt(
        r"\b(gust|peak|max(imum)?) (wind )?(speeds|velocities|values|profile)"
        r"|\bare (\S+ ){0,3}gusts|\b(peak|max(imum)?) gusts\b"
        r"|\d[- ]?s(ec(ond)?)?\W+gusts?\b(?!\W*(of )?\d)|fastest[- ]mile|\bgust (speed|velocity)$",
        "speaks of gusts, and the speeds are taken as means",
        "Give mean speeds",
    ),
    Doubt(
        r"\b(heights|elevations|levels|z|height is)\b[^.;\d]{0,30}"
        r"\b(above|from|below|relative to|a\.?m?\.?s\.?l)\b(?! \d)",
        "speaks of the level from which the heights are measured",
        "Give them above the ground",
        unless=r"(above|from|relative to) (the )?(local |tunnel )?(ground|floor|terrain|grade)"
        r"|from (the |a )?(\w+ )?(mast|lidar|survey|drawing|report)",
    ),
)
_NORMALISED = Doubt(
    r"normali[sz]ed|non-?dimensional|dimensionless|\bratios?\b|\b(fractions?|multiples?) of"
    r"|\b[zuv] ?/ ?(h|[zuv]_?(ref|h|0))\b",
    "speaks of ratios, and a column with no unit is taken to be in m or m/s",
    "Put the unit in each heading, or head a ratio of speeds U/Uref",
)
_HIGHEST, _FASTEST = 5000.0, 200.0  # m and m/s
_LEAST_INTENSITY = 0.001


@dataclass(frozen=True)
class Profile:
    """By rising height, in SI. The speeds of one that `is_relative` are ratios, such as U/Uref.

    So are those under a `dimensionless` heading, such as "U [-]", which are stored as speeds.
    """

    heights: tuple[float, ...]
    speeds: tuple[float, ...]
    intensities: tuple[float, ...]
    is_relative: bool = False
    source: str = field(default="", compare=False)
    warnings: tuple[str, ...] = field(default=(), compare=False, repr=False)
    dimensionless: bool = field(default=False, compare=False, repr=False)

    def inflow(self, height: float) -> MeasuredInflow:
        """With this height as its reference."""
        return MeasuredInflow.through(self.heights, self.speeds, self.intensities, height)

    def rows(self) -> list[dict[str, float]]:
        """As plain data that reads back as this profile."""
        keys = "height", "speed_ratio" if self.is_relative else "speed", "turbulence_intensity"
        rows = zip(self.heights, self.speeds, self.intensities, strict=True)
        return [dict(zip(keys, row, strict=True)) for row in rows]

    def __str__(self) -> str:
        return (
            f"{len(self.heights):,} heights from {self.heights[0]:.4g} to {self.heights[-1]:.4g} m"
        )


def read_profile(given: Any) -> Profile:
    """From a CSV file, or from a list of rows."""
    if isinstance(given, Profile):
        return given
    table = read_table(given, _LAYOUT)
    is_relative = "speed_ratio" in table.series
    z, mean = table.need_length("height"), table.need("speed_ratio" if is_relative else "speed")
    are_ratios = is_relative or mean.is_ratio
    turbulence, warnings = intensities_of(table, mean, are_ratios)
    _refuse_several_winds(table)
    _refuse_doubts(table, is_bare=not (z.has_unit and (mean.has_unit or are_ratios)))
    rows = list(zip(z.values, mean.values, turbulence, strict=True))
    first: dict[float, int] = {}
    for n, (height, speed, intensity) in enumerate(rows):
        if height == speed == 0.0:  # the ground, which every profile has
            continue
        _check(table, n, height, speed, intensity)
        if rows[earlier := first.setdefault(height, n)] != rows[n]:
            raise table.fault(
                n,
                f"the height of {height:g} m is also on {table.name(earlier)}, with other values"
                f"{parting(table, earlier, n)}. Keep one row for each height, or their average",
            )
    if len(first) < 2:
        raise table.fault(0, "a profile needs two heights or more. For one, give wind.speed")
    heights, speeds, intensities = zip(*sorted(rows[n] for n in first.values()), strict=True)
    spares = spare_columns(table.without("direction"))
    warnings += tuple(name_unused(table, "wind.profile", spares, set(first.values())))
    source = table.sheet.source
    return Profile(heights, speeds, intensities, is_relative, source, warnings, mean.is_ratio)


ProfileRows = Annotated[
    InstanceOf[Profile], BeforeValidator(read_profile), PlainSerializer(Profile.rows)
]


def _refuse_several_winds(table: Readings) -> None:
    column = table.series.get("direction")
    if column and not all(is_same(one, column.values[0], _VEER) for one in column.values):
        raise table.header_fault(
            f"{column.heading!r} holds {in_degrees(sorted(set(column.values)))}, which are not "
            "one wind. Keep one direction to a file"
        )


def _refuse_doubts(table: Readings, is_bare: bool) -> None:
    refuse_doubtful_columns(table, _SETS)
    remarks = remarks_of(table.without("direction"))
    refuse_doubtful_remarks(table, remarks, scales=True)
    for doubt in (*_DOUBTS, *[_NORMALISED] * is_bare):
        doubt.check(remarks)


def _check(table: Readings, row: int, height: float, speed: float, intensity: float) -> None:
    if not 1e-6 <= height <= _HIGHEST:
        raise table.fault(
            row,
            f"a height must be above the ground and at most {_HIGHEST:g} m, not {height:g} m. "
            "Check its unit, or delete the row",
        )
    if not 1e-6 <= speed <= _FASTEST:
        raise table.fault(
            row,
            f"a speed must be above 0 and at most {_FASTEST:g} m/s, not {speed:g}. "
            "Check its unit, or delete the row",
        )
    column = table.series.get("turbulence_intensity")
    if column and intensity >= 1.0 and not column.has_unit:
        raise table.fault(
            row,
            f"a turbulence intensity of {intensity:g} would be {intensity:.0%}. If it is a "
            f"percentage, head the column '{column.heading} [%]'",
        )
    if not _LEAST_INTENSITY <= intensity < 1.0:
        doubt = "whether the column is in %" if column else "the column that it follows from"
        raise table.fault(
            row,
            f"a turbulence intensity must be from {_LEAST_INTENSITY:.1%} to under 100%, not "
            f"{100.0 * intensity:g}%. Check {doubt}, or delete the row",
        )
