"""A measured profile of the wind: its speed and turbulence intensity at each height."""

from dataclasses import dataclass, field
from typing import Annotated, Any

from pydantic import BeforeValidator, InstanceOf, PlainSerializer

from cases.measured.headings import LENGTH, NUMBER, SHARE, SPEED, Column
from cases.measured.readings import Layout, Readings, read_table
from solvers.flow.inflow import MeasuredInflow

_SPEED = r"(longitudinal|streamwise)?(u|ux|v|ws|(wind)?(speed|velocity)[uv]?)"
_LAYOUT = Layout(
    (
        Column("height", LENGTH, r"z|h|height[zh]?(aboveground|agl)?|elevation"),
        Column("speed", SPEED, _SPEED),
        Column("speed_ratio", NUMBER, rf"uu(r|ref|h|g|0|inf)|vv(r|ref|h|g|0)|{_SPEED}ratio"),
        Column(
            "turbulence_intensity",
            SHARE,
            r"iu?|tiu?|tu|(turb(ulence)?|(turb(ulence|ulent)?)?intensity)(iu|ti)?",
        ),
    ),
    "height [m], speed [m/s], turbulence intensity [%]",
    order=("height", "speed", "turbulence_intensity"),
)
_HIGHEST, _FASTEST = 5000.0, 200.0  # m and m/s
_LEAST_INTENSITY = 0.001


@dataclass(frozen=True)
class Profile:
    """By rising height, in SI. The speeds of one that `is_relative` are ratios, such as U/Uref."""

    heights: tuple[float, ...]
    speeds: tuple[float, ...]
    intensities: tuple[float, ...]
    is_relative: bool = False
    source: str = field(default="", compare=False)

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
    is_relative = "speed" not in table.series and "speed_ratio" in table.series
    keys = "height", "speed_ratio" if is_relative else "speed", "turbulence_intensity"
    rows = list(zip(*(table.need(key).values for key in keys), strict=True))
    first: dict[float, int] = {}
    for n, (height, speed, intensity) in enumerate(rows):
        if height == speed == 0.0:  # the ground, which every profile has
            continue
        _check(table, n, height, speed, intensity)
        if rows[earlier := first.setdefault(height, n)] != rows[n]:
            raise table.fault(
                n,
                f"the height of {height:g} m is also on {table.name(earlier)}, with other values. "
                "Keep one row for each height, or their average",
            )
    if len(first) < 2:
        raise table.fault(0, "a profile needs two heights or more. For one, give wind.speed")
    heights, speeds, intensities = zip(*sorted(rows[n] for n in first.values()), strict=True)
    return Profile(heights, speeds, intensities, is_relative, table.sheet.source)


ProfileRows = Annotated[
    InstanceOf[Profile], BeforeValidator(read_profile), PlainSerializer(Profile.rows)
]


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
    column = table.series["turbulence_intensity"]
    if intensity >= 1.0 and not column.has_unit:
        raise table.fault(
            row,
            f"a turbulence intensity of {intensity:g} would be {intensity:.0%}. If it is a "
            f"percentage, head the column '{column.heading} [%]'",
        )
    if not _LEAST_INTENSITY <= intensity < 1.0:
        raise table.fault(
            row,
            f"a turbulence intensity must be from {_LEAST_INTENSITY:.1%} to under 100%, not "
            f"{100.0 * intensity:g}%. Check whether the column is in %, or delete the row",
        )
