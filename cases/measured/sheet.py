"""Finding the table in a CSV file: its delimiter, its header and its rows."""

import csv
import io
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cases.errors import CaseError
from cases.measured.headings import Column, identify, plain
from cases.measured.numerals import is_numeral

MAX_ROWS = 10_000
_DELIMITERS = (",", ";", "\t", "|", " ")
_HEADER_WITHIN = 200  # rows that hold anything
_WIDEST = 1000  # columns
_COMMENT = re.compile(r"(#(?!N/A|[A-Z/0]+[!?]|#+$)|//)\s*")  # but not a spreadsheet's #DIV/0!
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?:\s+%(?!\S))?)')
_SPACED_HEADING = re.compile(r"\s+(?=[\[(])")


class Line(NamedTuple):
    number: int
    cells: list[str]


@dataclass(frozen=True)
class Sheet:
    """Rows of text under a header. `source` is the file, and empty for rows given in the case."""

    source: str
    header: Line
    rows: list[Line]
    above: Sequence[Line] = ()
    delimiter: str = ","

    def fault(self, line: Line, problem: str) -> CaseError:
        return fault(self.source, line.number, problem)


def fault(source: str, number: int, problem: str) -> CaseError:
    return CaseError(f"{place(source, number)}: {problem}")


def place(source: str, number: int) -> str:
    return f"{source}, line {number}" if source else f"row {number}"


def find_sheet(text: str, source: str, columns: Sequence[Column], example: str) -> Sheet:
    """The header is the first line that names the most `columns`, by any delimiter."""
    best, delimiter, at = 0, ",", 0
    for tried in _DELIMITERS:
        for index, line in enumerate(itertools.islice(_split(text, source, tried), _HEADER_WITHIN)):
            # Any sentence splits at its spaces, so a real delimiter has the first claim.
            if (named := _named(line, columns)) > best and (
                tried != " " or delimiter == " " or best < 2
            ):
                best, delimiter, at = named, tried, index
    if best < 2:
        raise CaseError(f"{source}: no line names the columns. Put a header above them: {example}")
    lines = list(itertools.islice(_split(text, source, delimiter), at + MAX_ROWS + _HEADER_WITHIN))
    for index in range(at + 1, len(lines)):  # a comment may list the columns before the header does
        if any(map(is_numeral, lines[index].cells)):
            break
        if _named(lines[index], columns) == best:
            at = index
    if len(lines) > at + MAX_ROWS + 2:  # with the header, and a row of units
        raise CaseError(f"{source} is over the limit of {MAX_ROWS:,} rows. Thin them out")
    header = _uncommented(lines[at])
    for line in lines[:at]:
        if len(line.cells) == len(header.cells) and sum(map(is_numeral, line.cells)) >= max(
            best, 3
        ):
            raise fault(
                source, line.number, "these numbers are above the header. Move it to the top"
            )
    rows = _without_comments(lines[at + 1 :], identify(header.cells[0], columns) is None)
    return Sheet(source, header, rows, lines[:at], delimiter)


def _split(text: str, source: str, delimiter: str) -> Iterator[Line]:
    """The rows that hold anything."""
    rows = _at_spaces(text) if delimiter == " " else _at_delimiter(text, source, delimiter)
    return (line for line in rows if any(line.cells))


def _at_spaces(text: str) -> Iterator[Line]:
    for number, line in enumerate(io.StringIO(text), start=1):
        line = _COMMENT.sub("#", plain(line), count=1)
        if not line.startswith(("[", "(")):  # a unit belongs to the name before it
            line = _SPACED_HEADING.sub("", line)
        yield Line(number, [quoted or bare for quoted, bare in _SPACED_CELL.findall(line)])


def _at_delimiter(text: str, source: str, delimiter: str) -> Iterator[Line]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if any(cell.partition("\n")[2].count(delimiter) > 1 for cell in cells):
                raise fault(source, number, 'a quote (") is not closed. Close it, or remove it')
            yield Line(number, [plain(cell) for cell in cells])
            number = reader.line_num + 1
    except csv.Error:
        raise fault(source, number, "this is too long for a cell. Is a quote left open?") from None


def _named(line: Line, columns: Sequence[Column]) -> int:
    cells = _uncommented(line).cells[:_WIDEST]
    found = (identify(cell, columns) for cell in cells if cell and not is_numeral(cell))
    return len({one[0] for one in found if one})


def _uncommented(line: Line) -> Line:
    first, *rest = line.cells
    return Line(line.number, [first.lstrip("#/ ") or first, *rest])


def _without_comments(rows: list[Line], begin_with_names: bool) -> list[Line]:
    """A column of names may have # before every one, as in #12."""
    kept = [row for row in rows if not _COMMENT.match(row.cells[0])]
    if begin_with_names and not any(is_numeral(cell) for row in kept for cell in row.cells):
        return [row for row in rows if row in kept or re.match(r"#\s?\w+$", row.cells[0])]
    return kept
