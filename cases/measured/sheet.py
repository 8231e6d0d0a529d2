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
_DELIMITERS = (",", ";", "\t", "|")
_HEADER_WITHIN = 200  # rows that hold anything
_WIDEST = 1000  # columns
_COMMENT = re.compile(r"(#(?!N/A|[A-Z/0]+[!?]|#+$)|//|```)\s*")  # but not a spreadsheet's #N/A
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
    prose: Sequence[Line] = ()  # titles, comments and notes
    delimiter: str = ","

    def fault(self, line: Line, problem: str) -> CaseError:
        return fault(self.source, line.number, problem)


def fault(source: str, number: int, problem: str) -> CaseError:
    return CaseError(f"{place(source, number)}: {problem}")


def place(source: str, number: int) -> str:
    return f"{source}, line {number}" if source else f"row {number}"


def find_sheet(text: str, source: str, columns: Sequence[Column], example: str) -> Sheet:
    """The header is the line that names the most `columns`, by any delimiter."""
    found = {one: _header(_split(text, source, one), columns) for one in _DELIMITERS}
    delimiter = max(found, key=found.__getitem__)
    if found[delimiter][0] < 2:  # any sentence splits at its spaces, so they are tried last
        delimiter, found[" "] = " ", _header(_split(text, source, " "), columns)
    named, number = found[delimiter]
    if named < 2:
        raise CaseError(f"{source}: no line names the columns. Put a header above them: {example}")
    lines = list(itertools.islice(_split(text, source, delimiter), 2 * MAX_ROWS))
    if len(lines) == 2 * MAX_ROWS:
        raise too_many_rows(source)
    at = [line.number for line in lines].index(number)
    header, above, below = _uncommented(lines[at]), lines[:at], lines[at + 1 :]
    for line in above:
        if len(line.cells) == len(header.cells) and _numerals(line) >= max(named, 3):
            raise fault(source, line.number, "these numbers are above the header. Move it up")
    comments = _comments(below, begin_with_names=identify(header.cells[0], columns) is None)
    rows = [line for line in below if line.number not in comments]
    prose = above + [line for line in below if line.number in comments]
    return Sheet(source, header, rows, prose, delimiter)


def too_many_rows(source: str) -> CaseError:
    return CaseError(f"{source or 'this list'} is over the limit of {MAX_ROWS:,} rows. Thin it out")


def _header(lines: Iterator[Line], columns: Sequence[Column]) -> tuple[int, int]:
    """How many columns it names, and its number. A comment may list them before it does."""
    best, is_open = (0, 0), True
    for line in itertools.islice(lines, _HEADER_WITHIN):
        named = _named(line, columns)
        if named > best[0] or (named == best[0] and is_open):
            best, is_open = (named, line.number), True
        elif _numerals(line) > 1:
            is_open = False
    return best


def _numerals(line: Line) -> int:
    return sum(map(is_numeral, line.cells))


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
    number, swallowed = 1, re.compile(rf"\n.*\d *{re.escape(delimiter)} *-?\d")
    try:
        for cells in reader:
            if any(map(swallowed.search, cells)):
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


def _comments(rows: list[Line], begin_with_names: bool) -> set[int]:
    """Their numbers. A column of names may have # before every one, as in #12."""
    marked = {row.number for row in rows if _COMMENT.match(row.cells[0])}
    if begin_with_names and not any(_numerals(row) for row in rows if row.number not in marked):
        return marked - {row.number for row in rows if re.fullmatch(r"# ?\w+", row.cells[0])}
    return marked
