"""The numbers under a sheet's headings, and whatever makes them doubtful."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from cases.measured.headings import LENGTH, Column, bare_unit, identify
from cases.measured.numerals import decimal_mark, is_numeral, read_numeral
from cases.measured.sheet import MAX_ROWS, Line, Sheet, too_many_rows

_TOTAL = re.compile(
    r"((grand |sub-?)?totals?|sum|mean|average)( \w+)?\W*|(avg|m(in|ax)(imum)?|std)\W*",
    re.IGNORECASE,
)
_NO_READING = re.compile(r"-9999+([.,][09]*)?")
_LARGEST = 1e12


@dataclass(frozen=True)
class Series:
    """A column's values in SI. It `has_unit` if its heading or its cells name one."""

    heading: str
    values: tuple[float, ...]
    has_unit: bool


@dataclass(frozen=True)
class _Found:
    column: Column
    index: int
    heading: str
    unit: str

    def cell(self, row: Line) -> str:
        return row.cells[self.index] if self.index < len(row.cells) else ""


def read_series(sheet: Sheet, columns: Sequence[Column]) -> tuple[Sheet, dict[str, Series]]:
    """The sheet with only its rows of data, and the series that it holds."""
    found, rows, prose = _find(sheet, columns), list(sheet.rows), list(sheet.prose)
    if sheet.source:
        if rows and _is_of_units(rows[0], found):
            units = rows.pop(0)
            found = [_with_unit(sheet, units, one) for one in found]
        while rows and _is_a_note(rows[-1]):
            prose.append(rows.pop())
    if not rows:
        raise sheet.fault(sheet.header, "there are no rows of numbers under this header")
    if len(rows) > MAX_ROWS:
        raise too_many_rows(sheet.source)
    sheet = replace(sheet, rows=rows, prose=prose)
    _refuse_totals(sheet)
    for row in rows:
        _check_row(sheet, row, found)
    cells = (one.cell(row) for row in rows for one in found)
    # A spreadsheet for which 1.234 is over a thousand writes semicolons or tabs.
    mark = decimal_mark(cells, usual="" if sheet.delimiter in ";\t" else ".")
    return sheet, {one.column.key: _series(sheet, one, mark) for one in found}


def _find(sheet: Sheet, columns: Sequence[Column]) -> list[_Found]:
    found: dict[Column, _Found] = {}
    for index, heading in enumerate(sheet.header.cells):
        if named := identify(heading, columns):
            column, unit = named
            if column in found:
                raise sheet.fault(
                    sheet.header,
                    f"{found[column].heading!r} and {heading!r} could both be the "
                    f"{column.key}. Remove or rename one",
                )
            found[column] = _Found(column, index, heading, unit)
            _factor(sheet, sheet.header, found[column], unit)
    return list(found.values())


def _is_of_units(row: Line, found: list[_Found]) -> bool:
    cells = [bare_unit(one.cell(row)) for one in found]
    return not any(map(is_numeral, cells)) and any(one.cell(row) not in ("", "1") for one in found)


def _with_unit(sheet: Sheet, units: Line, one: _Found) -> _Found:
    unit = bare_unit(one.cell(units))
    if unit:
        _agree(sheet, units, one, unit)
    return replace(one, unit=one.unit or unit)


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
            row, f"there are fewer cells than the {width} headings. Part the columns with commas"
        )


def _series(sheet: Sheet, one: _Found, mark: str) -> Series:
    numbers = [_number(sheet, row, one, mark) for row in sheet.rows]
    factors = {"": _factor(sheet, sheet.header, one, one.unit)}
    for row, (_, unit) in zip(sheet.rows, numbers, strict=True):
        if unit not in factors:
            factors[unit] = _agree(sheet, row, one, unit)
    if not one.unit:
        _refuse_hidden_unit(sheet, one, numbers, factors)
    # Rounded as a case's other quantities are, so that any unit gives the same case.
    values = tuple(float(f"{number * factors[unit]:.13g}") + 0.0 for number, unit in numbers)
    return Series(one.heading, values, bool(one.unit) or len(factors) > 1)


def _number(sheet: Sheet, row: Line, one: _Found, mark: str) -> tuple[float, str]:
    if not (cell := one.cell(row)):
        raise sheet.fault(row, f"{one.heading!r} has no value. Fill it in, or delete the row")
    try:
        number, unit = read_numeral(cell, mark)
    except ValueError as error:
        raise sheet.fault(row, f"under {one.heading!r}, {error}") from None
    if abs(number) > _LARGEST or (one.column.kind is not LENGTH and _NO_READING.fullmatch(cell)):
        raise sheet.fault(row, f"under {one.heading!r}, {cell[:40]} is no reading. Delete the row")
    return number, unit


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
    if one.unit and factor != _factor(sheet, row, one, one.unit):
        raise sheet.fault(row, f"{one.heading!r} is in {one.unit}, but this says {unit}. Keep one")
    return factor


def _factor(sheet: Sheet, row: Line, one: _Found, unit: str) -> float:
    try:
        return one.column.kind.factor(unit[:40]) if unit else 1.0
    except ValueError as error:
        raise sheet.fault(row, f"for {one.heading!r}, {error}") from None
