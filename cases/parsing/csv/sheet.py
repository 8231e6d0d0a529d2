"""Finding the table in a CSV file: its delimiter, its header and its rows."""

import csv
import io
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cases.errors import CaseError
from cases.parsing.csv.headings import Column, identify, plain
from cases.parsing.numerals import is_numeral

MAX_ROWS = 10_000
_DELIMITERS = (",", ";", "\t", "|")
_HEADER_WITHIN = 200  # rows that hold anything
_WIDEST = 1000  # columns
_MOST_LISTED = 24
_COMMENT = re.compile(r"(#(?!N/A|[A-Z/0]+[!?]|#+$)|//|```)\s*")  # but not a spreadsheet's #N/A
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?:\s+%(?!\S))?)')
_SPACED_HEADING = re.compile(r"\s+(?=[\[(])(?!\((?!1\))[\d.,]+\))")  # but (5.5) is a number


class Line(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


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

    def text(self, line: Line) -> str:
        """A note, which the delimiter may have cut into cells."""
        return (" " if self.delimiter == " " else ", ").join(filter(None, line.cells))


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
        raise _no_header(text, source, example)
    lines = list(itertools.islice(_split(text, source, delimiter), 2 * MAX_ROWS))
    if len(lines) == 2 * MAX_ROWS:
        raise too_many_rows(source)
    at = [line.number for line in lines].index(number)
    header, above, below = _uncommented(lines[at]), lines[:at], lines[at + 1 :]
    for line in above:
        if len(line.cells) == len(header.cells) and _numerals(line) >= max(named, 3):
            raise fault(source, line.number, "these numbers are above the header. Move it up")
    comments = {line.number for line in below if _COMMENT.match(line.cells[0])}
    if identify(header.cells[0], columns) is None:
        comments -= _named_with_a_hash(below, comments, source)
    rows = [line for line in below if line.number not in comments]
    prose = above + [line for line in below if line.number in comments]
    return Sheet(source, header, rows, prose, delimiter)


def too_many_rows(source: str) -> CaseError:
    return CaseError(f"{source or 'this list'} is over the limit of {MAX_ROWS:,} rows. Use fewer")


def listed(cells: Sequence[str]) -> str:
    shown = [repr(cell[:30]) for cell in cells if cell]
    return ", ".join(shown[:_MOST_LISTED]) + ", ..." * (len(shown) > _MOST_LISTED)


def _no_header(text: str, source: str, example: str) -> CaseError:
    """The line above the first row of numbers is likely to be meant as the header."""
    for delimiter in (";", "\t", "|", ",", " "):
        lines = itertools.islice(_split(text, source, delimiter), _HEADER_WITHIN)
        for above, line in itertools.pairwise(lines):
            if _numerals(line) > 1 and len(above.cells) >= len(line.cells) and not _numerals(above):
                found = listed(_uncommented(above).cells)
                problem = f"too few of the headings {found} are known. Head the columns as in"
                return fault(source, above.number, f"{problem}: {example}")
    return CaseError(f"{source}: no line names the columns. Put a header above them: {example}")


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


def _named_with_a_hash(lines: list[Line], marked: set[int], source: str) -> set[int]:
    """The numbers of the rows whose name, such as #12, only looks like a comment."""
    rows = [line for line in lines if _numerals(Line(line.number, line.cells[1:])) > 1]
    others = [row.cells[0] for row in rows if row.number not in marked]
    named = [row for row in rows if re.match(r"#\d" if others else r"# ?\w+$|#\d", row.cells[0])]
    if named and others and all(name[:1].isdigit() for name in others):
        raise fault(
            source,
            named[0].number,
            f"{named[0].cells[0]!r} could be a name, or a row that is commented out. Remove the # "
            "to use the row, or put a space after it to leave the row out",
        )
    return {row.number for row in named}
