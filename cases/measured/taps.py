"""Pressures measured at taps: a net coefficient or a net pressure at each of some points."""

import re
from dataclasses import dataclass, field
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, InstanceOf, PlainSerializer

from cases.measured.headings import LENGTH, NUMBER, PRESSURE, Column
from cases.measured.readings import Layout, Readings, read_table
from cases.measured.sheet import place
from solvers.arrays import Floats

_CP, _P = r"(cp|pressurecoeff(icient)?(cp)?)", r"(p|(wind)?pressure)"
_UPPER, _LOWER = r"(u|upper|top)(side|surface)?", r"(l|lower|bot|bottom|under)(side|surface)?"
_NET = r"(net|d|δ|delta|diff(erential)?)"


def _position(axis: str, *others: str) -> Column:
    names = [rf"(tap|pos(ition)?|coord(inate)?)?{axis}(pos(ition)?|coord(inate)?)?", *others]
    return Column(axis, LENGTH, "|".join(names))


_LAYOUT = Layout(
    (
        _position("x", "easting"),
        _position("y", "northing"),
        _position("z", "height"),
        Column("Cf", NUMBER, rf"cf(net)?|cn|cnet|{_CP}n(et)?|{_NET}{_CP}|netcoefficient"),
        Column("Cp_upper", NUMBER, rf"{_CP}{_UPPER}|{_UPPER}{_CP}"),
        Column("Cp_lower", NUMBER, rf"{_CP}{_LOWER}|{_LOWER}{_CP}"),
        Column("Cp", NUMBER, _CP),
        Column("pressure", PRESSURE, rf"(net)?{_NET}?{_P}|{_P}net"),
        Column("pressure_upper", PRESSURE, rf"{_P}{_UPPER}|{_UPPER}{_P}"),
        Column("pressure_lower", PRESSURE, rf"{_P}{_LOWER}|{_LOWER}{_P}"),
    ),
    "x [m], y [m], Cf; or x [m], y [m], pressure [Pa]",
)
_SIDES = {"upper", "top", "lower", "bottom", "underside"}
_A_SIDE = re.compile(r"\b((upper|top|lower|bottom) (surface|side|face)|underside)")
_SAME_PLACE = 4  # decimals of a metre
_LARGEST_CF, _LARGEST_PRESSURE = 20.0, 1e5  # the second is the whole atmosphere's
_ROUNDING = 0.02  # of the largest value: what a net column and its two sides may differ by


@dataclass(frozen=True)
class Taps:
    """Net `values`, positive downward, in Pa or as coefficients, at `points` in plan or space."""

    points: tuple[tuple[float, ...], ...]
    values: tuple[float, ...]
    are_coefficients: bool
    source: str = field(default="", compare=False)
    lines: tuple[int, ...] = field(default=(), compare=False, repr=False)

    @property
    def plan(self) -> Floats:
        """The positions (n, 2) seen from above."""
        return np.array(self.points)[:, :2]

    def place(self, tap: int) -> str:
        """Where one was written."""
        return place(self.source, self.lines[tap])

    def rows(self) -> list[dict[str, Any]]:
        """As plain data that reads back as these taps."""
        return [
            dict(zip("xyz", point, strict=False))
            | ({"Cf": value} if self.are_coefficients else {"pressure": f"{value!r} Pa"})
            for point, value in zip(self.points, self.values, strict=True)
        ]

    def __str__(self) -> str:
        ends = " to ".join(dict.fromkeys(f"{end(self.values):.4g}" for end in (min, max)))
        count = f"{len(self.values):,} tap{'s' * (len(self.values) > 1)}"
        return f"{count}, Cf {ends}" if self.are_coefficients else f"{count}, {ends} Pa"


