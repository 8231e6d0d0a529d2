"""Pressures measured at taps: a net coefficient or a net pressure at each of some points."""

import re
from dataclasses import dataclass, field
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, InstanceOf, PlainSerializer

from cases.errors import CaseError
from cases.loads.signs import LOWER, UPPER, agrees, refuse_contrary_labels, refuse_other_signs
from cases.parsing.csv.directions import at_direction, in_degrees, is_same, stated_direction
from cases.parsing.csv.headings import DIRECTION, LENGTH, NUMBER, PRESSURE, Column, identify
from cases.parsing.csv.readings import Layout, Readings, read_table
from cases.parsing.csv.remarks import Doubt, Remark, refuse_doubtful_remarks, remarks_of
from cases.parsing.csv.sheet import listed, place
from cases.parsing.csv.unused import name_unused, parting, refuse_doubtful_columns, spare_columns
from solvers.geometry.arrays import Floats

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
        Column("Cf", NUMBER, rf"(net)?(cf|cn)|cfnet|cnet|{_CP}n(et)?|{_NET}{_CP}|netcoefficient"),
        Column("Cp_upper", NUMBER, rf"{_CP}{_UPPER}|{_UPPER}{_CP}"),
        Column("Cp_lower", NUMBER, rf"{_CP}{_LOWER}|{_LOWER}{_CP}"),
        Column("Cp", NUMBER, _CP),
        Column("pressure", PRESSURE, rf"(net)?{_NET}?{_P}|{_P}net"),
        Column("pressure_upper", PRESSURE, rf"{_P}{_UPPER}|{_UPPER}{_P}"),
        Column("pressure_lower", PRESSURE, rf"{_P}{_LOWER}|{_LOWER}{_P}"),
        DIRECTION,
    ),
    "x [m], y [m], Cf; or x [m], y [m], pressure [Pa]",
)
_SIDES = {"upper", "top", "lower", "bottom", "underside"}
_A_SIDE = re.compile(
    r"\b((upper|top|lower|bottom) (surface|side|face)|underside|external pressure)"
)
_SETS = r"surface|side|face|layer|angle|theta|θ|alpha|azimuth|heading|speed|velocity|time|step"
_Q = r"(reference|ref|dynamic|velocity) (velocity |dynamic )?pressure|\b[qp][_ ]?ref\b"
_OTHER_LOAD = re.compile(rf"{_Q}|^q( ?[hzp0])?( k?pa| psf)?$|^(net )?(suction|uplift)( |$)")
_REFERENCE = Doubt(
    rf"{_Q}|\bq[_ ]?[hzp0]?( ?[\[(]\w+[\])])? ?[=:,] ?\d|per unit|reference height|\b[zh][_ ]?ref\b"
    r"|\b(referenced|referred|based|normali[sz]ed|relative|divided) (to|on|by|with)\b[^.;]*"
    r"\b(gust|peak|gradient|free[- ]?stream|pitot|\d+ ?(m|ft)\b|q[_ ]?[pz]\b)"
    r"|\b(speed|velocity|[uvq]_?(ref)?) (is )?(measured |taken )?at (z ?= ?)?\d+ ?(m|ft)(?![\w/])",
    "speaks of a reference pressure or height, which would not be applied",
    "Give coefficients on the case's velocity pressure at the roof's height, or the pressures "
    "that are to be applied",
    unless=r"^(?!.*(gust|peak|\d ?(k?pa|psf|k?n/m)))"
    r".*\b(roof|canopy)('s)?[- ](mean )?(height|level)",
)
_OTHER_AXES = Doubt(
    r"\b([xy]|ax[ie]s|coordinates)\b[^.;]{0,20}\b(swapped|exchanged|mirrored|reversed|rotated)",
    "speaks of other axes than the roof's",
    "Give the positions in the roof's axes",
)
_SAME_PLACE = 4  # decimals of a metre
_LARGEST_CF, _LARGEST_PRESSURE = 20.0, 1e5  # the second is the whole atmosphere's
_ROUNDING = 0.02  # of the largest value: what a net column and its two sides may differ by


@dataclass(frozen=True)
class Taps:
    """Net `values`, positive downward, in Pa or as coefficients, at `points` in plan or space.

    `direction` is the wind's, if the file gives it.
    """

    points: tuple[tuple[float, ...], ...]
    values: tuple[float, ...]
    are_coefficients: bool
    source: str = field(default="", compare=False)
    lines: tuple[int, ...] = field(default=(), compare=False, repr=False)
    names: tuple[str, ...] = field(default=(), compare=False, repr=False)
    direction: float | None = field(default=None, compare=False)
    warnings: tuple[str, ...] = field(default=(), compare=False, repr=False)

    @property
    def plan(self) -> Floats:
        """The positions (n, 2) seen from above."""
        return np.array(self.points)[:, :2]

    def place(self, tap: int) -> str:
        """Where one was written."""
        return place(self.source, self.lines[tap])

    def name(self, tap: int) -> str:
        return f"this tap, {self.names[tap][:30]}," if self.names else "this tap"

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


