"""The numbers under a sheet's headings, and whatever makes them doubtful."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from cases.parsing.csv.headings import (
    ANGLE,
    LENGTH,
    RATIO,
    SPEED,
    SPEED_SQUARED,
    Column,
    bare_unit,
    identify,
    is_unit,
    stated_unit,
    words_of,
)
from cases.parsing.csv.sheet import MAX_ROWS, Line, Sheet, too_many_rows
from cases.parsing.numerals import (
    decimal_mark,
    is_numeral,
    read_numeral,
    shows_thousands,
    with_minus,
)

_TOTAL = re.compile(
    r"((grand |sub-?)?totals?|sum|mean|average)( \w+)?\W*|(avg|m(in|ax)(imum)?|std)\W*",
    re.IGNORECASE,
)
_NO_READING = re.compile(r"-9999+([.,][09]*)?")
_LARGEST = 1e12
_OF_UNITS = {"unit", "units", "uom"}


@dataclass(frozen=True)
class Series:
    """A column's values in SI. It `has_unit` if its heading or its cells name one.

    It `is_ratio` if they say that it has none. `factors` are the sizes of its units, and `places`
    the indices of its column and of any that holds its units.
    """

    heading: str
    values: tuple[float, ...]
    has_unit: bool
    is_ratio: bool = False
    factors: frozenset[float] = frozenset({1.0})
    places: tuple[int, ...] = ()


@dataclass(frozen=True)
class _Found:
    column: Column
    index: int
    heading: str
    unit: str
    units_at: tuple[int, ...] = ()

    def cell(self, row: Line) -> str:
        return row.cell(self.index)


def read_series(sheet: Sheet, columns: Sequence[Column]) -> tuple[Sheet, dict[str, Series]]:
    """The sheet with only its rows of data, and the series that it holds."""
    found, rows, prose = _find(sheet, columns), list(sheet.rows), list(sheet.prose)
    if sheet.source:
        if rows and _is_of_units(rows[0], found):
            units = rows.pop(0)
            found = [_with_unit(sheet, units, one) for one in found]
            read = {one.index for one in found}
            if words := [c for n, c in enumerate(units.cells) if n not in read and " " in c]:
                prose.append(Line(units.number, words))
        if rows and _numbers_the_columns(rows[0]):
            prose.append(rows.pop(0))
        while rows and _is_a_note(rows[-1]):
            prose.append(rows.pop())
    if not rows:
        raise sheet.fault(sheet.header, "there are no rows of numbers under this header")
    if len(rows) > MAX_ROWS:
        raise too_many_rows(sheet.source)
    sheet = replace(sheet, rows=rows, prose=sorted(prose))
    _refuse_totals(sheet)
    for row in rows:
        _check_row(sheet, row, found)
    # A direction may be a point of the compass, and is then judged with the other words.
    found = [
        one
        for one in found
        if one.column.kind is not ANGLE or all(is_numeral(one.cell(row)) for row in rows)
    ]
    for index, heading in enumerate(sheet.header.cells):
        if _OF_UNITS & set(words_of(heading)) and all(one.index != index for one in found):
            found = _with_column_of_units(sheet, index, found, columns)
    cells = (one.cell(row) for row in rows for one in found)
    # A spreadsheet for which 1.234 is over a thousand writes semicolons or tabs.
    mark = decimal_mark(cells, usual="" if sheet.delimiter in ";\t" else ".")
    series = {one.column.key: _series(sheet, one, mark, found) for one in found}
    _refuse_bare_beside_other_units(sheet, found, series)
    return sheet, series


def _find(sheet: Sheet, columns: Sequence[Column]) -> list[_Found]:
    named = [
        _Found(column[0], index, heading, column[1])
        for index, heading in enumerate(sheet.header.cells)
        if (column := identify(heading, columns))
    ]
    keys, found = {one.column.key for one in named}, dict[Column, _Found]()
    for one in named:
        if keys.intersection(one.column.unless):
            continue
        if (first := found.setdefault(one.column, one)) is not one:
            raise sheet.fault(
                sheet.header,
                f"{first.heading!r} and {one.heading!r} could both be the "
                f"{one.column.key}. Remove or rename one",
            )
        _factor(sheet, sheet.header, one, one.unit)
    return list(found.values())


def _is_of_units(row: Line, found: list[_Found]) -> bool:
    cells = [bare_unit(one.cell(row)) for one in found]
    said = [one.cell(row) for one in found if one.cell(row) not in ("", "1", "(1)")]
    return not any(map(is_numeral, cells)) and bool(said)


def _numbers_the_columns(row: Line) -> bool:
    """As a printed table does. These are no negative numbers."""
    cells = list(filter(None, row.cells))
    return cells == [f"({number})" for number in range(1, len(cells) + 1)]


def _with_unit(sheet: Sheet, units: Line, one: _Found) -> _Found:
    unit = stated_unit(one.cell(units))
    if bare_unit(unit):
        _agree(sheet, units, one, unit)
    return replace(one, unit=one.unit or unit)


def _with_column_of_units(
    sheet: Sheet, index: int, found: list[_Found], columns: Sequence[Column]
) -> list[_Found]:
    """Its units go to the column that its heading names, or else to all that they can measure."""
    heading = sheet.header.cells[index]
    named = identify(" ".join(w for w in words_of(heading) if w not in _OF_UNITS), columns)
    owners = [one for one in found if named is None or one.column == named[0]]
    given = set[_Found]()
    for cell, row in {row.cell(index): row for row in reversed(sheet.rows)}.items():
        for unit in _units_in(cell):
            if not (fitting := [one for one in owners if is_unit(unit, one.column.kind)]):
                raise sheet.fault(
                    row,
                    f"under {heading!r}, {unit[:40]!r} is the unit of no column that is read. Put "
                    "each unit in its column's heading, and remove this column",
                )
            given.update(fitting)
    return [replace(o, units_at=(*o.units_at, index)) if o in given else o for o in found]


def _units_in(cell: str) -> list[str]:
    return [unit for part in re.split("[,;]", cell) if (unit := bare_unit(part))]


def _is_a_note(row: Line) -> bool:
    """Words under the table. A lone word may be the name of a tap that has lost its numbers."""
    return not any(map(is_numeral, row.cells)) and " " in next(filter(None, row.cells))


def _refuse_totals(sheet: Sheet) -> None:
    """A word that is on every row only says what the readings are."""
    on_all = set.intersection(*(set(row.cells) for row in sheet.rows))
    for row in sheet.rows:
        if label := next((c for c in row.cells if c not in on_all and _TOTAL.fullmatch(c)), None):
            raise sheet.fault(row, f"{label!r} is no measurement. Delete this row")


def _check_row(sheet: Sheet, row: Line, found: list[_Found]) -> None:
    headings = sheet.header.cells
    width = max((n for n, heading in enumerate(headings, start=1) if heading), default=0)
    if found and all(one.cell(row) == one.heading for one in found):
        raise sheet.fault(row, "a second table begins here. Keep one table to a file")
    # A comma in a number may push its last digits no further than an empty column of notes.
    is_unread = all(one.index != width - 1 for one in found)
    has_spilt = is_unread and len(row.cells) > len(headings) and row.cells[width - 1].isdigit()
    if any(row.cells[width:]) or (has_spilt and len(row.cells) > len(sheet.rows[0].cells)):
        mend = "Give every column a heading"
        if sheet.delimiter == ",":
            mend += ". If a number has a comma in it, use a point for decimals and no other mark"
        raise sheet.fault(row, f"there are more cells than the {width} headings. {mend}")
    if sheet.delimiter == " " and len(row.cells) < width:
        raise sheet.fault(
            row,
            f"there are fewer cells than the {width} headings. Separate the columns with commas",
        )


def _series(sheet: Sheet, one: _Found, mark: str, found: list[_Found]) -> Series:
    alike = [other for other in found if other.column.kind is one.column.kind]
    cells = (other.cell(row) for other in alike for row in sheet.rows)
    thousands = bool(mark) and shows_thousands(cells, mark)
    numbers = [_number(sheet, row, one, mark, thousands) for row in sheet.rows]
    factors = {"": _factor(sheet, sheet.header, one, one.unit)}
    for row, (_, unit) in zip(sheet.rows, numbers, strict=True):
        if unit not in factors:
            factors[unit] = _agree(sheet, row, one, unit)
    if not one.unit:
        _refuse_hidden_unit(sheet, one, numbers, factors)
    # Rounded as a case's other quantities are, so that any unit gives the same case.
    values = tuple(float(f"{number * factors[unit]:.13g}") + 0.0 for number, unit in numbers)
    has_unit = bool(bare_unit(one.unit)) or len(factors) > 1
    sizes = frozenset(factors[unit] for _, unit in numbers)
    is_ratio = one.unit == RATIO and not has_unit
    return Series(one.heading, values, has_unit, is_ratio, sizes, (one.index, *one.units_at))


def _number(sheet: Sheet, row: Line, one: _Found, mark: str, thousands: bool) -> tuple[float, str]:
    if not (cell := one.cell(row)):
        raise sheet.fault(row, f"{one.heading!r} has no value. Fill it in, or delete the row")
    try:
        number, unit = read_numeral(cell, mark, thousands)
    except ValueError as error:
        raise sheet.fault(row, f"under {one.heading!r}, {error}") from None
    is_a_gap = one.column.kind is not LENGTH and _NO_READING.fullmatch(with_minus(cell))
    if abs(number) > _LARGEST or is_a_gap:
        raise sheet.fault(row, f"under {one.heading!r}, {cell[:40]} is no reading. Delete the row")
    for beside in (found for index in one.units_at for found in _units_in(row.cell(index))):
        if is_unit(beside, one.column.kind):
            _agree(sheet, row, replace(one, unit=unit), beside)
            unit = beside
    return number, unit


def _refuse_bare_beside_other_units(
    sheet: Sheet, found: list[_Found], series: dict[str, Series]
) -> None:
    """A unit may have been written once, and meant for its neighbours too."""
    for one, other in itertools.permutations(found, 2):
        own, others = series[one.column.key], series[other.column.key]
        kinds = one.column.kind, other.column.kind
        is_alike = kinds[0] is kinds[1] or kinds == (SPEED_SQUARED, SPEED)
        if is_alike and not own.has_unit and any(own.values) and others.factors != {1.0}:
            raise sheet.fault(
                sheet.header,
                f"{one.heading!r} has no unit, and {other.heading!r} has one. Give each its own",
            )


def _refuse_hidden_unit(
    sheet: Sheet, one: _Found, numbers: list[tuple[float, str]], factors: dict[str, float]
) -> None:
    """A bare number is in SI, unless something else in the file suggests otherwise."""
    bare = [row for row, (n, unit) in zip(sheet.rows, numbers, strict=True) if n and not unit]
    if bare and (other := next((unit for unit in factors if factors[unit] != 1.0), None)):
        raise sheet.fault(
            bare[0],
            f"under {one.heading!r}, {one.cell(bare[0])} has no unit, and other cells are in "
            f"{other}. Give every cell its unit, or the heading alone",
        )
    for line in sheet.prose if bare and one.column.kind.in_prose else ():
        words = " ".join(line.cells)
        if unit := re.search(rf"(?<![a-z])({one.column.kind.in_prose})(?![a-z/])", words.lower()):
            raise sheet.fault(
                sheet.header,
                f"{one.heading!r} has no unit, and line {line.number} speaks of {unit[1]}. "
                f"Put the unit in the heading, as in '{one.heading} [{unit[1]}]'",
            )


def _agree(sheet: Sheet, row: Line, one: _Found, unit: str) -> float:
    """The factor of a unit given below the heading."""
    factor = _factor(sheet, row, one, unit)
    if bare_unit(one.unit) and factor != _factor(sheet, row, one, one.unit):
        raise sheet.fault(row, f"{one.heading!r} is in {one.unit}, but this says {unit}. Keep one")
    return factor


def _factor(sheet: Sheet, row: Line, one: _Found, unit: str) -> float:
    try:
        return one.column.kind.factor(unit[:40]) if bare_unit(unit) else 1.0
    except ValueError as error:
        raise sheet.fault(row, f"for {one.heading!r}, {error}") from None
