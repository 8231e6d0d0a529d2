"""From a CSV file, or from rows given in a case, to columns of numbers in SI."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from cases.errors import CaseError
from cases.parsing.csv.cells import Series, read_series
from cases.parsing.csv.headings import Column, plain
from cases.parsing.csv.sheet import MAX_ROWS, Line, Sheet, fault, find_sheet, listed, too_many_rows
from cases.parsing.text import read_text

MAX_BYTES = 5_000_000
_WORKBOOKS = (".xls", ".xlsx", ".xlsm", ".ods", ".numbers")


@dataclass(frozen=True)
class Layout:
    """The columns that a table may have. `example` is a header, and `order` that of bare rows."""

    columns: tuple[Column, ...]
    example: str
    order: tuple[str, ...] = ()


@dataclass(frozen=True)
class Readings:
    """The `series` that were found, by their columns' keys, with a value for each of the rows."""

    sheet: Sheet
    series: dict[str, Series]
    layout: Layout

    def fault(self, row: int, problem: str) -> CaseError:
        return self.sheet.fault(self.sheet.rows[row], problem)

    def header_fault(self, problem: str) -> CaseError:
        return self.sheet.fault(self.sheet.header, problem)

    def name(self, row: int) -> str:
        return f"{'line' if self.sheet.source else 'row'} {self.sheet.rows[row].number}"

    def only(self, rows: Sequence[int]) -> "Readings":
        series = {
            key: replace(one, values=tuple(one.values[n] for n in rows))
            for key, one in self.series.items()
        }
        sheet = replace(self.sheet, rows=[self.sheet.rows[n] for n in rows])
        return replace(self, sheet=sheet, series=series)

    def without(self, *keys: str) -> "Readings":
        """With these series as columns that are not read."""
        return replace(self, series={k: one for k, one in self.series.items() if k not in keys})

    def need_length(self, key: str) -> Series:
        """A column that says it has no unit is refused, and so is one headed as a ratio: z/H."""
        ratio = self.series.get(f"{key}_ratio")
        series = ratio or self.need(key)
        if ratio or series.is_ratio:
            what = "height" if key == "height" else "length"
            raise self.header_fault(
                f"{series.heading!r} is dimensionless, and its reference {what} is not known. "
                f"Multiply it by that {what}, at full scale, and head it '{key} [m]'"
            )
        return series

    def need(self, key: str) -> Series:
        if key not in self.series:
            raise self.missing(key.replace("_", " "))
        return self.series[key]

    def missing(self, what: str) -> CaseError:
        found = listed(self.sheet.header.cells)
        return self.header_fault(
            f"no column gives {what}, among {found}. Head the columns as in: {self.layout.example}"
        )


def read_table(given: Any, layout: Layout) -> Readings:
    """`given` is a file's path, or a list of rows, each a table of keys."""
    if isinstance(given, str | os.PathLike):
        path = Path(given)
        if path.suffix.lower() in _WORKBOOKS:
            raise CaseError(f"{path} is a workbook. Save its sheet as CSV")
        return _of_text(read_text(path, MAX_BYTES), str(path), layout)
    return Readings(*read_series(_of_rows(given, layout), layout.columns), layout)


@lru_cache(maxsize=16)  # every run of a sweep reads it
def _of_text(text: str, source: str, layout: Layout) -> Readings:
    sheet = find_sheet(text, source, layout.columns, layout.example)
    return Readings(*read_series(sheet, layout.columns), layout)


def _of_rows(given: Any, layout: Layout) -> Sheet:
    rows = given.tolist() if isinstance(given, np.ndarray) else given
    if not (isinstance(rows, list | tuple) and rows):
        raise CaseError("must be a CSV file's name in quotes, or a list of rows")
    if len(rows) > MAX_ROWS:
        raise too_many_rows("")
    tables = [_keyed(row, number, layout) for number, row in enumerate(rows, start=1)]
    keys = list(dict.fromkeys(key for table in tables for key in table))
    lines = [
        Line(number, [plain(str(table.get(key, ""))) for key in keys])
        for number, table in enumerate(tables, start=1)
    ]
    return Sheet("", Line(1, [plain(str(key)) for key in keys]), lines)


def _keyed(row: Any, number: int, layout: Layout) -> Mapping[Any, Any]:
    if isinstance(row, Mapping):
        return row
    if isinstance(row, Sequence) and not isinstance(row, str) and 0 < len(row) == len(layout.order):
        return dict(zip(layout.order, row, strict=True))
    raise fault("", number, f"must be a table, with keys as in: {layout.example}")