def read_taps(given: Any, direction: float | None = None) -> Taps:
    """From a CSV file, or from a list of rows. They are sorted, since their order is no matter.

    `direction` is the case's. It picks the rows of a table that has several.
    """
    if isinstance(given, Taps):
        if direction is None or given.direction is None or is_same(given.direction, direction):
            return given
        raise CaseError(
            f"these taps were read for a wind direction of {given.direction:g}, and wind.direction "
            f"is {direction:g}. Name their file again"
        )
    table, directions = at_direction(read_table(given, _LAYOUT), direction)
    axes = [table.need_length(axis).values for axis in ("xyz" if "z" in table.series else "xy")]
    points, (values, are_coefficients) = list(zip(*axes, strict=True)), _net_values(table)
    if not {"Cp_upper", "Cp_lower"} <= table.series.keys():
        table = table.without("Cp_upper", "Cp_lower")
    table = table.without("Cp")
    remarks = remarks_of(table)
    _refuse_doubts(table, remarks, sum(values), are_coefficients)
    refuse_contrary_labels(table, values)
    measured_at = directions[0] if directions else stated_direction(remarks, direction)
    order = _distinct(table, points, values, are_coefficients)

    spares = spare_columns(table)
    names = next((spare for spare in spares if spare.holds_names), None)
    warnings = list(name_unused(table, "load.taps", [s for s in spares if s != names], set(order)))
    if directions[1:]:
        warnings.append(
            f"The taps are those for a wind direction of {directions[0]:g}. The rows for "
            f"{in_degrees(directions[1:])} are not used."
        )
    return Taps(
        tuple(points[n] for n in order),
        tuple(values[n] for n in order),
        are_coefficients,
        table.sheet.source,
        tuple(table.sheet.rows[n].number for n in order),
        tuple(names.cells[n] for n in order) if names else (),
        measured_at,
        tuple(warnings),
    )


TapRows = Annotated[InstanceOf[Taps], BeforeValidator(read_taps), PlainSerializer(Taps.rows)]


def _distinct(
    table: Readings,
    points: list[tuple[float, ...]],
    values: tuple[float, ...],
    are_coefficients: bool,
) -> list[int]:
    """A row for each position, in the order of the positions."""
    first: dict[tuple[float, ...], int] = {}
    for n, point in enumerate(points):
        _check_size(table, n, values[n], are_coefficients)
        earlier = first.setdefault(tuple(round(v, _SAME_PLACE) for v in point[:2]), n)
        if values[earlier] != values[n]:
            raise table.fault(
                n,
                f"{table.name(earlier)} has the same x and y, and another value"
                f"{parting(table, earlier, n)}. Keep one set of readings to a file, and put a "
                "point's two sides in one row, as Cp_upper and Cp_lower",
            )
    return sorted(first.values(), key=points.__getitem__)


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
                f"{table.series[net].heading!r} is {given[row]:g}, but upper minus lower is "
                f"{found[row]:g}. Positive is downward: remove the columns that are not meant",
            )
    return given or found


def _refuse_doubts(
    table: Readings, remarks: list[Remark], total: float, are_coefficients: bool
) -> None:
    refuse_other_signs(remarks, total)
    _refuse_one_side(table, remarks)
    refuse_doubtful_columns(table, _SETS)
    for spare in spare_columns(table):
        if spare.values and identify(spare.heading, [DIRECTION]):
            raise table.header_fault(
                f"{spare} holds {listed(spare.values)}, and not an angle on each row. Give the "
                "wind's direction there in degrees, as in wind.direction, or remove the column. "
                "A load's direction is its sign, and positive is downward"
            )
        if _OTHER_LOAD.search(spare.words):
            raise table.header_fault(
                f"{spare} could scale the load or be another, and would not be applied. Give the "
                "one load as it is to be used, and remove the column"
            )
    # Positions at a model's scale do not fit the roof, and are refused for that.
    refuse_doubtful_remarks(table, remarks, scales=not are_coefficients)
    _REFERENCE.check(remarks)
    _OTHER_AXES.check(remarks)


def _refuse_one_side(table: Readings, remarks: list[Remark]) -> None:
    column = table.series.get("pressure") or table.series.get("Cf")
    has_sides = any(key.endswith("_upper") for key in table.series)
    for remark in remarks if column and not has_sides else ():
        words = remark.text.lower()
        is_of_both = re.search(UPPER, words) and re.search(LOWER, words)
        is_net = is_of_both or agrees(words) or re.search(r"\bnet\b", words)
        named = None if is_net else _A_SIDE.search(words)
        if column and named and "net" not in column.heading.lower():
            raise table.header_fault(
                f"line {remark.number} speaks of the {named[0]}, and the load is that on both "
                f"sides. If {column.heading!r} is that, head it 'net {column.heading}'. Otherwise "
                "give a column for each side, as in Cp_upper and Cp_lower"
            )
    for n, row in enumerate(table.sheet.rows):
        if side := next((cell for cell in row.cells if cell.lower() in _SIDES), None):
            raise table.fault(
                n,
                f"{side!r} suggests a tap on one side, and the load is that on both. Put a point's "
                "two sides in one row, as Cp_upper and Cp_lower. If it is net, remove this label",
            )