def read_taps(given: Any) -> Taps:
    """From a CSV file, or from a list of rows. They are sorted, since their order is no matter."""
    if isinstance(given, Taps):
        return given
    table = read_table(given, _LAYOUT)
    axes = [table.need(axis).values for axis in ("xyz" if "z" in table.series else "xy")]
    points, (values, are_coefficients) = list(zip(*axes, strict=True)), _net_values(table)
    _refuse_one_side(table)
    first: dict[tuple[float, ...], int] = {}
    for n, point in enumerate(points):
        _check_size(table, n, values[n], are_coefficients)
        earlier = first.setdefault(tuple(round(v, _SAME_PLACE) for v in point[:2]), n)
        if values[earlier] != values[n]:
            raise table.fault(
                n,
                f"{table.name(earlier)} has the same x and y, and another value. Keep one wind "
                "direction to a file, and put a point's two sides in one row, as Cp_upper and "
                "Cp_lower",
            )
    order = sorted(first.values(), key=points.__getitem__)
    return Taps(
        tuple(points[n] for n in order),
        tuple(values[n] for n in order),
        are_coefficients,
        table.sheet.source,
        tuple(table.sheet.rows[n].number for n in order),
    )


TapRows = Annotated[InstanceOf[Taps], BeforeValidator(read_taps), PlainSerializer(Taps.rows)]


def _check_size(table: Readings, row: int, value: float, is_coefficient: bool) -> None:
    if is_coefficient and abs(value) > _LARGEST_CF:
        raise table.fault(
            row,
            f"{value:g} is too large for a coefficient. If these are pressures, head the column "
            "'pressure [Pa]'. If the tap is dead, delete the row",
        )
    if abs(value) > _LARGEST_PRESSURE:
        raise table.fault(row, f"{value / 1e3:g} kPa is too large for a net load. Check the unit")


def _net_values(table: Readings) -> tuple[tuple[float, ...], bool]:
    """With whether they are coefficients."""
    coefficients = _net(table, "Cf", "Cp_upper", "Cp_lower")
    if "Cp" in table.series and coefficients is None:
        raise table.header_fault(
            f"{table.series['Cp'].heading!r} could be of one side or of both. If it is the net "
            "coefficient, positive downward, head it Cf. Otherwise give Cp_upper and Cp_lower"
        )
    pressures = _net(table, "pressure", "pressure_upper", "pressure_lower")
    if coefficients and pressures:
        raise table.header_fault(
            "there are both coefficients and pressures, and only coefficients follow wind.speed. "
            "Remove the column that is not to be applied"
        )
    for key, column in table.series.items():
        if key.startswith("pressure") and not column.has_unit:
            raise table.header_fault(
                f"{column.heading!r} needs a unit, as in '{column.heading} [Pa]' or "
                f"'{column.heading} [kPa]'. For coefficients, head it Cf"
            )
    if (values := coefficients or pressures) is None:
        raise table.missing("the load")
    return values, coefficients is not None


def _net(table: Readings, net: str, upper: str, lower: str) -> tuple[float, ...] | None:
    given = table.series[net].values if net in table.series else None
    sides = [table.series[key] for key in (upper, lower) if key in table.series]
    if len(sides) == 1 and (given is None or net == "pressure"):
        raise table.header_fault(
            f"{sides[0].heading!r} is of one side, and the wind loads both. Give {upper} and "
            f"{lower}, or else {net} alone"
        )
    if len(sides) < 2:
        return given
    pairs = zip(sides[0].values, sides[1].values, strict=True)
    found = tuple(float(f"{round(above - below, 12):.13g}") + 0.0 for above, below in pairs)
    if given is not None:
        errors = np.abs(np.subtract(given, found))
        if errors.max() > _ROUNDING * max(np.abs(found).max(), 1.0):
            row = int(errors.argmax())
            raise table.fault(
                row,
                f"{table.series[net].heading!r} is {given[row]:g}, but upper less lower is "
                f"{found[row]:g}. Positive is downward: remove the columns that are not meant",
            )
    return given or found


def _refuse_one_side(table: Readings) -> None:
    column = table.series.get("pressure")
    words = " ".join(cell for line in table.sheet.prose for cell in line.cells).lower()
    if column and (named := _A_SIDE.search(words)) and "net" not in column.heading.lower():
        raise table.header_fault(
            f"the file speaks of the {named[0]}, and the load is that on both sides. If "
            f"{column.heading!r} is that, head it 'net {column.heading}'. Otherwise give "
            "pressure_upper and pressure_lower"
        )
    for n, row in enumerate(table.sheet.rows):
        if side := next((cell for cell in row.cells if cell.lower() in _SIDES), None):
            raise table.fault(
                n,
                f"{side!r} suggests a tap on one side, and the load is that on both. Put a point's "
                "two sides in one row, as Cp_upper and Cp_lower. If it is net, remove this label",
            )
