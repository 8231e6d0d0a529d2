"""Naming all that a table's file holds besides the numbers that are used."""

import re
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from cases.parsing.csv.readings import Readings
from cases.parsing.csv.spare_columns import Spare

_MOST_QUOTED = 12
_OF_THE_FORMAT = re.compile(r"sep=.?|```\w*|\W*", re.IGNORECASE)


def name_unused(
    table: Readings, key: str, spares: Sequence[Spare], used_rows: Collection[int]
) -> Iterator[str]:
    """Warnings. `key` is the case's, and stands for the file if the rows are in the case."""
    sheet = table.sheet
    name = Path(sheet.source).name or key
    parts = [str(spare) for spare in spares]
    lines = [line for line in sheet.prose if not _OF_THE_FORMAT.fullmatch(sheet.text(line))]
    parts += [f"line {line.number}, {_cut(sheet.text(line))!r}" for line in lines[:_MOST_QUOTED]]
    if more := lines[_MOST_QUOTED:]:
        parts.append(f"the notes on line {_ranges([line.number for line in more])}")
    if idle := [row.number for n, row in enumerate(sheet.rows) if n not in used_rows]:
        place = f"{'line' if sheet.source else 'row'} {_ranges(idle)}"
        parts.append(f"{place} (a repeated row, or the ground)")
    if parts:
        yield f"Not used in {name}: {'; '.join(parts)}."
    for series in table.series.values():
        cells = [row.cell(series.places[0]) for row in sheet.rows]
        if {"(", "-"} <= {cell[0] for cell in cells}:
            bracketed = next(cell for cell in cells if cell[0] == "(")
            yield (
                f"In {name}, {series.heading!r} has both minus signs and brackets. A number in "
                f"brackets, such as {bracketed}, is taken as negative."
            )


def _cut(text: str) -> str:
    return text if len(text) <= 80 else f"{text[:77]}..."


def _ranges(numbers: list[int]) -> str:
    """As in 3, 7-9."""
    held = set(numbers)
    firsts, lasts = ([n for n in numbers if n + step not in held] for step in (-1, 1))
    return ", ".join(f"{a}-{b}" if b > a else str(a) for a, b in zip(firsts, lasts, strict=True))
